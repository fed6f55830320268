package prove

import (
	"bufio"
	"fmt"
	"io"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/internal/theorem"
	"github.com/qproof/qproof/obligations/report"
)

// WriteText writes the verdict for the input called name, a line for each
// obligation, and the invariants or the counterexample.
func (r Result) WriteText(w io.Writer, name string, o report.Options) error {
	if r.Verdict == Violated {
		return r.Bounded.WriteText(w, name, o)
	}
	b := bufio.NewWriter(w)
	line := func(format string, args ...string) {
		safe := make([]any, len(args))
		for n, a := range args {
			safe[n] = report.Printable(a)
		}
		fmt.Fprintf(b, format+"\n", safe...)
	}
	if r.Verdict == Proved {
		line("%s: "+prose.Green.Paint(o.Color, "proved")+" %s", name, r.statement())
	} else {
		line("%s: "+prose.Yellow.Paint(o.Color, "unknown")+": %s", name, r.Reason)
	}
	if q := r.Queue; q.Type != "" {
		for _, text := range append([]string{q.Describe()}, theorem.Of(q, r.Scope).Choices()...) {
			line("  %s", text)
		}
	}
	if r.Verdict == Proved {
		for _, note := range append(theorem.Of(r.Queue, r.Scope).Notes(), r.liveness()...) {
			line("  %s", note)
		}
	} else if r.Limits.Enqueues != modular.Unlimited || r.Limits.Capacities != nil {
		line("  what is proved below is for any number of threads%s", r.extent())
	}
	if r.Verdict != Proved && r.Bounded != nil && r.Bounded.Bounds.Cleared > 0 {
		line("  verified for %s", r.Bounded.Bounds.Runs())
	}
	for n, ob := range r.Obligations {
		if n == 0 {
			line("")
		}
		if ob.Proved {
			line("  %-41s proved", ob.Name.Claim())
		} else {
			line("  %-41s not proved: %s", ob.Name.Claim(), ob.Detail)
		}
	}
	for n, i := range r.Invariants {
		if r.Verdict != Proved {
			break
		}
		if n == 0 || i.Program != r.Invariants[n-1].Program {
			line("\n  In %s, for every index k:", i.Program)
		}
		line("    %s", i.Where)
		for _, lemma := range i.Lemmas {
			line("      %s", lemma)
		}
	}
	return b.Flush()
}
