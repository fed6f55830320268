package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// Queues is what became of checking one input, with a Check for each queue that
// it records. If it could not be checked, there is one Check, with the error.
type Queues []Check

// keyed reports whether the input names its queues.
func (q Queues) keyed() bool {
	return q[0].History != nil && q[0].History.Queue != "" && q[0].Err == nil
}

// rank orders checks by how much they matter to the input as a whole.
func (c Check) rank() int {
	switch r := c.Result; {
	case r.Verdict == obligations.NotLinearizable && !r.Accepted:
		return slices.Index(witness.Kinds(), r.Violation.Kind)
	case !r.Accepted:
		return len(witness.Kinds())
	case r.Verdict == obligations.NotLinearizable:
		return len(witness.Kinds()) + 1
	}
	return len(witness.Kinds()) + 2
}

// Worst returns the Check whose verdict is that of the whole input.
func (q Queues) Worst() Check {
	return slices.MinFunc(q, func(a, b Check) int { return cmp.Compare(a.rank(), b.rank()) })
}

func (q Queues) operations() (n int) {
	for _, c := range q {
		if c.History != nil {
			n += len(c.History.Ops)
		}
	}
	return n
}

// WriteText writes the verdict for the whole input, and then the reports of the
// first few queues that are not linearizable.
func (q Queues) WriteText(w io.Writer, o Options) error {
	const most = 5
	if !q.keyed() {
		return q[0].WriteText(w, o)
	}
	b, worst := bufio.NewWriter(w), q.Worst()
	shown := slices.DeleteFunc(slices.Clone(q), func(c Check) bool { return c.Result.Verdict == obligations.Linearizable })
	slices.SortStableFunc(shown, func(a, b Check) int { return cmp.Compare(a.rank(), b.rank()) })
	fmt.Fprintf(b, "%s: ", Printable(worst.File))
	if len(shown) == 0 {
		fmt.Fprintf(b, "%s (%s on %s)\n", prose.Green.Paint(o.Color, "linearizable"), prose.Plural(q.operations(), "operation"), prose.Plural(len(q), "queue"))
	} else {
		fmt.Fprintf(b, "%s; %d of %s linearizable\n", worst.headline(o), len(q)-len(shown), prose.Plural(len(q), "queue"))
	}
	omitted := len(shown) - most
	if shown = shown[:min(len(shown), most)]; o.Witness && len(shown) == 0 {
		shown = q
	}
	for _, c := range shown {
		fmt.Fprintln(b)
		c.File = "queue " + c.History.Queue
		if err := c.WriteText(b, o); err != nil {
			return err
		}
	}
	if omitted > 0 {
		fmt.Fprintf(b, "\n... and %d more; --json lists every queue\n", omitted)
	}
	return b.Flush()
}
