package crosscheck

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/report"
)

// mishaps are the outcomes that are no verdict, in the order of the table.
var mishaps = [...]Outcome{TimedOut, Crashed, Unclear, Skipped}

func (o Outcome) words() string { return strings.ReplaceAll(string(o), "-", " ") }

func histories(n int) string {
	if n == 1 {
		return "1 history"
	}
	return fmt.Sprint(n, " histories")
}

// WriteText writes the examples, the agreement table and a line that sums up.
func (r *Report) WriteText(w io.Writer) error {
	b := bufio.NewWriter(w)
	for _, e := range r.Examples {
		r.writeExample(b, e)
	}
	if err := r.writeTable(b); err != nil {
		return err
	}
	fmt.Fprintln(b)
	for _, row := range r.Rows {
		for _, o := range mishaps {
			if first := row.First[o]; first != "" {
				fmt.Fprintf(b, "%s, first %s: %s\n", row.Checker, o.words(), report.Printable(first))
			}
		}
	}
	fmt.Fprintln(b, r.summary())
	return b.Flush()
}

func (r *Report) writeTable(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "checker\tlinearizable\tnot\tagrees\tdisagrees\ttimed out\tcrashed\tunclear\tskipped")
	for _, row := range r.Rows {
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d", row.Checker, row.Outcomes[Linearizable], row.Outcomes[NotLinearizable], row.Agrees, row.Disagrees)
		for _, o := range mishaps {
			fmt.Fprintf(table, "\t%d", row.Outcomes[o])
		}
		fmt.Fprintln(table)
	}
	return table.Flush()
}

func (r *Report) summary() string {
	switch {
	case r.Disagreements > 0 && r.Stopped:
		return fmt.Sprintf("DISAGREEMENT on %d of %s, and the run was cut short", r.Disagreements, histories(r.Histories))
	case r.Disagreements > 0:
		return fmt.Sprintf("DISAGREEMENT on %d of %s", r.Disagreements, histories(r.Histories))
	case r.Doubt() != "":
		return fmt.Sprintf("undecided after %s: %s", histories(r.Histories), r.Doubt())
	case r.compared < r.Histories:
		return fmt.Sprintf("all verdicts agree on %s; %d more had only one verdict", histories(r.compared), r.Histories-r.compared)
	}
	return "all verdicts agree on " + histories(r.Histories)
}

func (r *Report) writeExample(b *bufio.Writer, e *Example) {
	size := prose.Plural(len(e.History.Ops), "operation")
	if len(e.History.Ops) < e.original {
		size = fmt.Sprintf("shrunk from %d to %s", e.original, size)
	}
	fmt.Fprintf(b, "%s: disagreement (%s)\n\n", report.Printable(e.Name), size)
	prose.WriteTimeline(b, e.History, everyOp(e.History))
	fmt.Fprintln(b)
	ruling := e.trial.ruling
	for _, o := range []Outcome{Linearizable, NotLinearizable} {
		label := "wrong"
		if ruling.basis == unsettled {
			label = "unsettled"
		} else if o == ruling.verdict {
			label = "right"
		}
		fmt.Fprintf(b, "  %s: %s (%s)\n", label, strings.Join(r.saying(e, o), ", "), o.words())
	}
	if result := ruling.result; result != nil && result.Violation != nil {
		fmt.Fprintf(b, "  %s: %s\n", result.Violation.Kind, prose.Explain(e.History, *result, result.Violation))
	}
	fmt.Fprintf(b, "  %s\n", ruling.grounds())
	if len(e.Saved) > 0 {
		fmt.Fprintf(b, "  saved: %s\n", report.Printable(strings.Join(e.Saved, ", ")))
	}
	fmt.Fprintln(b)
}

// saying names the checkers that had the outcome o on e.
func (r *Report) saying(e *Example, o Outcome) (names []string) {
	for n, a := range e.trial.answers {
		if a.outcome == o {
			names = append(names, r.Rows[n].Checker)
		}
	}
	return names
}

func (r ruling) grounds() string {
	const solversWord = "The trusted core has not confirmed the refutation, so it rests on the solver"
	switch {
	case r.basis == byCertificate:
		return "The trusted core has checked the certificate."
	case r.basis == bySolver:
		return solversWord + "; the history is too long for brute force."
	case r.basis == byBruteForce && r.result != nil:
		return solversWord + "; brute force confirms it."
	case r.basis == byBruteForce:
		return "There is no certificate; brute force settles it."
	}
	return "There is no certificate, and the history is too long for brute force."
}
