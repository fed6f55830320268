package search

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/history/witness/prefix"
)

// A candidate is a prefix with the pairs that make it.
type candidate struct {
	prefix.Prefix
	cost  int32 // how many pending operations it has spent
	trail *link
}

type link struct {
	pair
	before *link
}

// A stage is the candidates of some size and of the next. No others are under way before those of
// that size are extended.
type stage struct {
	size      int
	now, next []candidate
	pruned    bool // whether any has been dropped for lack of room
}

const (
	narrowest = 8
	widest    = 1 << 16
	stride    = 256 // sizes from one checkpoint to the next
)

// Beam returns a Match that gets o, which is an arrangement of h, through. It keeps only the
// prefixes of each size that have spent the fewest pending operations. Where they all fail, it goes
// back further and further, and keeps more and more, until it is past that place. It calls proceed
// for each prefix, and gives up if that returns false.
func Beam(h *history.History, o *prefix.Order, proceed func() bool) witness.Match {
	b := beam{h: h, order: o, proceed: proceed}
	at := stage{now: []candidate{{Prefix: o.Start()}}}
	var checkpoints []stage
	for width, back, trouble := narrowest, 0, 0; ; {
		if at.size == len(checkpoints)*stride {
			checkpoints = append(checkpoints, stage{at.size, slices.Clone(at.now), slices.Clone(at.next), at.pruned})
		}
		if at.size > trouble+stride {
			width, back = narrowest, 0
		}
		through, stopped := b.extend(&at, width)
		switch {
		case through != nil:
			return through.match(h)
		case stopped:
			return nil
		case len(at.now)+len(at.next) > 0:
		case !at.pruned || width == widest && back >= len(checkpoints):
			return nil
		default:
			width, back, trouble = min(2*width, widest), 2*back+1, max(trouble, at.size)
			checkpoints = checkpoints[:max(len(checkpoints)-back, 1)]
			last := checkpoints[len(checkpoints)-1]
			at = stage{last.size, slices.Clone(last.now), slices.Clone(last.next), last.pruned}
		}
	}
}

type beam struct {
	h       *history.History
	order   *prefix.Order
	proceed func() bool

	moves []prefix.Move
	spare []candidate
	kept  map[prefix.Used]int // the first place of each among the candidates being extended
}

// extend takes a stage to the next size, unless a candidate is through.
func (b *beam) extend(at *stage, width int) (through *candidate, stopped bool) {
	after := b.spare[:0]
	for _, c := range b.best(at, width) {
		if due, _ := b.order.Due(&c.Prefix); due == prefix.None {
			return new(c), false
		} else if !b.proceed() {
			return nil, true
		}
		b.moves = b.order.Moves(b.moves[:0], &c.Prefix)
		for _, m := range b.moves {
			made := candidate{m.Prefix, c.cost, &link{pair{m.Enq, m.Deq}, c.trail}}
			if m.Size() == at.size+1 {
				made.cost++
				at.next = append(at.next, made)
			} else {
				after = append(after, made)
			}
		}
	}
	at.size, at.now, at.next, b.spare = at.size+1, at.next, after, at.now
	return nil, false
}

// best returns up to so many of the cheapest candidates of a stage, without those that another covers.
func (b *beam) best(at *stage, width int) []candidate {
	if len(at.now) < 2 {
		return at.now
	}
	slices.SortFunc(at.now, func(a, b candidate) int {
		return cmp.Or(int(a.cost-b.cost), int(b.Served-a.Served), cmp.Compare(a.LastCall, b.LastCall))
	})
	best := at.now[:0]
	b.kept = nil
	if width > 4*narrowest {
		b.kept = make(map[prefix.Used]int, min(width, len(at.now)))
	}
	for _, c := range at.now {
		if b.isCovered(&c, best) {
			continue
		} else if len(best) == width {
			at.pruned = true
			break
		}
		best = append(best, c)
	}
	return best
}

// isCovered reports whether one of best is as good as c. In a wide beam it looks only at the first
// with the same operations.
func (b *beam) isCovered(c *candidate, best []candidate) bool {
	if b.kept != nil {
		first, known := b.kept[c.Used]
		if !known {
			b.kept[c.Used] = len(best)
		}
		return known && best[first].Covers(&c.Prefix)
	}
	for n := range best {
		if best[n].Used == c.Used && best[n].Covers(&c.Prefix) {
			return true
		}
	}
	return false
}

func (c *candidate) match(h *history.History) witness.Match {
	m := witness.NewMatch(h)
	for l := c.trail; l != nil; l = l.before {
		m[l.deq] = l.enq
	}
	return m
}
