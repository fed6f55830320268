package verify

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/internal/theorem"
	"github.com/qproof/qproof/obligations/report"
)

// WriteText writes the verdict for the input called name, what was verified, a
// line for each obligation, and any counterexample.
func (r Result) WriteText(w io.Writer, name string, o report.Options) error {
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "%s: %s\n", report.Printable(name), r.headline(o.Color))
	if len(r.Obligations) == 0 {
		return b.Flush()
	}
	for _, line := range slices.Concat([]string{r.Subject()}, r.statement().Choices(), r.Notes()) {
		fmt.Fprintf(b, "  %s\n", report.Printable(line))
	}
	fmt.Fprintln(b)
	for _, ob := range r.Obligations {
		fmt.Fprintf(b, "  %-41s %s\n", ob.Name.Claim(), report.Printable(ob.outcome(r.Bounds.Ops, slices.Contains(r.Allowed, ob.Name))))
	}
	if r.Counterexample != nil {
		if err := r.Counterexample.WriteText(b); err != nil {
			return err
		}
	}
	for _, hint := range r.Hints {
		fmt.Fprintf(b, "\n  %s\n", report.Printable(hint))
	}
	return b.Flush()
}

func (r Result) headline(color bool) string {
	switch r.Verdict {
	case Verified:
		text := prose.Green.Paint(color, "verified") + " for " + r.Runs() + report.Printable(r.statement().Subject())
		if len(r.Races) > 0 {
			text += ", assuming sequential consistency despite data races"
		}
		return text + r.gaps() + r.sizes().Exceptions() + report.Printable(r.statement().Exceptions())
	case Violated:
		c := r.Counterexample
		text := fmt.Sprintf("%s with %s: %s", prose.Red.Paint(color, "VIOLATED"), prose.Plural(c.Ops, "operation"), c.title())
		if len(r.Capacities) > 1 && c.Capacity != r.Capacities[0].Value {
			text += fmt.Sprint(", at capacity ", c.Capacity)
		}
		return text + r.inBuild()
	}
	text := prose.Yellow.Paint(color, "unknown") + ": " + report.Printable(r.Reason) + r.inBuild()
	if 0 < r.Bounds.Cleared && r.Bounds.Cleared < r.Bounds.Ops {
		text += "; cleared " + r.Runs()
	}
	return text
}

// gaps names the faults that a pass does not rule out, each clause after a semicolon.
func (r Result) gaps() (text string) {
	var allowed, open []string
	searched := r.Bounds.Ops
	for _, o := range r.Obligations {
		switch {
		case o.Status == Holds || !slices.Contains(faults, o.Name):
		case slices.Contains(r.Allowed, o.Name):
			allowed = append(allowed, string(o.Name))
		default:
			open, searched = append(open, map[Name]string{Deadlock: "hangs", VFull: "false refusals"}[o.Name]), min(searched, o.Ops)
		}
	}
	if len(allowed) > 0 {
		text = "; apart from " + prose.List(allowed, "and") + ", as allowed"
	}
	text += r.roomless()
	if len(open) > 0 && searched == 0 {
		text += "; " + prose.List(open, "and") + " are not ruled out"
	} else if len(open) > 0 {
		text += "; " + prose.List(open, "and") + " are ruled out only up to " + prose.Plural(searched, "operation")
	}
	for _, w := range r.Waits {
		text += "; " + report.Printable(w.String())
	}
	return text
}

// roomless is the clause for the covered capacities at which a new queue accepts no value.
func (r Result) roomless() string {
	var values []string
	for rank, c := range slices.Backward(r.Capacities) {
		switch {
		case !isBounded(c) || c.Room > 0:
		case rank == 0:
			return "; an enqueue on a new queue waits or is refused, which is taken to mean that it has no room"
		default:
			values = append(values, strconv.Itoa(c.Value))
		}
	}
	switch len(values) {
	case 0:
		return ""
	case 1:
		return "; at capacity " + values[0] + " it accepts no value"
	}
	return "; at capacities " + prose.List(values, "and") + " it accepts no value"
}

// isBounded reports whether c is covered, and makes a queue that refuses or waits when it is full.
func isBounded(c program.Capacity) bool { return c.Skipped == "" && c.Full == program.Guarded }

func (r Result) inBuild() string {
	if r.Build == "" {
		return ""
	}
	return ", in a build that " + report.Printable(r.Build)
}

func (r Result) statement() *theorem.Statement { return theorem.Of(r.Queue, r.Scope) }

func (r Result) sizes() theorem.Sizes { return theorem.SizesOf(r.Queue, r.Capacities, r.Bounds.Ops) }

// Runs describes the runs that are clear of faults, with every capacity that is covered.
func (r Result) Runs() string { return r.withCapacities(Bounds.Runs) }

// Asked describes the runs that were asked for, with every capacity that is covered.
func (r Result) Asked() string { return r.withCapacities(Bounds.String) }

