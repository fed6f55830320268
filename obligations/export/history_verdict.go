package export

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/history/witness"
)

// outcomes is a set of the five things that can be true of a queue's history: the
// first kind of violation that applies, or that none does. Each answer rules some
// out, so a verdict needs only enough answers, and a contradiction leaves nothing.
type outcomes uint8

const (
	fresh outcomes = 1 << iota // in the order of witness.Kinds
	repet
	ord
	wit
	linearizable

	violation = fresh | repet | ord | wit
	anything  = violation | linearizable
)

func (o outcomes) kinds() (kinds []string) {
	for n, kind := range witness.Kinds() {
		if o&(1<<n) != 0 {
			kinds = append(kinds, string(kind))
		}
	}
	return kinds
}

// A question is an obligation of a history, with what each answer leaves possible.
type question struct {
	ifSat, ifUnsat outcomes
	meaning
}

var questions = map[string]question{
	"match-safe": {anything, fresh | repet, meaning{
		"Can each dequeue that returned a value take its own enqueue of that value?",
		"there is a safe Match", "not linearizable (VFresh or VRepet)"}},
	"match-causal": {ord | wit | linearizable, fresh | repet, meaning{
		"Is there a safe Match in which no dequeue precedes its enqueue?",
		"there is neither VFresh nor VRepet", "not linearizable (VFresh or VRepet)"}},
	"match-ordered": {wit | linearizable, fresh | repet | ord, meaning{
		"Is there a causal Match in which no value overtakes another?",
		"there is no VFresh, VRepet or VOrd", "not linearizable (VOrd, unless an earlier kind applies)"}},
	"match-witness": {linearizable, violation, meaning{
		"Is there an ordered Match in which each empty dequeue has a moment when no value is alive?",
		"linearizable", "not linearizable (VWit, unless an earlier kind applies)"}},
	"query-VFresh": {fresh, anything &^ fresh, meaning{
		"Does a dequeue return a value before any enqueue of it is called?",
		"not linearizable (VFresh)", "there is no VFresh"}},
	"query-VRepet": {fresh | repet, anything &^ repet, meaning{
		"Does a value come out twice or more, and more often than it has gone in?",
		"not linearizable (VRepet, unless an earlier kind applies)", "there is no VRepet"}},
	"query-VOrd": {fresh | repet | ord, anything &^ ord, meaning{
		"Does a value come out before any dequeue of an older one begins?",
		"not linearizable (VOrd, unless an earlier kind applies)", "there is no VOrd"}},
	"query-VWit": {violation, anything &^ wit, meaning{
		"Is some value in the queue at every moment of an empty dequeue?",
		"not linearizable (VWit, unless an earlier kind applies)", "there is no VWit"}},
	"window-ordered": {anything, fresh | repet | ord, meaning{
		"Can a few consecutive places in the queue be filled, as any ordered Match must fill them?",
		"nothing follows", "not linearizable (VOrd, unless an earlier kind applies)"}},
	"window-witness": {anything, violation, meaning{
		"Can a few consecutive places in the queue be filled, as any linearization must fill them?",
		"nothing follows", "not linearizable (VWit, unless an earlier kind applies)"}},
}

// A tally is what the answers so far leave possible for one queue.
type tally struct {
	possible outcomes
	because  []string // the answers that narrowed it
}

func (t *tally) add(r reply) error {
	q, ok := questions[r.Obligation]
	if !ok {
		return fmt.Errorf("%s: a history has no obligation %q", r.File, r.Obligation)
	}
	left := t.possible & map[answer]outcomes{sat: q.ifSat, unsat: q.ifUnsat, none: anything}[r.answer]
	if left == 0 {
		return fmt.Errorf("the answers contradict each other: %s, but %s", r, strings.Join(t.because, " and "))
	}
	if left != t.possible {
		t.possible, t.because = left, append(t.because, r.String())
	}
	return nil
}

// concludeHistory takes the verdict of the worst queue, since linearizability is local.
func concludeHistory(m *manifest, replies []reply, r *Result) error {
	if len(m.Queues) == 0 {
		return errors.New("the manifest lists no queue")
	}
	tallies := slices.Repeat([]tally{{possible: anything}}, len(m.Queues))
	for _, reply := range replies {
		if reply.Queue < 0 || reply.Queue >= len(tallies) {
			return fmt.Errorf("%s: the manifest has no queue %d", reply.File, reply.Queue)
		}
		if err := tallies[reply.Queue].add(reply); err != nil {
			return err
		}
	}
	// Sets of violations compare below any set with linearizable in it.
	worst := 0
	for n, t := range tallies {
		if t.possible < tallies[worst].possible {
			worst = n
		}
	}
	switch t := tallies[worst]; {
	case t.possible&linearizable == 0:
		r.Verdict, r.Violation = NotLinearizable, newViolation(t.possible.kinds(), t.because)
		r.Violation.Queue = m.Queues[worst]
	case !slices.ContainsFunc(tallies, func(t tally) bool { return t.possible != linearizable }):
		r.Verdict = Linearizable
	}
	return nil
}
