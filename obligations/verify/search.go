package verify

import (
	"context"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/explore"
)

// explore lets the search of a mix go on to so many states, and records what it has shown.
// If that is its last turn, its memory is freed.
func (c *mixCheck) explore(ctx context.Context, states int, last bool) error {
	var found explore.Findings
	err := c.busy(ctx, func() (err error) {
		if c.search == nil {
			c.search, err = c.newSearch()
		}
		if err == nil {
			found, err = c.search.Run(ctx, states)
		}
		return err
	})
	if err != nil {
		return err
	}
	if unsupported := found.Faults[explore.Unsupported]; unsupported != nil {
		return c.program.Refusal(*unsupported.End)
	}
	c.report(func() { c.states, c.visited = c.states+found.States-c.visited, found.States })
	c.found.update(func() { c.found.scheduled = c.found.scheduled || found.Scheduled })

	c.exhaustive = found.Complete
	c.found.giveUp(c.setting, c.whyIncomplete(found))
	c.dataIndependence(c.search)
	c.recordWaits(found)
	if found.Blocks != nil {
		c.blocks(*found.Blocks)
	}
	decided := faults
	if c.Engine == SMT {
		decided = searchOnly
	} else {
		c.recordSideConditions(found)
	}
	for _, name := range decided {
		if err := c.recordFault(ctx, name, found); err != nil {
			return err
		}
	}
	if c.searched = found.Complete; c.searched || last {
		c.search = nil
	}
	return nil
}

func (c *mixCheck) newSearch() (*explore.Search, error) {
	alone := c.found.capacities[c.rank]
	return explore.New(c.program, explore.Options{
		Mix: c.mix, Capacity: c.capacity, Room: alone.Room, Allow: c.allowedAspects(), Solver: c.Solver,
		NeverWaitsForRoom: c.hangsAlone(), ReportsEmpty: alone.ReportsEmpty, ReportsFull: alone.ReportsFull,
	})
}

// hangsAlone reports whether filling the queue from one thread ends in a hang.
func (c *mixCheck) hangsAlone() bool { return c.found.capacities[c.rank].Full == program.Hangs }

// searchLoneHangs looks for the hang of one thread that makes so many enqueues, if filling the
// queue has shown one. Formulas, or a search with too many states, would pass it over.
func (v *verifier) searchLoneHangs(ctx context.Context, ops int) error {
	for rank, capacity := range v.found.capacities {
		c := &mixCheck{verifier: v, setting: setting{bounded.Mix{Enqueues: ops, Producers: 1}, capacity.Value, rank}}
		if !c.hangsAlone() || capacity.Room+1 != ops || !capacity.Needs(ops, 0) || v.found.violated() {
			continue
		}
		search, err := c.newSearch()
		if err != nil {
			return err
		}
		found, err := search.Run(ctx, fewStates)
		if err == nil && found.Faults[explore.Deadlock] != nil {
			err = c.recordFault(ctx, Deadlock, found)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *mixCheck) whyIncomplete(found explore.Findings) string {
	if found.Complete {
		return ""
	} else if found.Endless {
		return fmt.Sprintf("with %s, a run changes something on every round of a loop, and seems to have no end", c.describe())
	}
	return fmt.Sprintf("with %s, there are more than %d states", c.describe(), found.States/1000*1000)
}

func (c *mixCheck) room() int { return c.found.capacities[c.rank].Room }

func (o Options) allowedAspects() []witness.Kind {
	return slices.DeleteFunc(witness.Kinds(), func(kind witness.Kind) bool { return !o.allows(Name(kind)) })
}

func (c *mixCheck) recordFault(ctx context.Context, name Name, found explore.Findings) error {
	if run := found.Faults[explore.Kind(name)]; run != nil {
		return c.tolerate(name, c.failWith(ctx, name, run))
	}
	if why := found.Unjudged[explore.Kind(name)]; why != "" {
		c.found.leaveOpen(name, fmt.Sprintf("with %s, %s", c.describe(), why))
	} else {
		c.clear(name)
	}
	return nil
}

func (c *mixCheck) recordSideConditions(found explore.Findings) {
	if found.Complete {
		c.found.clear(Unwinding, c.setting)
		c.found.update(func() { c.found.states += found.States })
	}
	if c.clear(NonVacuity); found.Completes {
		c.completes()
	}
	if found.Blocks == nil {
		c.clear(PurelyBlocking)
	}
	for _, race := range found.Races {
		c.race(race)
	}
	if len(found.Races) == 0 {
		c.clear(RaceFreedom)
	}
}
