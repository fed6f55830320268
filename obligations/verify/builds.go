package verify

import (
	"context"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// everyBuild verifies each program that the compiler may make of the source. A violation
// in any of them is the verdict, and a pass needs them all.
func everyBuild(ctx context.Context, p *program.Program, o Options) (Result, error) {
	r, err := oneBuild(ctx, p, o)
	if err != nil || r.Verdict == Violated {
		return withHints(ctx, p, o, r), err
	}
	for build, err := range p.OtherBuilds(ctx) {
		if err != nil {
			return notLoaded(ctx, err)
		}
		other, err := oneBuild(ctx, build, o)
		if err != nil || other.Verdict == Violated {
			return withHints(ctx, build, o, other), err
		}
		if r = weaker(r, other); ctx.Err() != nil && r.Verdict == Unknown {
			r.Bounds.Cleared = 0 // a build may be left that was not tried at all
			break
		}
	}
	return r, nil
}

// weaker returns what holds of two builds, neither of which is violated.
func weaker(a, b Result) Result {
	if a.Verdict == Verified && b.Verdict == Verified && !sameCoverage(a, b) {
		b.Verdict, b.Reason = Unknown, "the pass covers other values or capacities"
	}
	if a.Verdict == Verified && (b.Verdict == Unknown || len(b.Races) > len(a.Races)) {
		a, b = b, a
	}
	if a.Verdict == Verified {
		a.Build = ""
	}
	a.Bounds.Cleared = min(a.Bounds.Cleared, b.Bounds.Cleared)
	return a
}

// sameCoverage reports whether two passes have the same verdict line, races aside.
func sameCoverage(a, b Result) bool {
	a.Races, b.Races = nil, nil
	return a.headline(false) == b.headline(false)
}

// orderOps bounds the runs in which a pass is checked again in the other order. That
// only decides a warning, so it may not cost as much as the pass.
const orderOps = 3

// decisiveOrder returns the reorderings of p if evaluating from left to right gives
// another verdict than r.
func decisiveOrder(ctx context.Context, p *program.Program, o Options, r Result) []program.Reordering {
	sure := slices.DeleteFunc(p.Reorderings(), func(at program.Reordering) bool { return !at.Sure })
	if len(sure) == 0 || r.Verdict == Unknown || r.Build != "" {
		return nil
	}
	if o.Ops = min(o.Ops, orderOps); r.Counterexample != nil {
		o.Ops = r.Counterexample.Ops
		if r.Queue.TakesCapacity {
			o.Capacity, o.ZeroCapacity = r.Counterexample.Capacity, r.Counterexample.Capacity == 0
		}
	}
	plain, err := p.ReadsFirst(ctx)
	if err != nil {
		return nil
	}
	other, err := oneBuild(ctx, plain, o)
	if err != nil || other.Verdict == Unknown || other.Verdict == r.Verdict {
		return nil
	}
	return sure
}

// orderWarning says that the verdict would not be the same in the other order.
func orderWarning(all []program.Reordering) string {
	first := all[0]
	text := fmt.Sprintf("the verdict rests on an order of evaluation that Go does not promise: at %s the compiler evaluates %s after %s",
		first.Position, first.Read, first.Call)
	if len(all) > 1 {
		text += ", and it reorders " + prose.Plural(len(all)-1, "other read")
	}
	return text + "; assign the operand to a variable first"
}
