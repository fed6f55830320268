package prefix

import (
	"encoding/binary"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
)

// A side is the completed enqueues, or the dequeues that took a value, in order of return. A
// position is a place in that order.
type side struct {
	ops    []entry   // by position, with one more at the end that is never called
	copies [][]int32 // by value: its positions
}

type entry struct {
	call, ret int64
	soonest   int64 // the first call of this and the later copies of its value
	index     history.Index
	value     history.Value
}

func newSide(h *history.History, ops []history.Index) side {
	s := side{make([]entry, len(ops)+1), make([][]int32, h.Values.Len())}
	for at, i := range h.ByReturn(ops) {
		op := &h.Ops[i]
		s.ops[at], s.copies[op.Value] = entry{op.Call, op.Return, op.Call, i, op.Value}, append(s.copies[op.Value], int32(at))
	}
	for _, copies := range s.copies {
		for n := len(copies) - 2; n >= 0; n-- {
			s.ops[copies[n]].soonest = min(s.ops[copies[n]].call, s.ops[copies[n+1]].soonest)
		}
	}
	s.ops[len(ops)] = entry{call: history.Never, ret: history.Never, index: None}
	return s
}

// likelyOrder sorts the dequeues of drains as the enqueues of s would come out. Those all return at
// once, so any order is right, but in a bad one the sets of used positions grow large.
func (s *side) likelyOrder(h *history.History, deqs []history.Index) []history.Index {
	if !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Drain }) {
		return deqs
	}
	source, taken := make([]int64, len(h.Ops)), make([]int, len(s.copies))
	for _, d := range h.ByReturn(deqs) {
		if v := h.Ops[d].Value; taken[v] < len(s.copies[v]) {
			source[d], taken[v] = int64(s.copies[v][taken[v]]), taken[v]+1
		}
	}
	return history.SortBy(deqs, func(d history.Index) int64 { return source[d] })
}

// partner returns the position of the unused copy of v that returns first among those called by
// limit, or pending if there is none. best says that no unused copy at all returns sooner.
func (s *side) partner(used set, v history.Value, limit int64) (at int32, best bool) {
	from, _ := slices.BinarySearch(s.copies[v], used.first)
	best = true
	for _, at := range s.copies[v][from:] {
		switch {
		case s.ops[at].soonest > limit:
			return pending, false
		case used.has(at):
		case s.ops[at].call <= limit:
			return at, best
		default:
			best = false
		}
	}
	return pending, false
}

// pending stands for the position of a pending operation.
const pending int32 = -1

// A set of positions has all those before first, and a few beyond it. Those are in rising order,
// as four bytes each, so that sets can be compared.
type set struct {
	first  int32
	beyond string
}

func (s set) at(n int) int32 { return int32(binary.BigEndian.Uint32([]byte(s.beyond[n : n+4]))) }

// place returns where a position is in beyond, or where it would go.
func (s set) place(position int32) int {
	return 4 * sort.Search(len(s.beyond)/4, func(n int) bool { return s.at(4*n) >= position })
}

func (s set) has(position int32) bool {
	n := s.place(position)
	return position < s.first || n < len(s.beyond) && s.at(n) == position
}

func (s set) with(position int32) set {
	if position != s.first {
		var encoded [4]byte
		binary.BigEndian.PutUint32(encoded[:], uint32(position))
		n := s.place(position)
		return set{s.first, s.beyond[:n] + string(encoded[:]) + s.beyond[n:]}
	}
	for s.first++; s.beyond != "" && s.at(0) == s.first; s.first++ {
		s.beyond = s.beyond[4:]
	}
	return s
}

func (s set) size() int { return int(s.first) + len(s.beyond)/4 }
