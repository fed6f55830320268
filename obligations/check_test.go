package obligations_test

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/solver"
)

func TestEndedContextGivesUnknown(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expired, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	for reason, ctx := range map[string]context.Context{"interrupted": cancelled, "time limit": expired} {
		for _, ops := range []string{"+a -a", "-a", "+a +a -a", "+a +a +b -b"} {
			for _, engine := range engines {
				r, err := obligations.Check(ctx, sequential(ops), obligations.Options{Engine: engine})
				if err != nil || r.Verdict != obligations.Unknown || r.Accepted || !strings.Contains(r.Reason, reason) {
					t.Errorf("%s, engine %s: got %+v, %v, want %q", ops, engine, r, err, reason)
				}
			}
		}
	}
}

// This history is far too hard for the solver as a whole.
func TestDeadlineWhileSolvingGivesUnknown(t *testing.T) {
	h, err := generate.History(generate.Config{Operations: 4000, Clients: 32, Values: 5})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if r, err := obligations.Check(ctx, h, obligations.Options{Engine: obligations.SMT}); err != nil || r.Verdict != obligations.Unknown || r.Accepted {
		t.Errorf("got %s, %v", r.Verdict, err)
	}
}

// mergedAway is not linearizable. Its first four completed operations spend the pending a or the
// pending b, and its last two need both. The core merges the two ways, and so has neither spent.
const mergedAway = "+a? +b? ? +a +b -b -a +c -c -a -b"

func TestUnknownSaysWhereTheSearchWasStuck(t *testing.T) {
	pool := solver.NewPool(solver.Config{Memory: 1 << 20})
	defer pool.Close()
	for _, jobs := range []int{1, 2} {
		r := check(t, sequential(mergedAway), obligations.Options{Solver: pool, Jobs: jobs})
		if r.Verdict != obligations.Unknown || !strings.Contains(r.Reason, "gets past the dequeue at op ") {
			t.Errorf("with %d jobs: got %+v", jobs, r)
		}
	}
}

func TestARefutationByTheSolverAloneSaysSo(t *testing.T) {
	for _, o := range []obligations.Options{{Jobs: 1}, {Jobs: 2}, {Engine: obligations.SMT}} {
		for ops, want := range map[string]bool{mergedAway: true, "+a +a +b -b": false, "+a +a -": false} {
			h := sequential(ops)
			r := check(t, h, o)
			if r.Verdict != obligations.NotLinearizable || r.SolverOnly != want || oracle.BruteForce(h) {
				t.Fatalf("%s, %+v: got %+v", ops, o, r)
			}
			if err := witness.CheckViolation(h, *r.Violation); errors.Is(err, witness.ErrRepeatedValues) != want || !want && err != nil {
				t.Errorf("%s, %+v: the core says %v", ops, o, err)
			}
			if _, sat := (judge{T: t, pool: newPool(t, "")}).solve(r.Refutation); sat {
				t.Errorf("%s, %+v: the refutation is satisfiable", ops, o)
			}
		}
	}
}

// Order is open here, since the solver is missing. The empty dequeue is refuted all the same.
func TestCountingDoesNotWaitForOrder(t *testing.T) {
	h, pool := sequential(mergedAway+" +d +d +d +d -"), newPool(t, filepath.Join(t.TempDir(), "z3"))
	r := check(t, h, obligations.Options{Solver: pool})
	if r.Verdict != obligations.NotLinearizable || r.Violation.Kind != witness.VWit || r.Aspects[2].Status != obligations.Unjudged || r.SolverOnly {
		t.Errorf("got %+v", r)
	}
	if r = check(t, h, obligations.Options{Solver: pool, Allow: []witness.Kind{witness.VWit}}); r.Verdict != obligations.Unknown {
		t.Errorf("with VWit allowed, got %+v", r)
	}
}

func TestMissingSolver(t *testing.T) {
	pool := newPool(t, filepath.Join(t.TempDir(), "z3"))
	for _, c := range []struct {
		ops     string
		engine  obligations.Engine
		verdict obligations.Verdict
		by      obligations.Engine
	}{
		{"+a +b -a", obligations.Auto, obligations.Linearizable, obligations.Direct},
		{"+a +b -b", obligations.Auto, obligations.NotLinearizable, obligations.Direct},
		{"+a +b +a -a -b", obligations.Auto, obligations.Linearizable, obligations.Search},
		{"+v +v -v -v -v", obligations.Auto, obligations.NotLinearizable, obligations.Direct},
		{"+a +a +b -b", obligations.Auto, obligations.NotLinearizable, obligations.Search},
		{"+a +a -", obligations.Auto, obligations.NotLinearizable, obligations.Direct},
		{mergedAway, obligations.Auto, obligations.Unknown, ""},
		{"+a -a", obligations.SMT, obligations.Unknown, ""},
	} {
		r, err := obligations.Check(t.Context(), sequential(c.ops), obligations.Options{Engine: c.engine, Solver: pool})
		if r.Verdict != c.verdict || r.Engine != c.by || (err != nil) != (c.verdict == obligations.Unknown) || r.Accepted != (c.verdict == obligations.Linearizable) {
			t.Errorf("%s, engine %s: got %+v, %v", c.ops, c.engine, r, err)
		}
	}
}

// A refutation of repeated values names no operations of its own.
func TestRepeatedValuesAreRefutedWithAHint(t *testing.T) {
	for ops, want := range map[string]witness.Kind{"+a +a +b -b": witness.VOrd, "+a +a -": witness.VWit, "+a +a -a -": witness.VWit} {
		for _, engine := range engines {
			r := check(t, sequential(ops), obligations.Options{Engine: engine})
			if r.Verdict != obligations.NotLinearizable || r.Violation.Kind != want || len(r.Violation.Ops) == 0 {
				t.Errorf("%s, engine %s: got %+v, %v", ops, engine, r, r.Violation)
			}
		}
	}
}

func TestBadArgumentsGiveAnError(t *testing.T) {
	backwards := sequential("+a")
	backwards.Ops[0].Return = -1
	for want, c := range map[string]struct {
		h *history.History
		o obligations.Options
	}{
		"before its call": {backwards, obligations.Options{}},
		"no engine":       {sequential("+a"), obligations.Options{Engine: obligations.Search}},
		"cannot allow":    {sequential("+a"), obligations.Options{Allow: []witness.Kind{"vord"}}},
	} {
		r, err := obligations.Check(t.Context(), c.h, c.o)
		if err == nil || !strings.Contains(err.Error(), want) || r.Verdict != obligations.Unknown || r.Accepted {
			t.Errorf("got %+v, %v, want %q", r, err, want)
		}
	}
}
