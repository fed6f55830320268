package certificate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/obligations/internal/verdict"
)

// Validate checks c against the queues of one file, as quickly as [witness.CheckViolation]
// allows. If a Result is Valid, the history has the verdict that c claims. The error is for
// a history that is not well-formed.
func (c *Certificate) Validate(queues []*history.History) (Result, error) {
	x, err := newIndex(queues)
	if err != nil {
		return Result{Verdict: Invalid, Reason: err.Error()}, err
	}
	r := Result{Verdict: Valid, Claim: c.Verdict}
	if c.Violation != nil {
		r.Kind = c.Violation.Kind
	}
	if err := c.check(x); errors.Is(err, witness.ErrRepeatedValues) {
		r.Verdict, r.Reason = NoShortCertificate, fmt.Sprintf("values repeat, so %s is a claim about every Match, and the trusted core can neither confirm nor reject it; "+
			"qproof obligations exports it for another solver to re-check", r.Kind)
	} else if errors.Is(err, errAssumed) || errors.Is(err, errNoEvidence) {
		r.Verdict, r.Reason = NoShortCertificate, err.Error()
	} else if err != nil {
		r.Verdict, r.Reason = Invalid, err.Error()
	}
	return r, nil
}

func (c *Certificate) check(x *index) error {
	switch {
	case c.malformed != nil:
		return fmt.Errorf("not a certificate: %w", c.malformed)
	case c.Version != jsonout.Version:
		return fmt.Errorf(`not a certificate: it lacks "version":%d`, jsonout.Version)
	case c.Guarantee != "":
		return c.checkGuarantee(x)
	case slices.ContainsFunc(x.queues, func(h *history.History) bool { return h.OnlyQueue() != nil }):
		return errors.New(`the history has acks or nacks, but the certificate names no "guarantee"`)
	case c.Verdict != verdict.Linearizable && c.Verdict != verdict.NotLinearizable:
		return fmt.Errorf("the verdict %.40q certifies nothing about a history", c.Verdict)
	case c.Operations != nil && !couldCount(*c.Operations, x.queues...):
		return fmt.Errorf("the certificate is for %d operations, but the history has %d", *c.Operations, x.operations)
	}
	if err := x.checkClaim(c.claim); err != nil {
		return err
	}
	for _, q := range c.Queues {
		if err := x.checkQueue(q, c.Verdict); err != nil {
			return fmt.Errorf("queue %.40s: %w", string(q.Queue), err)
		}
	}
	switch {
	case c.Verdict == verdict.Linearizable:
		return x.checkWitness(c.Match, c.Linearization)
	case c.Match != nil || c.Linearization != nil:
		return errors.New("the verdict is not-linearizable, but it comes with a Match or a linearization")
	}
	if err := x.checkViolation(c.Violation, nil); !errors.Is(err, errAssumed) {
		return err
	}
	return x.checkTooFew(c.Violation)
}

// checkQueue checks the entry for one queue, in a file that has the given verdict.
func (x *index) checkQueue(q claim, ofFile string) error {
	h := x.queue(q.Queue)
	switch {
	case h == nil:
		return errors.New("the history has no such queue")
	case q.Operations != nil && !couldCount(*q.Operations, h):
		return fmt.Errorf("the certificate is for %d operations, but the queue has %d", *q.Operations, len(h.Ops))
	case ofFile == verdict.Linearizable && q.Verdict != verdict.Linearizable:
		return fmt.Errorf("its verdict is %.40q, but that of the file is linearizable", q.Verdict)
	}
	if err := x.checkClaim(q); err != nil {
		return err
	}
	return x.checkExample(q.Violation, h)
}

// checkClaim checks that a verdict and its aspects tell one story, and that the
// examples in it are true.
func (x *index) checkClaim(c claim) error {
	switch {
	case c.Verdict == verdict.Linearizable && c.Violation != nil:
		return errors.New("the verdict is linearizable, but it comes with a violation")
	case c.Verdict == verdict.Linearizable && c.Accepted != nil && !*c.Accepted:
		return errors.New("the verdict is linearizable, but it is not accepted")
	case c.Verdict == verdict.NotLinearizable && c.Violation == nil:
		return errors.New("incomplete: the verdict is not-linearizable, but there is no violation")
	}
	lenient := false // what is allowed can clear an aspect, and get a violation accepted
	for _, kind := range witness.Kinds() {
		a := c.Aspects[kind]
		lenient = lenient || a.Allowed
		switch {
		case c.Verdict == verdict.Linearizable && (a.Status == "violated" || a.Example != nil):
			return fmt.Errorf("the verdict is linearizable, but %s is violated", kind)
		case a.Example != nil && (a.Example.Kind != kind || a.Status == "clear"):
			return fmt.Errorf("the aspect %s contradicts its example", kind)
		}
		if err := x.checkExample(a.Example, x.queue(c.Queue)); err != nil {
			return fmt.Errorf("the example of %s: %w", kind, err)
		}
	}
	switch {
	case lenient || c.Violation == nil || c.Aspects == nil:
	case c.Aspects[c.Violation.Kind].Status == "clear":
		return fmt.Errorf("the violation is %s, but that aspect is clear", c.Violation.Kind)
	case c.Accepted != nil && *c.Accepted:
		return errors.New("the violation is accepted, but no kind is allowed")
	}
	return nil
}

// checkExample is checkViolation for one on which the verdict does not rest: it
// may be absent or have no short certificate, but it may not be false.
func (x *index) checkExample(v *violation, in *history.History) error {
	if v == nil {
		return nil
	}
	if err := x.checkViolation(v, in); !errors.Is(err, witness.ErrRepeatedValues) && !errors.Is(err, errAssumed) {
		return err
	}
	return nil
}

// checkViolation checks v, which must be of the queue in, unless that is nil.
func (x *index) checkViolation(v *violation, in *history.History) error {
	if len(v.Operations) == 0 {
		return errors.New("the violation names no operation")
	}
	ops := make([]history.Index, len(v.Operations))
	for n, i := range v.Operations {
		p, err := x.find("violation", i)
		if err != nil {
			return err
		}
		if in != nil && in != x.queues[p.queue] {
			return fmt.Errorf("the violation names operation %s, which is on another queue", i)
		}
		in, ops[n] = x.queues[p.queue], p.op
	}
	if v.Queue != nil && x.queue(v.Queue) != in {
		return fmt.Errorf("the operations of the violation are not on queue %.40s", string(v.Queue))
	}
	claimed := witness.Violation{Kind: v.Kind, Ops: ops}
	if x.broker {
		return witness.CheckDelivery(in, claimed)
	}
	err := witness.CheckViolation(in, claimed)
	if err != nil && !in.Settled() && holdsUnshared(in, claimed) {
		return errAssumed
	}
	return err
}
