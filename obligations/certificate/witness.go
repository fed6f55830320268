package certificate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// checkWitness checks the Match by the paper's conditions, the linearization by
// the definition, and that they agree.
func (x *index) checkWitness(pairs [][]id, linearization []id) error {
	if pairs == nil || linearization == nil {
		return errors.New(`incomplete: "linearizable" needs both "match" and "linearization", which check --json --witness writes`)
	}
	matches, err := x.matches(pairs)
	if err != nil {
		return err
	}
	orders, err := x.orders(linearization)
	if err != nil {
		return err
	}
	for q, h := range x.queues {
		if err := checkQueueWitness(h, matches[q], orders[q]); err != nil {
			return err
		}
	}
	return x.checkSpentOnce(matches)
}

// matches turns pairs of ids into a Match for each queue.
func (x *index) matches(pairs [][]id) ([]witness.Match, error) {
	matches := make([]witness.Match, len(x.queues))
	for q, h := range x.queues {
		matches[q] = slices.Repeat(witness.Match{witness.Unused}, len(h.Ops))
	}
	for n, pair := range pairs {
		if len(pair) != 2 {
			return nil, fmt.Errorf("entry %d of the Match is not a pair", n)
		}
		d, err := x.find("Match", pair[0])
		e := place{d.queue, witness.Bottom}
		if err == nil && pair[1] != null {
			e, err = x.find("Match", pair[1])
		}
		switch {
		case err != nil:
			return nil, err
		case d.queue != e.queue:
			return nil, fmt.Errorf("the Match pairs operations %s and %s, which are on different queues", pair[0], pair[1])
		case matches[d.queue][d.op] != witness.Unused:
			return nil, fmt.Errorf("the Match lists operation %s twice", pair[0])
		}
		matches[d.queue][d.op] = e.op
	}
	return matches, nil
}

// orders shares a linearization out among the queues. The core sees one queue at
// a time, so real time across queues is checked here.
func (x *index) orders(linearization []id) ([][]history.Index, error) {
	orders := make([][]history.Index, len(x.queues))
	latest, call := null, -history.Never-1 // the operation called last so far
	for _, i := range linearization {
		p, err := x.find("linearization", i)
		if err != nil {
			return nil, err
		}
		if op := x.op(p); len(x.queues) > 1 && op.Return < call {
			return nil, fmt.Errorf("not a linearization: it puts operation %s before operation %s, against real time", latest, i)
		} else if op.Call > call {
			latest, call = i, op.Call
		}
		orders[p.queue] = append(orders[p.queue], p.op)
	}
	return orders, nil
}
