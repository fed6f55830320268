package crosscheck

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations/report"
)

const (
	mostExamples = 5
	mostPerSort  = 4 // candidates, of which many shrink to the same history
)

// An Example is a shrunk history on which checkers disagree.
type Example struct {
	Case // its Name is that of the case it was shrunk from

	// Saved lists the paths of its Files, for the report to name. Whoever writes
	// them sets it.
	Saved []string

	original int // how many operations it had
	trial    trial
	format   format.Format // of the command, if there is one
}

// A File is one of the files that record an Example.
type File struct {
	Path  string
	Write func(io.Writer) error
}

// Files returns the history in the native format and in the command's, and the
// certificate if qproof has one. Their paths are stem with an extension.
func (e *Example) Files(stem string) []File {
	in := func(f format.Format) File {
		return File{stem + "." + string(f), func(w io.Writer) error { return format.Write(w, e.History, f) }}
	}
	files := []File{in(format.JSONL)}
	if e.format != format.JSONL && format.Write(io.Discard, e.History, e.format) == nil {
		files = append(files, in(e.format))
	}
	if result := e.trial.ruling.result; result != nil {
		checks := report.Queues{{File: files[0].Path, History: e.History, Result: *result}}
		files = append(files, File{stem + ".cert", func(w io.Writer) error {
			return checks.WriteJSON(w, report.Options{Witness: true})
		}})
	}
	return files
}

// A shortlist holds the first few disagreements of each sort, so that a common
// one does not hide a rare one.
type shortlist struct {
	sorts  []string
	trials [][]trial
}

func (s *shortlist) add(t trial) {
	sort := t.sort()
	switch n := slices.Index(s.sorts, sort); {
	case n < 0 && len(s.sorts) < mostExamples*mostPerSort:
		s.sorts, s.trials = append(s.sorts, sort), append(s.trials, []trial{t})
	case n >= 0 && len(s.trials[n]) < mostPerSort:
		s.trials[n] = append(s.trials[n], t)
	}
}

// inTurn lists the first of each sort, then the second, and so on.
func (s *shortlist) inTurn() (all []trial) {
	for turn := range mostPerSort {
		for _, trials := range s.trials {
			if turn < len(trials) {
				all = append(all, trials[turn])
			}
		}
	}
	return all
}

// sort names who said what, and the kind of violation if there is one.
func (t trial) sort() string {
	var parts []string
	for _, a := range t.answers {
		parts = append(parts, string(a.outcome))
	}
	if r := t.ruling.result; r != nil && r.Violation != nil {
		parts = append(parts, string(r.Violation.Kind))
	}
	return fmt.Sprint(parts)
}

// examples shrinks suspects until it has enough that differ or the time is spent.
func (r runner) examples(ctx context.Context, suspects shortlist) (examples []*Example) {
	deadline, candidates := time.Now().Add(r.Shrink), suspects.inTurn()
	for n, t := range candidates {
		if len(examples) == mostExamples {
			break
		}
		r.Progress("shrinking " + t.Name)
		share := time.Until(deadline) / time.Duration(min(2, len(candidates)-n))
		e := r.newExample(r.shrunk(ctx, t, share), len(t.History.Ops))
		if !slices.ContainsFunc(examples, e.repeats) {
			examples = append(examples, e)
		}
	}
	return examples
}

// shrunk shrinks t while the same two checkers give the same two verdicts. If
// the result does not stand a second try, as with an erratic checker, t stays.
func (r runner) shrunk(ctx context.Context, t trial, budget time.Duration) trial {
	limited, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	yes, no := t.first(Linearizable), t.first(NotLinearizable)
	says := func(n int, h *history.History) bool {
		a, err := r.ask(limited, n, h)
		return err == nil && a.outcome == t.answers[n].outcome
	}
	h := shrink(limited, t.History, func(h *history.History) bool { return says(min(yes, no), h) && says(max(yes, no), h) })
	if h == t.History {
		return t
	}
	if again, err := r.try(ctx, Case{t.Name, h}); err == nil && again.split() {
		return again
	}
	return t
}

// newExample gives the operations the ids and lines that they have once saved.
func (r runner) newExample(t trial, original int) *Example {
	h := withOps(t.History, slices.Clone(t.History.Ops))
	for i := range h.Ops {
		h.Ops[i].Line = int32(i + 1)
	}
	e := &Example{Case: Case{t.Name, h}, original: original, trial: t, format: format.JSONL}
	if r.Command != nil {
		e.format = r.Command.format()
	}
	return e
}

// repeats reports whether the two are of one sort, and have the same operations
// in the same real-time order.
func (e *Example) repeats(other *Example) bool {
	a, b := e.History.Ops, other.History.Ops
	if len(a) != len(b) || e.trial.sort() != other.trial.sort() {
		return false
	}
	const detailed = 100 // longer ones are not worth a quadratic comparison
	for i := range a {
		if a[i].Kind != b[i].Kind || a[i].Value != b[i].Value || a[i].Pending != b[i].Pending {
			return false
		}
		for j := range min(len(a), detailed) {
			if a[i].Precedes(a[j]) != b[i].Precedes(b[j]) {
				return false
			}
		}
	}
	return true
}
