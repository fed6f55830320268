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
	return nil, fmt.Errorf("no value gets through the queue from %s, whose arguments are a guess: %w; give the whole call with --new",
		p.choice.Call, trouble)
}

// passOneValue says what goes wrong with an enqueue and then a dequeue on a new queue.
// Unsupported code, and an enqueue that waits for a dequeue, say nothing of the arguments.
func (p *Program) passOneValue() error {
	c := p.usualClient()
	if c == nil {
		if _, err := p.newClient(4, maxSetUpSteps, nil); !isUnsupported(err) {
			return err
		}
		return nil
	}
	v := c.Element(1)
	end, failure := c.runAlone(Enqueue, v), "the first enqueue is refused"
	if end.succeeds() {
		if end, failure = c.runAlone(Dequeue, Value{}), "the first dequeue does not return it"; end.succeeds() && c.Text(end.access.Result) == c.Text(v) {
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
