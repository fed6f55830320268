package report

import (
	"bufio"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// WriteText writes the verdict on one line, and the evidence below it. It writes
// nothing for an error, which belongs on another stream.
func (c Check) WriteText(w io.Writer, o Options) error {
	if c.Err != nil {
		return nil
	}
	b, r := bufio.NewWriter(w), c.Result
	fmt.Fprintf(b, "%s: %s\n", Printable(c.File), c.headline(o))
	if r.Violation != nil {
		c.writeViolation(b)
	}
	if o.Witness && r.Verdict == obligations.Linearizable {
		if err := writeMatch(b, c.History, r.Match); err != nil {
			return err
		}
	}
	return b.Flush()
}

func (c Check) headline(o Options) string {
	switch r := c.Result; {
	case r.Verdict == obligations.Linearizable:
		return fmt.Sprintf("%s (%s, %s engine)", prose.Green.Paint(o.Color, "linearizable"), prose.Plural(len(c.History.Ops), "operation"), r.Engine)
	case r.Verdict != obligations.NotLinearizable:
		return prose.Yellow.Paint(o.Color, "unknown") + ": " + Printable(r.Reason)
	case r.Accepted:
		return prose.Green.Paint(o.Color, "accepted") + ": not linearizable, but only in ways that are allowed"
	}
	v := prose.Shown(c.Result)
	title := prose.Title(v.Kind)
	if prose.FindLoss(c.History).Explains(v) {
		title = fmt.Sprintf("a value was lost (%s)", v.Kind)
	}
	if c.Result.SolverOnly && v == c.Result.Violation {
		title += ", on the solver's word"
	}
	return prose.Red.Paint(o.Color, "NOT linearizable") + ": " + title
}

func (c Check) writeViolation(b *bufio.Writer) {
	if c.Result.Verdict == obligations.NotLinearizable && !c.Result.Accepted {
		v := prose.Shown(c.Result)
		fmt.Fprintf(b, "  %s\n\n", prose.Explain(c.History, v, prose.ClashOf(c.Result, v)))
		prose.WriteTimeline(b, c.History, v.Ops)
	}
	if c.Result.SolverOnly {
		fmt.Fprintf(b, "\n  %s\n", prose.SolverOnly)
	}
	fmt.Fprintln(b)
	for _, a := range c.Result.Aspects {
		fmt.Fprintf(b, "  %-38s %s\n", prose.Title(a.Kind), prose.Finding(a))
	}
	if loss := prose.FindLoss(c.History); loss.Lost > 0 {
		fmt.Fprintf(b, "\n  %s\n", loss.Sentence(c.History))
	}
}

// writeMatch lists the dequeues in the order of a linearization.
func writeMatch(b *bufio.Writer, h *history.History, m witness.Match) error {
	order, err := witness.Linearize(h, m)
	if err != nil {
		return err
	}
	place := func(i history.Index) string {
		if line := h.Ops[i].Line; line > 0 {
			return fmt.Sprintf("%d (line %d)", h.ID(i), line)
		}
		return fmt.Sprint(h.ID(i))
	}
	fmt.Fprintln(b)
	table := tabwriter.NewWriter(b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "  dequeue\ttakes enqueue\tvalue")
	for _, d := range order {
		switch e := m[d]; e {
		case witness.Unused:
		case witness.Bottom:
			fmt.Fprintf(table, "  %s\t-\tempty\n", place(d))
		default:
			value := h.Values.Brief(h.Ops[e].Value)
			if h.Ops[d].Pending {
				value += " (the dequeue is pending)"
			}
			fmt.Fprintf(table, "  %s\t%s\t%s\n", place(d), place(e), value)
		}
	}
	return table.Flush()
}
