package prefix

import "slices"

// An Outcome is how [Order.Exhaust] ended.
type Outcome uint8

// The outcomes.
const (
	GaveUp   Outcome = iota // it was stopped, or the prefixes were too many
	Refuted                 // no prefix gets through
	Possible                // one gets through
	Loosened                // one gets through, but perhaps only because it was merged
)

// mostOfOneSize bounds the memory, at a few hundred megabytes.
const mostOfOneSize = 300_000

// Exhaust extends every prefix in turn, by size, until one is through or none is left. It shows
// each to visit first, and gives up if that returns false.
func (o *Order) Exhaust(visit func(*Prefix) bool) Outcome {
	// A move uses one completed operation or two, so three sizes are under way at a time.
	var sizes [3]level
	var moves []Move
	exact := true
	sizes[0].add(new(o.Start()))
	for size := 0; len(sizes[0].all)+len(sizes[1].all)+len(sizes[2].all) > 0; size++ {
		now := &sizes[size%3]
		for n := range now.all {
			p := &now.all[n]
			switch due, _ := o.Due(p); {
			case len(now.all) > mostOfOneSize || !visit(p):
				return GaveUp
			case due == None && exact:
				return Possible
			case due == None:
				return Loosened
			}
			moves = o.Moves(moves[:0], p)
			for k := range moves {
				exact = sizes[moves[k].Size()%3].add(&moves[k].Prefix) && exact
			}
		}
		now.all, now.places = now.all[:0], nil
	}
	return Refuted
}

// A level is the prefixes of one size, with one for each set of completed operations.
type level struct {
	all    []Prefix
	places map[Used]int // nil while they are few
}

// add merges p into the level. It reports whether the result is a prefix that was added.
func (l *level) add(p *Prefix) (exact bool) {
	const few = 12
	if len(l.all) < few {
		for n := range l.all {
			if l.all[n].Used == p.Used {
				return l.all[n].merge(p)
			}
		}
	} else {
		if l.places == nil {
			l.places = make(map[Used]int, min(cap(l.all), 16*few))
			for n := range l.all {
				l.places[l.all[n].Used] = n
			}
		}
		if n, known := l.places[p.Used]; known {
			return l.all[n].merge(p)
		}
		l.places[p.Used] = len(l.all)
	}
	l.all = append(l.all, *p)
	return true
}

// Covers reports whether p has done as well as other in every count.
func (p *Prefix) Covers(other *Prefix) bool {
	if &p.Spent[0] != &other.Spent[0] {
		for list, n := range p.Spent {
			if n > other.Spent[list] {
				return false
			}
		}
	}
	return p.Served >= other.Served && p.LastCall <= other.LastCall
}

// merge gives p the best of each count, and reports whether one of the two had them all.
func (p *Prefix) merge(other *Prefix) (exact bool) {
	if p.Covers(other) {
		return true
	} else if other.Covers(p) {
		*p = *other
		return true
	}
	p.Served, p.LastCall, p.Spent = max(p.Served, other.Served), min(p.LastCall, other.LastCall), slices.Clone(p.Spent)
	for list, n := range other.Spent {
		p.Spent[list] = min(p.Spent[list], n)
	}
	return false
}
