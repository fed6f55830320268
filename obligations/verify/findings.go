package verify

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// findings collects what the queries show. An obligation holds up to a size only
// once every mix of that size has cleared it. A query with no answer clears nothing.
type findings struct {
	sync.Mutex
	capacities []program.Capacity
	mixes      map[int]int // by size: how many there are, with all capacities
	cleared    map[claim]map[setting]bool
	failures   map[Name]failure // the first of each
	undecided  map[Name]string  // why

	scope     program.Scope // narrowed by each mix
	races     []bounded.Race
	waits     map[WaitKind]sightedWait
	rounds    int    // the most of any loop in an unrolling
	delivered int    // the most operations in a complete run that passes a value on
	completes bool   // whether any operation returns
	stopped   string // why the work ended early

	states     int                // of the searches that are complete
	unsearched map[setting]string // why the others are not
	scheduled  bool               // whether a run needs more than formulas can state
}

// A claim is an obligation for one size.
type claim struct {
	name Name
	ops  int
}

// A failure is where an obligation fails.
type failure struct {
	setting
	detail  string
	example *Counterexample
}

func size(mix bounded.Mix) int { return mix.Enqueues + mix.Dequeues }

func newFindings(scope program.Scope, capacities []program.Capacity) *findings {
	if scope.ZeroStatus == program.ZeroUntried {
		scope.ZeroStatus = program.ZeroCovered // until a mix shows otherwise
	}
	return &findings{
		scope: scope, capacities: capacities,
		mixes: map[int]int{}, cleared: map[claim]map[setting]bool{}, failures: map[Name]failure{}, undecided: map[Name]string{},
		unsearched: map[setting]string{}, waits: map[WaitKind]sightedWait{},
	}
}

func (f *findings) update(change func()) {
	f.Lock()
	defer f.Unlock()
	change()
}

func (f *findings) clear(name Name, s setting) {
	f.update(func() {
		at := claim{name, size(s.mix)}
		if f.cleared[at] == nil {
			f.cleared[at] = map[setting]bool{}
		}
		f.cleared[at][s] = true
	})
}

// before orders settings by their operations, then by falling capacity, and then by their
// dequeues, so that the report does not depend on which mix ends first.
func (s setting) before(other setting) bool {
	return cmp.Or(size(s.mix)-size(other.mix), s.rank-other.rank, s.mix.Dequeues-other.mix.Dequeues) < 0
}

// fail keeps the first failure of an obligation.
func (f *findings) fail(name Name, found failure) {
	f.update(func() {
		if old, ok := f.failures[name]; !ok || found.before(old.setting) {
			f.failures[name] = found
		}
	})
}

// giveUp records why the search of a setting is not complete, or with "" that it now is.
func (f *findings) giveUp(s setting, why string) {
	f.update(func() {
		if f.unsearched[s] = why; why == "" {
			delete(f.unsearched, s)
		}
	})
}

// whyUnsearched says why the first search that is not complete is not.
func (f *findings) whyUnsearched() (why string) {
	var first setting
	for s, reason := range f.unsearched {
		if why == "" || s.before(first) {
			first, why = s, reason
		}
	}
	return why
}

func (f *findings) leaveOpen(name Name, why string) {
	f.update(func() { f.undecided[name] = cmp.Or(f.undecided[name], why) })
}

func (f *findings) violated() bool {
	return slices.ContainsFunc(faults, func(name Name) bool { return f.failures[name].example != nil })
}

// upTo returns the size up to which every mix has cleared the obligation.
func (f *findings) upTo(name Name) (ops int) {
	for f.mixes[ops+1] > 0 && len(f.cleared[claim{name, ops + 1}]) == f.mixes[ops+1] {
		ops++
	}
	return ops
}

