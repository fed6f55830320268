package witness

import (
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/model"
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
	return replay(h, model.Queue(), behaviour)
}

// replay runs a behaviour on the model, and returns what each operation found.
func replay(h *history.History, collection model.Model, behaviour []history.Index) (Match, error) {
	m := NewMatch(h)
	var state model.State
	for _, i := range behaviour {
		switch step := collection.Step(h, state, i); {
		case step.Legal:
			m[i], state = step.Found, step.Next
		case step.Found == model.Empty:
			return nil, broken(h, "not a legal run: the "+collection.Name+" is empty at %s", i)
		case step.Found == model.Unread:
			return nil, broken(h, "not a legal run: the "+collection.Name+" does not allow %s", i)
		default:
			return nil, broken(h, "not a legal run: at %s the head of the "+collection.Name+" is from %s", i, step.Found)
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
