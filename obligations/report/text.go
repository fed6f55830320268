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
func (c Check) WriteText(w io.Writer, o Options) error { return c.writeText(w, c.account(o), o) }

func (c Check) writeText(w io.Writer, told *prose.Account, o Options) error {
	if c.Err != nil {
		return nil
	}
	b, r := bufio.NewWriter(w), c.Result
	fmt.Fprintf(b, "%s: %s\n", Printable(c.File), c.headline(told, o))
	if told != nil {
		c.writeEvidence(b, told)
	}
	if o.Witness && r.Verdict == obligations.Linearizable {
		if err := writeMatch(b, c.History, r.Match); err != nil {
			return err
		}
	}
	return b.Flush()
}

// account returns nil if nothing is known of the history.
func (c Check) account(o Options) *prose.Account {
	if c.History == nil || c.Result.Aspects == nil {
		return nil
	}
	return prose.AccountOf(c.History, c.Result, o.All)
}

func (c Check) headline(told *prose.Account, o Options) string {
	switch r := c.Result; {
	case told == nil || r.Verdict == obligations.Unknown:
		return prose.Yellow.Paint(o.Color, "unknown") + ": " + Printable(r.Reason)
	case r.Verdict == obligations.Linearizable:
		return fmt.Sprintf("%s (%s, %s engine)", prose.Green.Paint(o.Color, "linearizable"), prose.Plural(len(c.History.Ops), "operation"), r.Engine) + told.Caveats()
	case r.Verdict == obligations.GuaranteeHolds:
		return fmt.Sprintf("%s %s (%s)", r.Guarantee, prose.Green.Paint(o.Color, "holds"), prose.Plural(len(c.History.Ops), "operation")) + allowed(r) + told.Caveats()
	case r.Verdict == obligations.GuaranteeViolated:
		return fmt.Sprintf("%s %s: %s", r.Guarantee, prose.Red.Paint(o.Color, "VIOLATED"), told.Title(r.Violation))
	case r.Accepted:
		return prose.Green.Paint(o.Color, "accepted") + ": not linearizable, but only in ways that are allowed" + told.Caveats()
	}
	v := prose.Shown(c.Result)
	title := told.Title(v)
	if c.Result.SolverOnly && v == c.Result.Violation {
		title += ", on the solver's word"
	}
	return prose.Red.Paint(o.Color, "NOT linearizable") + ": " + title
}

// allowed names the allowed kinds that occur.
func allowed(r obligations.Result) string {
	var kinds []string
	for _, a := range r.Aspects {
		if a.Allowed && a.Status == obligations.Violated {
			kinds = append(kinds, string(a.Kind))
		}
	}
	if kinds == nil {
		return ""
	}
	return "; apart from " + prose.List(kinds, "and") + ", as allowed"
}

func (c Check) writeEvidence(b *bufio.Writer, told *prose.Account) {
	r := c.Result
	for _, sentence := range told.Sentences() {
		fmt.Fprintf(b, "  %s\n", sentence)
	}
	if r.Verdict == obligations.Linearizable {
		return
	}
	if r.Verdict != obligations.Unknown && !r.Accepted {
		fmt.Fprintln(b)
		prose.WriteTimeline(b, c.History, prose.Shown(r).Ops)
	}
	fmt.Fprintln(b)
	for _, a := range r.Aspects {
		fmt.Fprintf(b, "  %-38s %s\n", told.Aspect(a.Kind), told.Finding(a))
	}
	if r.Guarantee != "" {
		fmt.Fprintf(b, "\n  %d attempted, %d acknowledged, %d delivered, %d missing, %d duplicated, %d unexpected, %d recovered\n",
			told.Attempted, told.Acknowledged, told.Delivered, len(told.Missing), len(told.Duplicated), len(told.Unexpected), len(told.Recovered))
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
