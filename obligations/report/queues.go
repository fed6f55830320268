package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/qproof/qproof/history"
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
	kinds := append(witness.DeliveryKinds(), witness.VWit)
	switch r := c.Result; {
	case r.Violation != nil && r.Verdict != obligations.Unknown && !r.Accepted:
		return slices.Index(kinds, r.Violation.Kind)
	case !r.Accepted:
		return len(kinds)
	case !c.passes():
		return len(kinds) + 1
	case !c.isClear():
		return len(kinds) + 2
	}
	return len(kinds) + 3
}

func (c Check) passes() bool {
	return c.Result.Verdict == obligations.Linearizable || c.Result.Verdict == obligations.GuaranteeHolds
}

// isClear reports whether the queue passes with every aspect clear.
func (c Check) isClear() bool {
	return c.passes() && !slices.ContainsFunc(c.Result.Aspects, func(a obligations.Aspect) bool { return a.Status != obligations.Clear })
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
// first few queues that have more to say than a pass.
func (q Queues) WriteText(w io.Writer, o Options) error {
	const most = 5
	if !q.keyed() {
		return q[0].WriteText(w, o)
	}
	b, worst := bufio.NewWriter(w), q.Worst()
	passing, pass, total := 0, "linearizable", 0
	told, lost := map[*history.History]*prose.Account{}, map[*history.History]int{}
	for _, c := range q {
		if c.passes() {
			passing++
		}
		if a := c.account(o); a != nil {
			told[c.History], lost[c.History] = a, a.SurelyLost()
			total += lost[c.History]
		}
	}
	shown := slices.DeleteFunc(slices.Clone(q), func(c Check) bool {
		return c.isClear() && len(told[c.History].Sentences()) == 0 && told[c.History].Caveats() == ""
	})
	slices.SortStableFunc(shown, func(a, b Check) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(lost[b.History], lost[a.History]))
	})
	inAll := ""
	if total > lost[worst.History] {
		inAll = "; " + prose.Plural(total, "value") + " lost in all"
	}
	fmt.Fprintf(b, "%s: ", Printable(worst.File))
	if worst.Result.Guarantee != "" {
		pass = string(worst.Result.Guarantee) + " holds"
	}
	switch queues := prose.Plural(len(q), "queue"); {
	case passing == len(q):
		fmt.Fprintf(b, "%s (%s on %s)%s\n", prose.Green.Paint(o.Color, pass), prose.Plural(q.operations(), "operation"), queues, caveats(shown, told))
	case worst.Result.Guarantee != "":
		fmt.Fprintf(b, "%s; it holds of %d of %s%s\n", worst.headline(told[worst.History], o), passing, queues, inAll)
	default:
		fmt.Fprintf(b, "%s; %d of %s linearizable%s\n", worst.headline(told[worst.History], o), passing, queues, inAll)
	}
	omitted := len(shown) - most
	if shown = shown[:min(len(shown), most)]; o.Witness && passing == len(q) {
		shown, omitted = q, 0
	}
	for _, c := range shown {
		fmt.Fprintln(b)
		c.File = "queue " + c.History.Queue
		if err := c.writeText(b, told[c.History], o); err != nil {
			return err
		}
	}
	if omitted > 0 {
		fmt.Fprintf(b, "\n... and %d more; --json lists every queue\n", omitted)
	}
	return b.Flush()
}

// caveats returns those of the first few queues whose passes have any, and counts the others.
func caveats(queues []Check, told map[*history.History]*prose.Account) (all string) {
	const most = 2
	n := 0
	for _, c := range queues {
		if text := allowed(c.Result) + told[c.History].Caveats(); text != "" {
			if n++; n <= most {
				all += "; on queue " + Printable(c.History.Queue) + "," + text[1:]
			}
		}
	}
	if n > most {
		all += "; the pass is also qualified on " + prose.Plural(n-most, "other queue")
	}
	return all
}
