package explore

import (
	"context"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// A Kind is a kind of fault: one of [witness.Kinds], or one of those below.
type Kind string

// The faults that are no violation of an unbounded queue's history.
const (
	Panic       Kind = "Panic"
	Deadlock    Kind = "Deadlock"
	VFull       Kind = "VFull"
	Unsupported Kind = "Unsupported" // a run reaches code that cannot be modelled
)

// Options says what to search.
type Options struct {
	Mix      bounded.Mix
	Capacity int // the constructor's argument
	Room     int // how many values a new queue accepts from one thread
	Allow    []witness.Kind
	Solver   *solver.Pool // to name a violation among repeated values

	// NeverWaitsForRoom says that the enqueue after Room others hangs, so no wait of an enqueue
	// is put down to a full queue.
	NeverWaitsForRoom bool
	// ReportsEmpty and ReportsFull are those of a [program.Capacity].
	ReportsEmpty, ReportsFull bool
}

// Findings is what a Search has found so far.
type Findings struct {
	States int
	// Complete says that every state was visited. Endless says that it never will be.
	Complete, Endless bool

	Faults map[Kind]*bounded.Run
	// Unjudged says, for a kind that is not allowed, why some history could not be judged.
	Unjudged map[Kind]string

	// GuessedHang is a test of an unknown number on which it depends whether an operation returns.
	GuessedHang *program.Position
	// EmptyWait is where a dequeue can wait for good on an empty queue despite ReportsEmpty, and
	// FullWait where an enqueue can on a full one despite ReportsFull.
	EmptyWait, FullWait *program.Position

	Races     []bounded.Race
	Blocks    *program.Position // where an operation can wait after changing the queue
	Completes bool              // some run has every operation return
	Scheduled bool              // some run needs more than memory and mutexes
}

// A Search explores one mix of operations. It is for one goroutine.
type Search struct {
	Options
	*program.Machine
	cells   sharing
	judge   judge
	effects map[effect]uint32
	*pass
}

// A pass is the search under one set of assumptions: that some accesses are invisible,
// and that some arguments stand for all. If the runs themselves refute one, the next pass
// starts afresh without it.
type pass struct {
	found     Findings
	arguments [][]program.Value // by enqueue
	inspected bool              // whether values had been inspected when it began
	starts    map[label]start
	prints    *program.Fingerprinter
	roles     []program.Role

	seen     seen
	origins  []origin // by state, in the order of their discovery
	frontier []state  // the last of those, which are still to be expanded
	depth    int
	nextDeep int // the first state that is deeper
	graph    hangGraph
	faulty   map[Kind]sighting

	longLoops map[program.Position]bool // that noteSpin could not follow to their end
}

// An origin is the transition by which a state was discovered.
type origin struct {
	parent int32
	label
}

// A sighting is a state with a fault.
type sighting struct {
	state int32
	whole bool // every operation has returned
}

// New runs the constructor, and returns a Search that has not begun.
func New(p *program.Program, o Options) (*Search, error) {
	m, err := p.StartScheduled(o.Capacity)
	if err != nil {
		return nil, err
	}
	s := &Search{Options: o, Machine: m, cells: newSharing(m), judge: newJudge(o), effects: map[effect]uint32{{}: 0}}
	s.restart()
	return s, nil
}

func (s *Search) size() int { return s.Mix.Enqueues + s.Mix.Dequeues }

func (s *Search) restart() {
	s.cells.restart()
	s.pass = &pass{
		found:     Findings{Unjudged: map[Kind]string{}},
		arguments: bounded.Arguments(s.Machine, s.Mix.Enqueues), inspected: len(s.Inspections()) > 0,
		starts: map[label]start{}, prints: s.NewFingerprinter(), roles: make([]program.Role, s.size()),
		seen: newSeen(s.size()), faulty: map[Kind]sighting{}, longLoops: map[program.Position]bool{},
	}
	s.visit(s.initial(nil), origin{parent: -1})
}

// suitsArguments reports whether the arguments stand for all, given the inspections so far.
func (s *Search) suitsArguments() bool {
	return s.inspected == (len(s.Inspections()) > 0) &&
		slices.EqualFunc(s.arguments, bounded.Arguments(s.Machine, s.Mix.Enqueues), slices.Equal)
}

// CoversAllValues reports whether the values tried stand for all that a client could
// enqueue. They do unless the code computes with them.
func (s *Search) CoversAllValues() bool {
	return s.suitsArguments() && !slices.ContainsFunc(s.Inspections(), func(i program.Inspection) bool { return i.Kind == program.Computation })
}

const (
	// A run of more transitions, or with more goroutines, is taken to go on for ever.
	mostDepth      = 4000
	mostGoroutines = 200
	// Code can make up new constants to compare its values with for ever.
	mostArgumentChanges = 4
)

// Run goes on until every state is visited, or so many are known. A later call may raise the
// limit. If ctx ends, the error is its own, and the Findings still hold.
func (s *Search) Run(ctx context.Context, mostStates int) (Findings, error) {
	for changes := 0; ; {
		// Assumptions are checked each time the states have doubled. So a pass that is
		// doomed goes on for a while, and refutes several of them at once.
		err := s.expand(ctx, min(mostStates, 2*len(s.origins)+64))
		if err != nil && ctx.Err() == nil {
			return Findings{}, err
		}
		newArguments := changes < mostArgumentChanges && !s.suitsArguments()
		if newArguments {
			changes++
		}
		if s.cells.refuted || newArguments {
			s.restart()
		} else if len(s.frontier) == 0 || len(s.origins) >= mostStates || s.found.Endless || s.faulty[Unsupported].state > 0 {
			return s.findings(err)
		}
		if err != nil {
			return s.findings(err)
		}
	}
}

func (s *Search) expand(ctx context.Context, mostStates int) error {
	for len(s.frontier) > 0 && len(s.origins) < mostStates && !s.found.Endless {
		from, number := s.frontier[0], int32(len(s.origins)-len(s.frontier))
		if number%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if int(number) >= s.nextDeep {
			s.depth, s.nextDeep = s.depth+1, len(s.origins)
		}
		if s.depth > mostDepth || from.world.Threads() > s.size()+mostGoroutines {
			s.found.Endless = true
			break
		}
		s.frontier[0], s.frontier = state{}, s.frontier[1:]
		if err := s.expandOne(ctx, &from, number); err != nil {
			s.found.Endless = true // the state is lost to the frontier
			return err
		}
	}
	return nil
}

func (s *Search) expandOne(ctx context.Context, from *state, number int32) error {
	atStake := s.stakeOf(from)
	s.graph.add(atStake)
	if better, superseded := s.seen.superseded(number); superseded {
		s.graph.link(better)
		return nil
	}
	s.noteMeetings(from)
	if err := s.noteFaults(ctx, from, number); err != nil || from.crashed() {
		return err
	}
	// The thread that moved last goes first, so that a counterexample switches seldom.
	for n, threads := 0, from.world.Threads(); n < threads; n++ {
		thread := (int(s.origins[number].thread) + n) % threads
		running, begin := from.world.Thread(thread) != nil, int32(len(s.graph.targets))
		s.successors(from, thread, func(next state, l label) {
			if to := s.visit(next, origin{number, l}); atStake != noStake && running {
				s.graph.link(to)
			}
		})
		if atStake == owed && running {
			s.noteGuess(from, number, thread, begin)
		}
	}
	return nil
}

// visit returns the number of a state, and puts it in the frontier if it is new.
func (s *Search) visit(next state, from origin) int32 {
	for thread, c := range next.calls {
		s.roles[thread] = program.Role{Tag: c.tag(s.method(thread)), Arg: s.argument(thread, c.arg), Tie: int(c.began)<<8 | int(c.ended)}
	}
	fingerprint, threads := s.prints.Of(&next.world, s.roles)
	number, fresh := s.seen.add(fingerprint, next.calls, threads)
	if fresh {
		s.origins, s.frontier = append(s.origins, from), append(s.frontier, next)
	}
	return number
}

// noteFaults records what is wrong with a state, if its last transition ended a thread.
// No other can make a fault of a history.
func (s *Search) noteFaults(ctx context.Context, at *state, number int32) error {
	var kinds []Kind
	whole := !slices.ContainsFunc(at.calls, func(c call) bool { return c.ended == 0 })
	switch {
	case at.reaches(program.Refused):
		kinds = []Kind{Unsupported}
	case at.reaches(program.Panic):
		kinds = []Kind{Panic}
	case at.returned:
		ruling, err := s.judge.rule(ctx, s.outcomes(at))
		if err != nil {
			return err
		}
		if kinds = ruling.faults; ruling.unjudged != "" {
			s.found.Unjudged[ruling.unjudged] = ruling.why
		}
		s.found.Completes = s.found.Completes || whole && s.delivers(at)
	}
	for _, kind := range kinds {
		// A run in which everything returns is easier to read.
		if old, seen := s.faulty[kind]; !seen || whole && !old.whole {
			s.faulty[kind] = sighting{number, whole}
		}
	}
	return nil
}

// delivers reports whether a value has passed through the queue, if the mix lets one.
func (s *Search) delivers(at *state) bool {
	if s.Mix.Enqueues == 0 || s.Mix.Dequeues == 0 {
		return true
	}
	return slices.ContainsFunc(s.outcomes(at), func(o outcome) bool { return !o.enqueue && o.ok })
}

// findings completes what the pass has found with a run for each fault.
func (s *Search) findings(stopped error) (Findings, error) {
	found := s.found
	found.States, found.Faults = len(s.origins), map[Kind]*bounded.Run{}
	found.Complete = len(s.frontier) == 0 && !found.Endless
	hangs := s.graph.firstHangs()
	if number, ok := hangs[owed]; ok {
		s.faulty[Deadlock] = sighting{state: number}
	} else {
		found.GuessedHang = s.graph.guessedHang()
	}
	for at, place := range map[stake]**program.Position{waitsOnEmpty: &found.EmptyWait, waitsOnFull: &found.FullWait} {
		if number, ok := hangs[at]; ok {
			run, err := s.replay(number, Deadlock)
			if err != nil {
				return Findings{}, fmt.Errorf("replaying a run that waits: %w", err)
			}
			*place = &run.Stuck[0].Position // calls come before goroutines
		}
	}
	for kind, at := range s.faulty {
		example, err := s.replay(at.state, kind)
		if err != nil {
			return Findings{}, fmt.Errorf("replaying a run with %s: %w", kind, err)
		}
		found.Faults[kind] = example
	}
	return found, stopped
}
