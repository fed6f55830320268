package program

import (
	"errors"
	"fmt"

	"github.com/qproof/qproof/encode/program/internal/source"
)

// confirmArguments tries out the arguments that were guessed for the constructor of p. A
// wrong guess would be blamed on the queue, so one value must get through it. A slice is
// nil if that works, and otherwise storage for the values.
func confirmArguments(p *Program, d *source.Driver) (*Program, error) {
	trouble := p.passOneValue()
	if trouble == nil {
		return p, nil
	}
	if d.WithStorage != nil {
		d.New, d.Choice = d.WithStorage.New, d.WithStorage.Choice
		if other, err := newProgram(d); err != nil || other.passOneValue() == nil {
			return other, err
		}
	}
	return nil, fmt.Errorf("the arguments in %s are a guess, and the queue does not work with them: %w; give the whole call with --new",
		p.choice.Call, trouble)
}

// passOneValue says what goes wrong with an enqueue and then a dequeue on a new queue.
// Unsupported code, a call that waits and a wrong value say nothing of the arguments.
func (p *Program) passOneValue() error {
	c := p.usualClient()
	if c == nil {
		if _, err := p.newClient(4, maxSetUpSteps, nil); !isUnsupported(err) {
			return err
		}
		return nil
	}
	if c.fork().runAlone(Dequeue, Value{}).succeeds() {
		return errors.New("it does not start empty")
	}
	end, failure := c.runAlone(Enqueue, c.Element(1)), "the first enqueue is refused"
	if end.succeeds() {
		if end, failure = c.runAlone(Dequeue, Value{}), "the first dequeue finds nothing"; end.succeeds() {
			return nil
		}
	}
	switch end.access.Op {
	case Panic:
		return fmt.Errorf("%s at %s", end.access.Message, end.access.Position)
	case Return:
		return errors.New(failure)
	}
	return nil
}
