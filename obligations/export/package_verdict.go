package export

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/verify"
)

// faults are the obligations whose failure is a violation, in order of precedence.
var faults = []verify.Name{verify.VFresh, verify.VRepet, verify.VOrd, verify.VWit, verify.Panic}

// A grid holds the reply for each obligation of each size, with one for each mix.
type grid map[cell][]reply

type cell struct {
	ops  int
	name verify.Name
}

// newGrid demands every obligation of every mix, so that a manifest that has lost
// an entry cannot pass.
func newGrid(m *manifest, replies []reply) (grid, error) {
	if m.Bounds == nil || m.Bounds.Ops < 1 {
		return nil, errors.New("the manifest has no bounds")
	}
	g := grid{}
	for _, r := range replies {
		if _, ok := runs[verify.Name(r.Obligation)]; !ok || r.Mix == nil {
			return nil, fmt.Errorf("%s: the manifest gives it no mix, or no obligation of a package", r.File)
		}
		at := cell{r.Mix.size(), verify.Name(r.Obligation)}
		g[at] = append(g[at], r)
	}
	for ops := 1; ops <= m.Bounds.Ops; ops++ {
		for name := range runs {
			if !m.hasEveryMix(ops, g[cell{ops, name}]) {
				return nil, fmt.Errorf("the manifest lacks a script for %s", prose.Plural(ops, "operation"))
			}
		}
	}
	return g, nil
}

// hasEveryMix reports whether the replies cover each mix of a size, for each capacity
// that the bounds claim.
func (m *manifest) hasEveryMix(ops int, replies []reply) bool {
	claimed := []program.Capacity{{Value: m.Bounds.Capacity}}
	for _, n := range m.Bounds.Capacities {
		claimed = append(claimed, program.Capacity{Value: n, Repeats: slices.Contains(m.Repeats, n)})
	}
	for _, p := range m.Bounds.Partly {
		claimed = append(claimed, program.Capacity{Value: p.Capacity, Repeats: slices.Contains(m.Repeats, p.Capacity), Ops: p.Ops, Enqueues: p.Enqueues})
	}
	for _, c := range claimed {
		for dequeues := range ops + 1 {
			answers := func(r reply) bool { return r.Mix.Dequeues == dequeues && m.capacityOf(r) == c.Value }
			if c.Needs(ops-dequeues, dequeues) && !slices.ContainsFunc(replies, answers) {
				return false
			}
		}
	}
	return true
}

func (m *manifest) capacityOf(r reply) int { return *cmp.Or(r.Capacity, &m.Bounds.Capacity) }

// fault returns the violation of a size with the largest capacity, and then of the
// first kind.
func (g grid) fault(m *manifest, ops int) (worst reply, found bool) {
	for _, name := range faults {
		for _, r := range g[cell{ops, name}] {
			if r.answer == sat && (!found || m.capacityOf(r) > m.capacityOf(worst)) {
				worst, found = r, true
			}
		}
	}
	return worst, found
}

// found returns the first mix of a size for which the answer is sat.
func (g grid) found(ops int, name verify.Name) (reply, bool) {
	replies := g[cell{ops, name}]
	if n := slices.IndexFunc(replies, func(r reply) bool { return r.answer == sat }); n >= 0 {
		return replies[n], true
	}
	return reply{}, false
}

// every reports whether holds is true of all replies for the names, up to a size.
func (g grid) every(most int, holds func(reply) bool, names ...verify.Name) bool {
	for ops := 1; ops <= most; ops++ {
		for _, name := range names {
			if slices.ContainsFunc(g[cell{ops, name}], func(r reply) bool { return !holds(r) }) {
				return false
			}
		}
	}
	return true
}

// concludePackage follows verify: the smallest fault wins, and a pass needs every
// mix cleared and some run that does something.
func concludePackage(m *manifest, replies []reply, r *Result) error {
	g, err := newGrid(m, replies)
	if err != nil {
		return err
	}
	most := m.Bounds.Ops
	for ops := 1; ops <= most; ops++ {
		if reply, ok := g.found(ops, verify.Unsupported); ok {
			return fmt.Errorf("%s: a run reaches code that is not supported; qproof verify says where", reply)
		}
		if reply, ok := g.fault(m, ops); ok {
			r.Verdict, r.Violation = Violated, newViolation([]string{reply.Obligation}, []string{reply.String()})
			r.Violation.Ops, r.Violation.Capacity = ops, reply.Capacity
			return nil
		}
	}
	isUnsat := func(r reply) bool { return r.answer == unsat }
	idle := func(r reply) bool { return r.Capacity != nil || most > 1 && min(r.Mix.Enqueues, r.Mix.Dequeues) == 0 }
	switch {
	case len(m.Gaps) > 0:
		r.Reason = m.Gaps[0]
	case g.every(most, func(r reply) bool { return idle(r) || isUnsat(r) }, verify.NonVacuity):
		r.Reason = "no run completes and passes a value through the queue, so finding no violation means nothing"
	case g.every(most, func(r reply) bool { return idle(r) || r.answer != sat }, verify.NonVacuity):
	case g.every(most, isUnsat, append(slices.Clone(faults), verify.Unwinding, verify.Unsupported)...):
		r.Verdict, r.MayRace = Verified, !g.every(most, isUnsat, verify.RaceFreedom)
	}
	return nil
}
