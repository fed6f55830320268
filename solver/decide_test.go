package solver

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"
)

func TestDecide(t *testing.T) {
	const start = "(set-logic QF_LIA)\n(declare-const x Int)\n(assert (< 0 x))\n"
	for _, path := range solvers {
		pool := newPool(t, Config{Path: path})
		for script, want := range map[string]Status{start + "(check-sat)": Sat, start + "(assert (< x 1))(check-sat) ; end": Unsat} {
			if got, err := pool.Decide(t.Context(), script); got != want || err != nil {
				t.Errorf("%s: got %v, %v for %q", path, got, err, script)
			}
		}
		// Z3 goes on after an error, and would answer for the rest.
		if got, err := pool.Decide(t.Context(), start+"(assert y)(assert false)(check-sat)"); got != Unknown || err == nil {
			t.Errorf("%s: got %v, %v for a faulty script", path, got, err)
		}
		if _, err := pool.Decide(t.Context(), start+"(assert false)(check-sat)"); err != nil {
			t.Fatal(err)
		}
		if answer, err := pool.Solve(t.Context(), NewFormula(Boolean)); answer.Status != Sat || err != nil {
			t.Errorf("%s: after a script, got %v, %v", path, answer.Status, err)
		}
	}
}

func TestDecideWithFaultySolvers(t *testing.T) {
	for fault, want := range map[string]string{
		"dies": "segmentation fault", "says unsat\nsat": "unexpected reply", "says (error \"oops\")\nunsat": "oops", "always unsat": "test queries",
	} {
		if got, err := fakePool(t, fault).Decide(t.Context(), "(check-sat)"); got != Unknown || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, %v", fault, got, err)
		}
	}
	if got, err := fakePool(t, "says unknown").Decide(t.Context(), "(check-sat)"); got != Unknown || err != nil {
		t.Errorf("giving up: got %v, %v", got, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(150*time.Millisecond, cancel)
	pool := fakePool(t, "hangs")
	if got, err := pool.Decide(ctx, "(check-sat)"); got != Unknown || !errors.Is(err, context.Canceled) || pool.running() != 0 {
		t.Errorf("hanging: got %v, %v", got, err)
	}
}