func (f *findings) result(p *program.Program, o Options) Result {
	r := Result{Queue: p.Choice(), Scope: f.scope, Capacities: f.capacities, Build: p.Build(), Waits: f.allWaits()}
	r.Bounds = Bounds{Ops: o.Ops, Cleared: o.Ops, Producers: o.Producers, Consumers: o.Consumers}
	if r.Queue.TakesCapacity {
		r.Bounds.Capacity = f.capacities[0].Value
	}
	reached := o.Ops // where a violation ends the work
	rank := len(f.capacities)
	for _, name := range faults {
		if failed := f.failures[name]; failed.example != nil && failed.rank < rank {
			r.Counterexample, rank = failed.example, failed.rank
		}
		if o.allows(name) {
			r.Allowed = append(r.Allowed, name)
		} else if !slices.Contains(searchOnly, name) || o.Engine == Search || f.scheduled {
			r.Bounds.Cleared = min(r.Bounds.Cleared, f.upTo(name))
		}
	}
	if r.Counterexample != nil {
		reached, r.Bounds.Capacity = r.Counterexample.Ops, r.Counterexample.Capacity
		r.Bounds.Cleared = min(r.Bounds.Cleared, reached-1)
	}
	for _, name := range slices.Concat(faults, []Name{Unwinding, NonVacuity, PurelyBlocking, DataIndependence, RaceFreedom}) {
		r.Obligations = append(r.Obligations, f.obligation(name, reached))
	}
	r.Races = slices.SortedFunc(slices.Values(f.races), func(a, b bounded.Race) int {
		return cmp.Compare(fmt.Sprint(a.Accesses), fmt.Sprint(b.Accesses))
	})
	switch vacuous := f.vacuous(o.Ops); {
	case r.Counterexample != nil:
		r.Verdict = Violated
	case r.Bounds.Cleared == o.Ops && vacuous == "":
		r.Verdict = Verified
	default:
		r.Verdict, r.Reason = Unknown, cmp.Or(f.stopped, f.undecided[Unwinding], f.firstOpen(), f.whyUnsearched(), vacuous)
	}
	return r
}

func (f *findings) firstOpen() string {
	if len(f.undecided) == 0 {
		return ""
	}
	return f.undecided[slices.Min(slices.Collect(maps.Keys(f.undecided)))]
}

// vacuous says why finding no violation would mean nothing, if it would.
func (f *findings) vacuous(ops int) string {
	switch {
	case ops > 1 && f.delivered == 0:
		return "no value passes through the queue in any run in which all operations return"
	case ops == 1 && !f.completes:
		return "no operation returns"
	}
	return ""
}

func (f *findings) obligation(name Name, reached int) Obligation {
	if name == NonVacuity {
		return f.nonVacuity(reached)
	}
	o := Obligation{Name: name, Status: Holds, Ops: f.upTo(name)}
	if name == DataIndependence && f.scope.Intrusive && f.undecided[name] == "" {
		o.Detail = "the queue links its clients' nodes, so each enqueue had a fresh one; reusing a node was not tried"
	}
	if failed, ok := f.failures[name]; ok {
		return Obligation{name, Fails, size(failed.mix), cmp.Or(o.Detail, failed.detail)}
	}
	switch {
	case o.Ops < reached:
		if o.Status, o.Detail = Undecided, f.undecided[name]; o.Detail == "" && (name == Unwinding || slices.Contains(searchOnly, name)) {
			o.Detail = f.whyUnsearched()
		}
		if o.Detail == "" && slices.Contains(searchOnly, name) && f.stopped == "" {
			o.Detail = "formulas decided the larger runs; --engine search goes on"
		}
	case name == Unwinding && f.rounds > 0:
		o.Detail = "every loop is exhausted within " + prose.Plural(f.rounds, "round")
	case name == Unwinding:
		o.Detail = "the search visited all " + prose.Plural(f.states, "state")
	}
	if name == Deadlock {
		for _, w := range f.allWaits() {
			o.Detail = strings.TrimPrefix(o.Detail+"; "+w.String(), "; ")
		}
	}
	return o
}

func (f *findings) nonVacuity(reached int) Obligation {
	switch why := f.vacuous(reached); {
	case why == "" && f.delivered > 0:
		return Obligation{NonVacuity, Holds, reached, fmt.Sprintf("a run of %d operations completes and delivers a value", f.delivered)}
	case why == "":
		return Obligation{NonVacuity, Holds, reached, "an operation returns"}
	case f.upTo(NonVacuity) < reached:
		return Obligation{NonVacuity, Undecided, 0, f.undecided[NonVacuity]}
	default:
		return Obligation{NonVacuity, Fails, reached, why}
	}
}
