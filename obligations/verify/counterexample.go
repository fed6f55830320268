package verify

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/report"
)

// A Counterexample is a faulty run, as the interpreter replayed it.
type Counterexample struct {
	Kind     Name
	Ops      int
	Capacity int // the constructor's argument, if it takes one
	Schedule []Step
	History  *history.History

	// Check is the verdict on History. If Kind is one of the paper's four, it confirms the fault.
	Check obligations.Result

	// Panic says what went wrong and where, if Kind is Panic.
	Panic string

	// Calls has the operations of History, and the enqueues that were refused. The index of
	// each is its Thread in the Schedule. Any further thread is a goroutine of the queue's own.
	Calls []Call

	// Room is how many values a new queue accepts from one thread. If Roomier is set, it was
	// given no more than that, and may accept any number.
	Room    int
	Roomier bool

	// Stuck says where each thread stays if Kind is Deadlock, and Held how many more values have
	// been accepted by then than have come out.
	Stuck []Step
	Held  int

	// HangsAlone says that Room is no bound: the next enqueue waits, and dequeues do not release it.
	HangsAlone bool

	// Guess, unless nil, is where the run first picks an outcome for an unknown number.
	Guess *program.Position
}

// A Step is one line of a schedule.
type Step struct {
	bounded.Step
	Source string // the text of the line at Position
}

// A Call is one operation of a Counterexample: whether it is an Enqueue, its Value as JSON, the
// places of its Call and its Return in the schedule, and whether it is Pending or was Refused.
type Call = bounded.Call

// isAspect reports whether n is one of the paper's four violations.
func (n Name) isAspect() bool { return slices.Contains(witness.Kinds(), witness.Kind(n)) }

// counterexample has Check judge the history of a run that an engine says has a fault. The
// replay can only make operations shorter, which may bring on an earlier kind of violation.
func (c *mixCheck) counterexample(ctx context.Context, run *bounded.Run, kind Name) (example *Counterexample, err error) {
	example = &Counterexample{Kind: kind, Ops: size(c.mix), History: run.History, Calls: run.Calls, Room: c.room(), Roomier: c.roomier()}
	example.HangsAlone, example.Guess = c.hangsAlone(), run.Guess
	if c.program.Choice().TakesCapacity {
		example.Capacity = c.capacity
	}
	for _, step := range run.Steps {
		example.Schedule = append(example.Schedule, Step{step, c.program.Source(step.Position)})
	}
	for _, step := range run.Stuck {
		example.Stuck = append(example.Stuck, Step{step, c.program.Source(step.Position)})
	}
	if example.Held = run.Held; kind == Panic {
		example.Panic = fmt.Sprintf("%s at %s", run.End.Message, run.End.Position)
	}
	example.Check, err = obligations.Check(ctx, run.History, obligations.Options{Allow: c.allowedAspects(), Solver: c.Solver})
	switch verdict := example.Check.Verdict; {
	case err != nil || !kind.isAspect():
		return example, err
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case verdict == obligations.Unknown || verdict == obligations.NotLinearizable && example.Check.Accepted:
		return nil, fmt.Errorf("%w while confirming a counterexample", errGaveUp)
	case verdict == obligations.Linearizable:
		return nil, fmt.Errorf("a run was found to have %s, but when it is replayed its history is %s; there is no verdict", kind, verdict)
	}
	example.Kind = Name(example.Violation().Kind)
	return example, nil
}

// Violation returns what Check found in History that is not allowed. It is nil unless Kind
// is one of the paper's four.
func (c *Counterexample) Violation() *witness.Violation {
	if !c.Kind.isAspect() {
		return nil
	}
	return prose.Shown(c.Check)
}

func (c *Counterexample) title() string {
	switch c.Kind {
	case Panic:
		return "an operation panics (Panic)"
	case Deadlock:
		return "an operation can never return (Deadlock)"
	case VFull:
		return "refused while not full (VFull)"
	}
	return prose.Title(witness.Kind(c.Kind))
}

