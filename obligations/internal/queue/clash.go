package queue

import (
	"context"
	"slices"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/history/witness/prefix"
	"github.com/qproof/qproof/obligations/internal/claim"
)

// An impasse is the furthest that any prefix gets: the latest dequeue that is due, with some of the
// prefixes that it stops.
type impasse struct {
	dequeue  history.Index
	returns  int64
	prefixes []prefix.Prefix
	visited  int // prefixes in all
}

func (i *impasse) note(o *prefix.Order, p *prefix.Prefix) {
	const enough = 64
	i.visited++
	due, returns := o.Due(p)
	if i.visited == 1 || returns > i.returns || returns == i.returns && due > i.dequeue {
		i.dequeue, i.returns, i.prefixes = due, returns, i.prefixes[:0]
	}
	if due == i.dequeue && len(i.prefixes) < enough {
		i.prefixes = append(i.prefixes, *p)
	}
}

// clash returns a few operations that show where a refutation lies, and what is known of them.
func (c *checker) clash(ctx context.Context, found *outcome, kind witness.Kind) (ops []history.Index, clash *claim.Clash) {
	switch t := found.contest; {
	case found.engine == claim.Direct:
		clash = &claim.Clash{Dequeue: found.backlog.Dequeue}
		if kind == witness.VOrd {
			ops = append(ops, found.backlog.Enqueue)
			clash.Behind = &found.backlog.Enqueue
		}
	case found.engine == claim.Search:
		ops, clash = t.explain(ctx)
	case t.place != nil:
		clash = &claim.Clash{Dequeue: t.place.Dequeue, Guessed: true}
	default:
		clash = &claim.Clash{Dequeue: t.impasse.dequeue, Guessed: true}
	}
	ops = append(ops, clash.Dequeue)
	if kind == witness.VWit && !c.h.Ops[clash.Dequeue].Empty() {
		ops = append(ops, c.nearestEmpty(c.h.Ops[clash.Dequeue].Return))
	}
	slices.Sort(ops)
	return slices.Compact(ops), clash
}

// nearestEmpty returns the last empty dequeue that is called by some time, or else the first of all.
func (c *checker) nearestEmpty(by int64) history.Index {
	empties := c.h.ByCall(c.h.Select(history.Op.Empty))
	later := slices.IndexFunc(empties, func(d history.Index) bool { return c.h.Ops[d].Call > by })
	if later < 0 {
		later = len(empties)
	}
	return empties[max(later-1, 0)]
}

// explain says what could be at the head at the impasse. It returns an enqueue of a few of those
// values, and the one that the dequeue wanted.
func (t *contest) explain(ctx context.Context) (ops []history.Index, clash *claim.Clash) {
	const mostShown = 6
	h, wanted := t.h, prefix.None
	clash = &claim.Clash{Dequeue: t.impasse.dequeue}
	value := h.Ops[clash.Dequeue].Value
	for n := range t.impasse.prefixes {
		heads, ofValue := t.order.Heads(&t.impasse.prefixes[n], value)
		for _, e := range heads {
			if v := h.Ops[e].Value; v != value && !slices.Contains(clash.Could, v) {
				clash.Could, ops = append(clash.Could, v), append(ops, e)
			}
		}
		if n == 0 {
			wanted = ofValue
		}
	}
	if ops = ops[:min(len(ops), mostShown)]; wanted != prefix.None {
		ops = append(ops, wanted)
	}
	if value != history.Null {
		clash.Heads = t.onlyHeads(ctx, clash.Dequeue)
	}
	return ops, clash
}

// onlyHeads tries every other value as the result of dequeue d, if that is quick, and returns those
// with which some prefix gets past it.
func (t *contest) onlyHeads(ctx context.Context, d history.Index) (heads []history.Value) {
	const mostSteps = 300_000
	if (t.impasse.visited+len(t.h.Ops))*t.h.Values.Len() > mostSteps {
		return nil
	}
	changed, left := *t.h, 2*mostSteps
	changed.Ops = slices.Clone(t.h.Ops)
	for v := history.Value(1); int(v) < t.h.Values.Len(); v++ {
		if changed.Ops[d].Value = v; v == t.h.Ops[d].Value {
			continue
		}
		order := prefix.NewOrder(&changed, t.level == encode.Witness)
		if order.Exhaust(func(p *prefix.Prefix) bool {
			_, returns := order.Due(p)
			left--
			return returns <= t.impasse.returns && left > 0
		}) != prefix.Refuted {
			heads = append(heads, v)
		}
		if left <= 0 || ctx.Err() != nil {
			return nil
		}
	}
	return heads
}
