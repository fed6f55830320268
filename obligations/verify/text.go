package verify

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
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
	for _, line := range append([]string{r.Subject()}, r.Notes()...) {
		fmt.Fprintf(b, "  %s\n", report.Printable(line))
	}
	fmt.Fprintln(b)
	for _, ob := range r.Obligations {
		fmt.Fprintf(b, "  %-41s %s\n", ob.Name.Claim(), report.Printable(ob.outcome(r.Bounds.Ops)))
	}
	if r.Counterexample != nil {
		if err := r.Counterexample.WriteText(b); err != nil {
			return err
		}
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
		return text + r.sizes().Exceptions() + report.Printable(r.statement().Exceptions())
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
	return append(r.sizes().Notes(), r.statement().Notes()...)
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
func (r Result) Subject() string {
	q, from := r.Queue, "its zero value"
	if q.TakesCapacity {
		from = fmt.Sprintf("%s(%d)", q.New, r.Bounds.Capacity)
	} else if q.New != "" {
		from = q.New + "()"
	}
	return fmt.Sprintf("%s from %s, with %s and %s, holding %s", q.Type, from, q.Enq, q.Deq, q.Element)
}

// Claim says in plain words what the obligation demands.
func (n Name) Claim() string {
	return map[Name]string{
		VFresh: "only enqueued values come out (VFresh)", VRepet: "no value comes out twice (VRepet)",
		VOrd: "values come out in order (VOrd)", VWit: "empty is reported only when true (VWit)",
		Panic: "no panic", Unwinding: "loop bounds are exhaustive (unwinding)", NonVacuity: "some run completes (non-vacuity)",
		PurelyBlocking: "purely blocking", DataIndependence: "data independent", RaceFreedom: "no data race",
	}[n]
}

func (o Obligation) outcome(wanted int) string {
	text := string(o.Status)
	switch {
	case o.Status == Fails && (o.Name == PurelyBlocking || o.Name == DataIndependence):
		text = "no"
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

// Warnings returns a line for each data race, and one if the verdict rests on the
// order of evaluation.
func (r Result) Warnings() []string {
	side := func(a bounded.RaceAccess) string {
		if a.Writes {
			return "write at " + a.Position.String()
		}
		return "read at " + a.Position.String()
	}
	var lines []string
	for _, race := range r.Races {
		lines = append(lines, fmt.Sprintf("data race on %s between the %s and the %s; the verdict assumes sequential consistency, which Go promises only without races",
			race.Variable, side(race.Accesses[0]), side(race.Accesses[1])))
	}
	if len(r.Reorderings) > 0 {
		lines = append(lines, orderWarning(r.Reorderings))
	}
	return lines
}

func (c *Counterexample) title() string {
	if c.Kind == Panic {
		return "an operation panics (Panic)"
	}
	return prose.Title(witness.Kind(c.Kind))
}

// Explanation says in a sentence or two what is wrong.
func (c *Counterexample) Explanation() string {
	if c.Kind == Panic {
		return "An operation panics: " + c.Panic + "."
	}
	text := prose.Explain(c.History, c.Check.Violation, c.Check.Clash)
	if c.Kind == VFresh && c.Ops == 1 {
		text += " If the dequeue meant that the queue was empty, it must return false, an error, or zero alone."
	}
	return text
}

// WriteText writes the explanation, the history and the schedule.
func (c *Counterexample) WriteText(w io.Writer) error {
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "\n  %s\n\n", report.Printable(c.Explanation()))
	prose.WriteTimeline(b, c.History, c.History.Select(func(history.Op) bool { return true }))
	fmt.Fprintln(b, "\n  The schedule, replayed in the interpreter:")
	var lines strings.Builder
	table := tabwriter.NewWriter(&lines, 0, 0, 2, ' ', 0)
	for n, s := range c.Schedule {
		place := ""
		if s.Position.Line > 0 {
			place = fmt.Sprintf("%s:%d", filepath.Base(s.Position.File), s.Position.Line)
		}
		fmt.Fprintf(table, "  %3d\tp%d\t%s\t%s\t%s\n", n+1, s.Thread, report.Printable(place), report.Printable(s.Action),
			report.Printable(strings.ReplaceAll(s.Source, "\t", " ")))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for line := range strings.Lines(lines.String()) {
		fmt.Fprintln(b, strings.TrimRight(line, " \n"))
	}
	return b.Flush()
}
