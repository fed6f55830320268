package witness

import (
	"fmt"

	"github.com/qproof/qproof/history"
)

// CheckLinearization checks order against the definition of linearizability,
// with none of the paper's theory: it holds every completed operation once,
// respects real time, and is a legal run of a queue. It returns the Match that
// the run makes.
func CheckLinearization(h *history.History, order []history.Index) (Match, error) {
	listed := make([]bool, len(h.Ops))
	latest := Unused // the operation called last so far
	for n, i := range order {
		switch {
		case !has(h, i):
			return nil, fmt.Errorf("not a linearization: entry %d is no operation of the history", n)
		case listed[i]:
			return nil, broken(h, "not a linearization: it lists %s twice", i)
		case latest == Unused || h.Ops[latest].Call < h.Ops[i].Call:
			latest = i
		case h.Ops[i].Precedes(h.Ops[latest]):
			return nil, broken(h, "not a linearization: it puts %s before %s, against real time", latest, i)
		}
		listed[i] = true
	}
	for i, op := range h.Ops {
		if !listed[i] && !op.Pending {
			return nil, broken(h, "not a linearization: it leaves out %s", history.Index(i))
		}
	}
	return SequentialWitness(h, order)
}

// SequentialWitness returns the sequential witness of a behaviour, which is
// distinct operations of h run one after another. A behaviour has one exactly
// when it is legal, and then only one: the k-th dequeue to take a value takes
// the k-th enqueue.
func SequentialWitness(h *history.History, behaviour []history.Index) (Match, error) {
	m := NewMatch(h)
	var queue []history.Index
	for _, i := range behaviour {
		switch op := h.Ops[i]; {
		case op.Kind == history.Enq:
			queue = append(queue, i)
		case len(queue) == 0 && op.Took():
			return nil, broken(h, "not a legal run: the queue is empty at %s", i)
		case len(queue) == 0:
			m[i] = Bottom
		case !op.Pending && op.Value != h.Ops[queue[0]].Value:
			return nil, broken(h, "not a legal run: at %s the head of the queue is from %s", i, queue[0])
		default:
			m[i], queue = queue[0], queue[1:]
		}
	}
	return m, nil
}

// Agree checks that order is a linearization whose run makes the Match m.
func Agree(h *history.History, m Match, order []history.Index) error {
	if err := Safe(h, m); err != nil {
		return err
	}
	run, err := CheckLinearization(h, order)
	if err != nil {
		return err
	}
	for d := range run {
		if run[d] != m[d] {
			return broken(h, "the Match and the linearization disagree on what %s takes", history.Index(d))
		}
	}
	return nil
}
