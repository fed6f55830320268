// Package oracle judges small histories straight from the definitions, for
// tests and cross-checks. It shares no code with the checkers that it is compared with.
package oracle

import (
	"encoding/binary"
	"slices"

	"github.com/qproof/qproof/history"
)

// BruteForce reports whether h is linearizable: whether its completed
// operations, with any of its pending ones, have an order that respects real
// time and that a plain queue could have run.
func BruteForce(h *history.History) bool { return linearizable(h.Ops) }

func linearizable(ops []history.Op) bool {
	s := search{ops: ops, placed: make([]byte, len(ops)), visited: map[string]bool{}}
	return s.extend(nil)
}

type search struct {
	ops     []history.Op
	placed  []byte // 1 for each operation in the order so far
	visited map[string]bool
}

// extend reports whether the order so far, which left queue, can be finished.
func (s *search) extend(queue []history.Value) bool {
	if s.finished() {
		return true
	}
	key := s.key(queue)
	if s.visited[key] {
		return false
	}
	s.visited[key] = true
	for i, op := range s.ops {
		if s.placed[i] == 1 || s.waits(op) {
			continue
		}
		if after, ok := apply(queue, op); ok {
			s.placed[i] = 1
			if s.extend(after) {
				return true
			}
			s.placed[i] = 0
		}
	}
	return false
}

// finished reports whether only pending operations are left, to be dropped.
func (s *search) finished() bool {
	for i, op := range s.ops {
		if s.placed[i] == 0 && !op.Pending {
			return false
		}
	}
	return true
}

// waits reports whether an operation that is not yet placed precedes op.
func (s *search) waits(op history.Op) bool {
	for i, other := range s.ops {
		if s.placed[i] == 0 && other.Precedes(op) {
			return true
		}
	}
	return false
}

func (s *search) key(queue []history.Value) string {
	key := slices.Clone(s.placed)
	for _, v := range queue {
		key = binary.AppendUvarint(key, uint64(v))
	}
	return string(key)
}

// apply runs op on a plain queue and reports whether the result is op's.
func apply(queue []history.Value, op history.Op) ([]history.Value, bool) {
	switch {
	case op.Kind == history.Enq:
		return append(slices.Clip(queue), op.Value), true
	case len(queue) == 0:
		return queue, op.Pending || op.Empty()
	}
	return queue[1:], op.Pending || op.Value == queue[0]
}
