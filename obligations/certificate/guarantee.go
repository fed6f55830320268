package certificate

import (
	"errors"
	"fmt"

	"github.com/qproof/qproof/obligations/internal/verdict"
)

// errNoEvidence is for a guarantee that is said to hold.
var errNoEvidence = errors.New("that at-least-once holds has no evidence but the counting itself; run check again")

// checkGuarantee checks a result of check --guarantee: its violation, and every other example in it.
func (c *Certificate) checkGuarantee(x *index) error {
	switch x.broker = true; {
	case c.Guarantee != verdict.AtLeastOnce:
		return fmt.Errorf("there is no guarantee %.40q", c.Guarantee)
	case c.Verdict != verdict.Holds && c.Verdict != verdict.Violated:
		return fmt.Errorf("the verdict %.40q certifies nothing about a guarantee", c.Verdict)
	case c.Operations != nil && !couldCount(*c.Operations, x.queues...):
		return fmt.Errorf("the certificate is for %d operations, but the history has %d", *c.Operations, x.operations)
	case (c.Verdict == verdict.Violated) != (c.Violation != nil):
		return fmt.Errorf("the verdict is %s, but it must have a violation just if it is violated", c.Verdict)
	case c.Accepted != nil && *c.Accepted != (c.Verdict == verdict.Holds):
		return fmt.Errorf(`the verdict is %s, and "accepted" says otherwise`, c.Verdict)
	}
	for _, q := range append([]claim{c.claim}, c.Queues...) {
		in := x.queue(q.Queue)
		if q.Queue != nil && in == nil {
			return fmt.Errorf("the history has no queue %.40s", string(q.Queue))
		}
		if err := x.checkExample(q.Violation, in); err != nil {
			return err
		}
		for kind, a := range q.Aspects {
			if a.Example != nil && a.Example.Kind != kind {
				return fmt.Errorf("the aspect %.40q contradicts its example", kind)
			} else if err := x.checkExample(a.Example, in); err != nil {
				return fmt.Errorf("the example of %s: %w", kind, err)
			}
		}
	}
	if c.Verdict == verdict.Holds {
		return errNoEvidence
	}
	return nil
}