func (r Result) withCapacities(describe func(Bounds) string) string {
	if len(r.Capacities) > 0 {
		r.Bounds.Capacity = 0
	}
	return describe(r.Bounds) + r.sizes().Bound()
}

// Notes returns a sentence for each thing that a pass leaves out. Other verdicts
// have none.
func (r Result) Notes() []string {
	if r.Verdict != Verified {
		return nil
	}
	return slices.Concat(r.sizes().Notes(), r.rooms(), r.statement().Notes())
}

// rooms says what was taken for a full queue, where that is not the capacity, and that
// holding more is no fault.
func (r Result) rooms() (notes []string) {
	for _, c := range r.Capacities {
		switch {
		case c.Skipped != "" || c.Repeats || c.Full != program.Guarded || c.Room >= r.Bounds.Ops:
		case !r.Queue.TakesCapacity:
			notes = append(notes, fmt.Sprintf("Full means %s, which is as many as a new queue accepts.", prose.Plural(c.Room, "value")))
		case c.Room != c.Value:
			notes = append(notes, fmt.Sprintf("At capacity %d, full means %s, which is as many as a new queue accepts.", c.Value, prose.Plural(c.Room, "value")))
		}
	}
	if slices.ContainsFunc(r.Capacities, isBounded) {
		notes = append(notes, "It is not checked that the queue keeps within its bound: accepting a value when full is no fault.")
	}
	return notes
}

// Runs describes the runs that are clear of faults.
func (b Bounds) Runs() string {
	b.Ops = b.Cleared
	return "every run of " + b.String()
}

// String describes the runs that were asked for.
func (b Bounds) String() string {
	text := "up to " + prose.Plural(b.Ops, "operation")
	if b.Producers > 0 {
		text += ", " + prose.Plural(b.Producers, "producer") + " at a time"
	}
	if b.Consumers > 0 {
		text += ", " + prose.Plural(b.Consumers, "consumer") + " at a time"
	}
	if b.Capacity > 0 {
		text += fmt.Sprint(", capacity ", b.Capacity)
	}
	return text
}

// Subject says which type, constructor and methods were taken for the queue.
func (r Result) Subject() string { return r.Queue.DescribeAt(r.Bounds.Capacity) }

// Claim says in plain words what the obligation demands.
func (n Name) Claim() string {
	return map[Name]string{
		VFresh: "only enqueued values come out (VFresh)", VRepet: "no value comes out twice (VRepet)",
		VOrd: "values come out in order (VOrd)", VWit: "empty is reported only when true (VWit)",
		Panic: "no panic", Deadlock: "no operation hangs (Deadlock)", VFull: "full is reported only when true (VFull)",
		Unwinding: "loop bounds are exhaustive (unwinding)", NonVacuity: "some run completes (non-vacuity)",
		PurelyBlocking: "purely blocking", DataIndependence: "data independent", RaceFreedom: "no data race",
	}[n]
}

func (o Obligation) outcome(wanted int, allowed bool) string {
	text := string(o.Status)
	switch {
	case o.Status == Fails && (o.Name == PurelyBlocking || o.Name == DataIndependence):
		text = "no"
	case o.Status == Fails && allowed:
		text = "fails, which is allowed"
	case o.Status == Fails:
		text = "FAILS"
	case o.Status == Holds && o.Ops < wanted:
		text += " up to " + prose.Plural(o.Ops, "operation")
	case o.Status == Undecided && o.Ops > 0:
		text += " beyond " + prose.Plural(o.Ops, "operation")
	}
	if o.Detail != "" {
		text += ": " + o.Detail
	}
	return text
}

// instances matches what tells one element of an array, or one node, from another.
var instances = regexp.MustCompile(`\[\d+\]|#\w+|^item\d+`)

// Warnings returns a line for each variable with a data race, and one if the verdict rests
// on the order of evaluation.
func (r Result) Warnings() []string {
	side := func(a bounded.RaceAccess) string {
		if a.Writes {
			return "write at " + a.Position.String()
		}
		return "read at " + a.Position.String()
	}
	var lines []string
	for races := slices.Clone(r.Races); len(races) > 0; {
		race, all, others := races[0], len(races), ""
		races = slices.DeleteFunc(races, func(other bounded.Race) bool {
			return instances.ReplaceAllString(other.Variable, "") == instances.ReplaceAllString(race.Variable, "")
		})
		if more := all - len(races) - 1; more > 0 {
			others = ", and " + prose.Plural(more, "other pair") + " of accesses"
		}
		lines = append(lines, fmt.Sprintf("data race on %s between the %s and the %s%s; the verdict assumes sequential consistency, which Go promises only without races",
			race.Variable, side(race.Accesses[0]), side(race.Accesses[1]), others))
	}
	if len(r.Reorderings) > 0 {
		lines = append(lines, orderWarning(r.Reorderings))
	}
	return lines
}