// Explanation says in a sentence or two what is wrong.
func (c *Counterexample) Explanation() string {
	switch c.Kind {
	case Panic:
		return "An operation panics: " + c.Panic + "."
	case Deadlock:
		return c.explainHang()
	case VFull:
		var refused []string
		for _, call := range c.Calls {
			if call.Refused {
				refused = append(refused, call.Value)
			}
		}
		return fmt.Sprintf("The enqueue of %s was refused, but the queue was not full at any moment of that call. A new queue accepts %s from one thread.",
			prose.List(refused, "or"), c.room())
	}
	text := prose.Explain(c.History, c.Check, c.Violation())
	if c.Kind == VFresh && c.Ops == 1 {
		text += " If the dequeue meant that the queue was empty, it must return false, an error, or zero alone."
	}
	return text
}

func (c *Counterexample) room() string {
	if c.Roomier {
		return "at least " + prose.Plural(c.Room, "value")
	}
	return prose.Plural(c.Room, "value")
}

func (c *Counterexample) explainHang() string {
	var enqueues, dequeues bool
	var stuck []string
	for n, call := range c.Calls {
		if call.Pending {
			enqueues, dequeues = enqueues || call.Enqueue, dequeues || !call.Enqueue
			stuck = append(stuck, c.lane(n))
		}
	}
	why := "an enqueue and a dequeue both wait"
	switch {
	case dequeues && c.Held > 0:
		why = "the queue holds " + prose.Plural(c.Held, "value") + " for a dequeue to take"
	case enqueues && c.Held < c.Room:
		why = fmt.Sprintf("the queue is not full: it holds %s, and has room for %s", prose.Plural(max(c.Held, 0), "value"), c.room())
	case enqueues && !dequeues && c.HangsAlone:
		return fmt.Sprintf("The enqueue of %s can never return. That is no wait for room: when one thread enqueues %s, the last hangs even if dequeues follow.",
			prose.List(stuck, "and"), prose.Plural(c.Room+1, "value"))
	}
	return fmt.Sprintf("Unless there is a further call, %s can never return, although %s.", prose.List(stuck, "and"), why)
}

// lane names a thread: p0 for a call, and g2 for a goroutine of the queue's own.
func (c *Counterexample) lane(thread int) string {
	if thread >= c.Ops {
		return fmt.Sprint("g", thread)
	}
	return fmt.Sprint("p", thread)
}

// WriteText writes the explanation, the history and the schedule.
func (c *Counterexample) WriteText(w io.Writer) error {
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "\n  %s\n\n", report.Printable(c.Explanation()))
	if err := c.writeTimeline(b); err != nil {
		return err
	}
	fmt.Fprintln(b, "\n  The schedule, replayed in the interpreter:")
	c.writeSteps(b, c.Schedule, true)
	if len(c.Stuck) > 0 {
		fmt.Fprintln(b, "\n  Where each thread is stuck:")
		c.writeSteps(b, c.Stuck, false)
	}
	return b.Flush()
}

// writeTimeline draws the history, and for VFull the refused enqueues too.
func (c *Counterexample) writeTimeline(b *bufio.Writer) (err error) {
	h, describe := c.History, c.History.Describe
	if c.Kind == VFull {
		calls := slices.Clone(c.Calls)
		for n := range calls {
			calls[n].Refused = false
		}
		if h, err = bounded.HistoryOf(calls); err != nil {
			return err
		}
		describe = func(i history.Index) string {
			if c.Calls[i].Refused {
				return h.Describe(i) + " -> full"
			}
			return h.Describe(i)
		}
	}
	prose.WriteTimelineAs(b, h, h.Select(func(history.Op) bool { return true }), describe)
	return nil
}

func (c *Counterexample) writeSteps(b *bufio.Writer, steps []Step, numbered bool) {
	var lines strings.Builder
	table := tabwriter.NewWriter(&lines, 0, 0, 2, ' ', 0)
	for n, s := range steps {
		var number, place string
		if numbered {
			number = fmt.Sprint(n + 1)
		}
		if s.Position.Line > 0 {
			place = fmt.Sprintf("%s:%d", filepath.Base(s.Position.File), s.Position.Line)
		}
		fmt.Fprintf(table, "  %3s\t%s\t%s\t%s\t%s\n", number, c.lane(s.Thread), report.Printable(place), report.Printable(s.Action),
			report.Printable(strings.ReplaceAll(s.Source, "\t", " ")))
	}
	_ = table.Flush() // a Builder cannot fail
	for line := range strings.Lines(lines.String()) {
		fmt.Fprintln(b, strings.TrimRight(line, " \n"))
	}
}
