package bounded

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// A Schedule determines a run, or the beginning of one.
type Schedule struct {
	starts []int   // by thread: which of its arguments it has
	turns  []uint8 // the thread that moves, at each step; its first move is its call
}

// A simulation is one run on the graph, which it extends as it goes.
type simulation struct {
	*graph
	Schedule
	world    program.World
	progress []progress
	idle     int // steps since memory was modified or a thread began or ended

	observe func(t int, tr *transition, operand program.Value) // if not nil, sees each step
}

// progress is how far one thread has come.
type progress struct {
	at        *localState // nil before its call
	committed bool
	retries   int
}

func (g *graph) simulate(starts []int) *simulation {
	return &simulation{graph: g, Schedule: Schedule{starts: starts}, world: g.machine.NewWorld(len(g.threads)), progress: make([]progress, len(g.threads))}
}

// move lets thread n take a step, and reports whether it could. A strict move
// keeps to the order of commits and to the limits on loops.
func (s *simulation) move(n int, strict bool) bool {
	t, r := s.threads[n], &s.progress[n]
	if r.at == nil {
		if s.overlapping(t.method) >= s.mix.limit(t.method) {
			return false
		}
		r.at, s.idle = t.starts[s.starts[n]].at, 0
		r.committed = r.at.access.Op == program.Return
		s.world.Call(r.at.state)
		s.turns = append(s.turns, uint8(n))
		return true
	}
	if r.at.access.Op.Final() || strict && r.at.depth > s.depthLimit {
		return false
	}
	operand := s.world.Operand(n)
	tr := s.knownTransition(r.at, operand)
	if tr == nil {
		tr = s.addTransition(t, r.at, operand)
	}
	commits := tr.commits || tr.to.access.Op == program.Return
	retries := r.retries
	if tr.to.loop != tr.from.loop || tr.to.loop == 0 {
		retries = 0
	} else if tr.modifies() {
		retries++
	}
	waits := s.retried != nil && commits && n > 0 && s.threads[n-1].method == t.method && !s.progress[n-1].committed
	if strict && (waits || retries > max(t.retries, s.mix.size())) {
		return false
	}
	if retries > t.retries {
		t.retries = retries
		s.discoveries++
	}
	s.world.Apply(tr.Step)
	if s.idle++; tr.modifies() || tr.to.access.Op.Final() {
		s.idle = 0
	}
	*r = progress{tr.to, r.committed || commits, retries}
	s.turns = append(s.turns, uint8(n))
	if s.observe != nil {
		s.observe(n, tr, operand)
	}
	return true
}

func (s *simulation) overlapping(method program.Method) (n int) {
	if s.mix.limit(method) == s.mix.size() {
		return 0
	}
	for i, r := range s.progress {
		if s.threads[i].method == method && r.at != nil && r.at.access.Op != program.Return {
			n++
		}
	}
	return n
}

// finish moves threads at random until nothing more seems to happen. Some runs
// switch threads often and some seldom, since each finds its own kind of fault.
func (s *simulation) finish(random *rand.Rand) {
	threads := len(s.threads)
	longest := threads * (32 + 4*s.depthLimit)
	stay, patience := 1+random.IntN(1<<random.IntN(5)), 12*threads+4*s.depthLimit
	n := random.IntN(threads)
	for refused := 0; refused < 4*threads && s.idle < patience && len(s.turns) < longest; {
		if s.move(n, true) {
			if refused = 0; random.IntN(stay) > 0 {
				continue
			}
		} else {
			refused++
		}
		n = random.IntN(threads)
	}
}

func (g *graph) randomStarts(random *rand.Rand) []int {
	starts := make([]int, len(g.threads))
	for n, t := range g.threads {
		starts[n] = random.IntN(len(t.starts))
	}
	return starts
}

// vary returns starts, half the time with one thread's argument changed.
func (g *graph) vary(starts []int, random *rand.Rand) []int {
	if n := random.IntN(2 * len(starts)); n < len(starts) {
		starts = slices.Clone(starts)
		starts[n] = random.IntN(len(g.threads[n].starts))
	}
	return starts
}

// saturate simulates until many runs in a row find nothing new. Half of the runs
// branch off from one that did, which leads on to states that chance would miss.
func (g *graph) saturate(ctx context.Context, random *rand.Rand) {
	batch := 20 * len(g.threads) * len(g.threads)
	for quiet := 0; quiet < 4 && ctx.Err() == nil && !g.tooLarge(); quiet++ {
		g.findLoops()
		for range batch {
			before, s := g.discoveries, g.simulate(g.randomStarts(random))
			if len(g.corpus) > 0 && random.IntN(2) == 0 {
				old := g.corpus[len(g.corpus)-1-random.IntN(1+random.IntN(len(g.corpus)))]
				s.starts = g.vary(old.starts, random)
				for _, n := range old.turns[:random.IntN(len(old.turns)+1)] {
					s.move(int(n), true)
				}
			}
			if s.finish(random); g.discoveries > before {
				g.corpus, quiet = append(g.corpus, s.Schedule), -1
			}
		}
	}
	g.findLoops()
}

// findRetriedWrites simulates a few runs to find retried and silentStores for the next
// graph. Any answer is sound, and a good one keeps that graph small.
func (g *graph) findRetriedWrites(ctx context.Context, random *rand.Rand) (retried, silentStores map[string]bool) {
	retried, silentStores = map[string]bool{}, map[string]bool{}
	for runs := 40 * len(g.threads); runs > 0 && ctx.Err() == nil; runs-- {
		if runs%8 == 0 {
			g.findLocks()
		}
		paths, s := make([][]*transition, len(g.threads)), g.simulate(g.randomStarts(random))
		s.observe = func(t int, tr *transition, operand program.Value) {
			if paths[t] = append(paths[t], tr); tr.Writes && tr.Written == operand {
				silentStores[tr.from.site] = true
			}
		}
		s.finish(random)
		for _, path := range paths {
			last := map[string]int{}
			for k, tr := range path {
				last[tr.from.site] = k
			}
			again := 0 // the last step at any site passed so far
			for k, tr := range path {
				if again = max(again, last[tr.from.site]); tr.Writes && k < again {
					retried[tr.from.site] = true
				}
			}
		}
	}
	maps.DeleteFunc(silentStores, func(site string, _ bool) bool { return !retried[site] })
	return retried, silentStores
}
