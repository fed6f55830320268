package oracle

import (
	"encoding/binary"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/model"
)

// BruteForce reports whether h is linearizable: whether its completed
// operations, with any of its pending ones, have an order that respects real
// time and that a plain queue could have run.
func BruteForce(h *history.History) bool { return linearizable(h.Ops) }

func linearizable(ops []history.Op) bool {
	s := search{h: &history.History{Ops: ops}, model: model.Queue(), placed: make([]byte, len(ops)), visited: map[string]bool{}}
	return s.extend(nil)
}

type search struct {
	h       *history.History
	model   model.Model
	placed  []byte // 1 for each operation in the order so far
	visited map[string]bool
}

// extend reports whether the order so far, which left state, can be finished.
func (s *search) extend(state model.State) bool {
	if s.finished() {
		return true
	}
	key := s.key(state)
	if s.visited[key] {
		return false
	}
	s.visited[key] = true
	for i, op := range s.h.Ops {
		if s.placed[i] == 1 || s.waits(op) {
			continue
		}
		if step := s.model.Step(s.h, slices.Clone(state), history.Index(i)); step.Legal {
			s.placed[i] = 1
			if s.extend(step.Next) {
				return true
			}
			s.placed[i] = 0
		}
	}
	return false
}

// finished reports whether only pending operations are left, to be dropped.
func (s *search) finished() bool {
	for i, op := range s.h.Ops {
		if s.placed[i] == 0 && !op.Pending {
			return false
		}
	}
	return true
}

// waits reports whether an operation that is not yet placed precedes op.
func (s *search) waits(op history.Op) bool {
	for i, other := range s.h.Ops {
		if s.placed[i] == 0 && other.Precedes(op) {
			return true
		}
	}
	return false
}

func (s *search) key(state model.State) string {
	key := slices.Clone(s.placed)
	for _, i := range state {
		key = binary.AppendUvarint(key, uint64(s.h.Ops[i].Value))
	}
	return string(key)
}
