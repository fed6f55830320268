package verify

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/explore"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// A setting is one mix of operations on a queue of one capacity.
type setting struct {
	mix      bounded.Mix
	capacity int
	rank     int // of the capacity: 0 for the first, which is the largest
}

func (s setting) describe() string {
	text := prose.Plural(s.mix.Enqueues, "enqueue") + " and " + prose.Plural(s.mix.Dequeues, "dequeue")
	if s.rank > 0 {
		text += fmt.Sprint(" at capacity ", s.capacity)
	}
	return text
}

// A mixCheck decides the obligations for one setting.
type mixCheck struct {
	*verifier
	setting
	unrolled *bounded.Model
	search   *explore.Search
	visited  int  // the states of the search
	searched bool // whether those are all

	// exhaustive says that the engine at work covers every run, for every value. Without it,
	// finding nothing clears nothing.
	exhaustive bool
}

func (c *mixCheck) clear(name Name) {
	if c.exhaustive {
		c.found.clear(name, c.setting)
	}
}

func (c *mixCheck) roomier() bool { return c.found.capacities[c.rank].Full == program.NeverFull }

// A valueWatcher is an engine, which has seen what the queue does with its clients' values.
type valueWatcher interface {
	Narrow(program.Scope) program.Scope
	Inspections() []program.Inspection
	CoversAllValues() bool
}

func (c *mixCheck) dataIndependence(engine valueWatcher) {
	c.found.update(func() { c.found.scope = engine.Narrow(c.found.scope) })
	inspections := engine.Inspections()
	if len(inspections) == 0 {
		c.clear(DataIndependence)
		return
	}
	severity := []program.InspectionKind{program.Mutation, program.Equality, program.Ordering, program.Computation}
	worst := slices.MaxFunc(inspections, func(a, b program.Inspection) int {
		return slices.Index(severity, a.Kind) - slices.Index(severity, b.Kind)
	})
	detail := fmt.Sprintf("values are compared at %s, so each way that they can compare was tried", worst.Position)
	if worst.Kind == program.Mutation {
		detail = fmt.Sprintf("a client's object is written at %s, so enqueueing one pointer twice was tried too", worst.Position)
	}
	if !engine.CoversAllValues() {
		detail = fmt.Sprintf("the code computes with its values at %s, and only some values were tried", worst.Position)
		c.exhaustive = false
		c.found.leaveOpen(DataIndependence, detail)
	}
	c.found.fail(DataIndependence, failure{setting: c.setting, detail: detail})
}

// blocks records that the queue is not purely blocking.
func (c *mixCheck) blocks(at program.Position) {
	c.found.fail(PurelyBlocking, failure{setting: c.setting, detail: fmt.Sprintf(
		"an operation can wait at %s after changing the queue, so runs with blocked operations were checked too", at)})
}

// completes records that a run has every operation return, and passes a value on if the mix can.
func (c *mixCheck) completes() {
	if c.rank > 0 { // a small queue need not pass a value on
		return
	}
	c.found.update(func() {
		if c.found.completes = true; c.mix.Enqueues > 0 && c.mix.Dequeues > 0 {
			c.found.delivered = max(c.found.delivered, size(c.mix))
		}
	})
}

func (c *mixCheck) race(race bounded.Race) {
	c.found.fail(RaceFreedom, failure{setting: c.setting, detail: "the verdict assumes sequentially consistent memory"})
	c.found.update(func() {
		if !slices.ContainsFunc(c.found.races, func(r bounded.Race) bool { return r.Accesses == race.Accesses }) {
			c.found.races = append(c.found.races, race)
		}
	})
}
