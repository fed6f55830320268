package obligations_test

import (
	"context"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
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

func TestUnknownSaysWhereTheSearchWasStuck(t *testing.T) {
	pool := solver.NewPool(solver.Config{Memory: 1 << 20})
	defer pool.Close()
	for ops, want := range map[string]string{"+a +a -a +b -b -a": "op 4", "+a -a +a - -a": "op 3"} {
		r := check(t, sequential(ops), obligations.Options{Solver: pool})
		if r.Verdict != obligations.Unknown || !strings.HasSuffix(r.Reason, "gets past the dequeue at "+want) {
			t.Errorf("%s: got %+v, want %s", ops, r, want)
		}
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
		{"+a +a +b -b", obligations.Auto, obligations.Unknown, ""},
		{"+a +a -", obligations.Auto, obligations.Unknown, ""},
		{"+a -a", obligations.SMT, obligations.Unknown, ""},
	} {
		r, err := obligations.Check(t.Context(), sequential(c.ops), obligations.Options{Engine: c.engine, Solver: pool})
		if r.Verdict != c.verdict || r.Engine != c.by || (err != nil) != (c.verdict == obligations.Unknown) || r.Accepted != (c.verdict == obligations.Linearizable) {
			t.Errorf("%s, engine %s: got %+v, %v", c.ops, c.engine, r, err)
		}
	}
}

// The solver's refutation of repeated values names no operations of its own.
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
