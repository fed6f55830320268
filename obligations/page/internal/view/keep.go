package view

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
)

// Distances are counted in calls, since times may be wildly uneven.
const (
	stretch      = 128  // calls that are kept round a point of interest
	sampleLength = 512  // calls in a sample of the run
	firstCulprit = 1000 // how many operations of a violation go before all else
	notesAtOnce  = 16
)

// An interest is one reason to keep things. It has so many steps, each of which
// packs a little more.
type interest struct {
	steps int
	step  func(n int)
}

// keep gives p the operations and notes of r, the most important first, until p is full.
// After the violation the interests take turns, so that none can crowd out the others.
func keep(r *run, slowest []history.Index, p *packer) {
	// However long a covering is, its empty dequeue must be there.
	culprits := slices.Clone(r.culprits)
	if n := slices.IndexFunc(culprits, func(i history.Index) bool { return r.Ops[i].Empty() }); n > 0 {
		culprits[0], culprits[n] = culprits[n], culprits[0]
	}
	var ends []int
	for _, i := range culprits[:min(len(culprits), firstCulprit)] {
		p.addOp(i)
		if ends = append(ends, int(r.place[i])); !r.Ops[i].Pending {
			ends = append(ends, r.placeAt(r.Ops[i].Return))
		}
	}
	calls := func(from, to int) {
		for n := max(from, 0); n < min(to, len(r.byCall)); n++ {
			p.addOp(r.byCall[n])
		}
	}
	round := func(place int) { calls(place-stretch/2, place+stretch/2) }
	themselves := func(ops []history.Index) interest {
		return spread(len(ops), stretch, func(n int) { p.addOp(ops[n]) })
	}
	surroundings := func(ops []history.Index) interest {
		return spread(len(ops), 1, func(n int) { round(int(r.place[ops[n]])) })
	}

	// Rings widen round each end of the violation's operations.
	const rings, ringWidth = 64, stretch / 4
	interests := []interest{{rings * len(ends), func(n int) {
		end, reach := ends[n%len(ends)], n/len(ends)*ringWidth
		calls(end-reach-ringWidth, end-reach)
		calls(end+reach, end+reach+ringWidth)
	}}}
	interests = append(interests,
		spread(len(r.Notes), notesAtOnce, p.addNote),
		spread(len(r.Notes), 1, func(n int) { round(r.placeAt(r.Notes[n].Time)) }),
		themselves(culprits))
	for _, m := range r.marks {
		interests = append(interests, themselves(m.ops), surroundings(m.ops))
	}
	interests = append(interests, surroundings(slowest),
		interest{1, func(int) { round(len(r.byCall)) }}, // the end, where the queue is seen empty
		spread((len(r.byCall)+sampleLength-1)/sampleLength, 1, func(n int) { calls(n*sampleLength, (n+1)*sampleLength) }))

	for turn := 0; len(interests) > 0 && !p.full(); turn++ {
		interests = slices.DeleteFunc(interests, func(i interest) bool { return i.steps <= turn })
		for _, i := range interests {
			i.step(turn)
		}
	}
}

// spread is the interest that visits 0 to n-1, some at each step, in an order of which
// every prefix is spread evenly: the first, the middle, the quarters, and so on.
func spread(n, atOnce int, visit func(int)) interest {
	if n == 0 {
		return interest{}
	}
	groups := (n + atOnce - 1) / atOnce
	width := bits.Len(uint(groups - 1))
	next := uint(0)
	return interest{groups, func(int) {
		group := groups
		for ; group >= groups; next++ {
			group = int(bits.Reverse(next) >> (bits.UintSize - width))
		}
		for k := group * atOnce; k < min(n, (group+1)*atOnce); k++ {
			visit(k)
		}
	}}
}

// placeAt returns how many operations are called before time t.
func (r *run) placeAt(t int64) int {
	return sort.Search(len(r.byCall), func(n int) bool { return r.Ops[r.byCall[n]].Call >= t })
}
