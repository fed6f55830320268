package program_test

import (
	"flag"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/encode/program/testdata/scripts"
)

var scriptCount = flag.Int("scripts", 120, "how many random programs of channels to try")

// A scriptEnd has the notes of each thread, or "panic" or "stuck".
type scriptEnd [scripts.Threads]string

// handOff is a second semantics of channels, much closer to the runtime's than the model
// is: every thread that must wait parks, and whoever makes it ready finishes its step for it.
type handOff struct {
	script  int
	threads [scripts.Threads]struct {
		step   int
		parked bool
		notes  string
	}
	buffers [3]int // zero if empty
	closed  [3]bool
}

// An offer is one case of a thread's next step.
type offer struct {
	scripts.Case
	thread, index, value int
}

func (h handOff) offers(thread int) (all []offer) {
	step := h.threads[thread].step
	s := scripts.Decode(h.script, thread, step)
	for i, c := range s.Cases {
		if i == 0 || s.Kind != scripts.Single {
			all = append(all, offer{c, thread, i, scripts.Value(thread, step)})
		}
	}
	return all
}

// parkedOn lists the offers that wait on a channel.
func (h handOff) parkedOn(channel int) (all []offer) {
	for thread, t := range h.threads {
		if t.parked {
			all = append(all, h.offers(thread)...)
		}
	}
	return slices.DeleteFunc(all, func(o offer) bool { return o.Chan != channel })
}

func (h handOff) finish(o offer, received int) handOff {
	t := &h.threads[o.thread]
	if t.step, t.parked = t.step+1, false; o.Sends {
		received = 0
	}
	if t.notes += scripts.Note(o.index, received); o.Sends && h.closed[o.Chan] {
		t.step, t.notes = scripts.Steps, "panic"
	}
	return h
}

// release finishes all that wait on a channel which has been closed.
func (h handOff) release(channel int) (next []handOff) {
	for _, o := range h.parkedOn(channel) {
		next = append(next, h.finish(o, 0).release(channel)...)
	}
	if next == nil {
		return []handOff{h}
	}
	return next
}

// try returns the ways to carry out o at once.
func (h handOff) try(o offer) (next []handOff) {
	held := h.buffers[o.Chan]
	for _, partner := range h.parkedOn(o.Chan) {
		switch after := h; {
		case partner.Sends == o.Sends:
		case held != 0: // the sender's value takes the place that the receiver frees
			after.buffers[o.Chan] = partner.value
			next = append(next, after.finish(o, held).finish(partner, 0))
		default:
			next = append(next, after.finish(o, partner.value).finish(partner, o.value))
		}
	}
	switch {
	case next != nil:
		return next
	case !o.Sends && (held != 0 || h.closed[o.Chan]):
		h.buffers[o.Chan] = 0
	case o.Sends && h.closed[o.Chan]:
	case o.Sends && held == 0 && scripts.Capacities[o.Chan] > 0:
		h.buffers[o.Chan] = o.value
	default:
		return nil
	}
	return []handOff{h.finish(o, held)}
}

func (h handOff) moves(thread int) (next []handOff) {
	if t := h.threads[thread]; t.parked || t.step == scripts.Steps {
		return nil
	}
	s, neither := scripts.Decode(h.script, thread, h.threads[thread].step), offer{thread: thread, index: 2}
	if channel := s.Cases[0].Chan; s.Kind == scripts.Close {
		if h.closed[channel] { // it panics as a send would
			return []handOff{h.finish(offer{Case: scripts.Case{Chan: channel, Sends: true}, thread: thread}, 0)}
		}
		h.closed[channel] = true
		return h.finish(neither, 0).release(channel)
	}
	for _, o := range h.offers(thread) {
		next = append(next, h.try(o)...)
	}
	switch {
	case next != nil:
		return next
	case s.Kind == scripts.EitherOrNeither:
		return []handOff{h.finish(neither, 0)}
	}
	h.threads[thread].parked = true
	return []handOff{h}
}

func (h handOff) addEnds(ends map[scriptEnd]bool) {
	end, moved := scriptEnd{}, false
	for thread, t := range h.threads {
		for _, next := range h.moves(thread) {
			moved = true
			next.addEnds(ends)
		}
		if end[thread] = t.notes; t.parked {
			end[thread] = "stuck"
		}
	}
	if !moved {
		ends[end] = true
	}
}

func modelledEnds(t *testing.T, p *program.Program, script int) map[scriptEnd]bool {
	m, err := p.StartScheduled(script)
	if err != nil {
		t.Fatal(err)
	}
	first := m.NewWorld(scripts.Threads + 1)
	for thread := 1; thread <= scripts.Threads; thread++ {
		first.Call(m.Begin(thread, program.Dequeue, program.Value{}))
		first.Move(thread) // takes its number
	}
	ends, seen := map[scriptEnd]bool{}, map[string]bool{}
	for work := []program.World{first}; len(work) > 0; work = work[1:] {
		w, end, moved := &work[0], scriptEnd{}, false
		for i := range end {
			for w.Thread(i+1).Access().Op == program.Read { // of what never changes
				w.Move(i + 1)
			}
		}
		if seen[w.Key()] {
			continue
		}
		seen[w.Key()] = true
		for i := range end {
			for _, move := range w.Moves(i + 1) {
				moved, work = true, append(work, move.World)
			}
			end[i] = spell(m, w.Thread(i+1).Access())
		}
		if !moved {
			ends[end] = true
		}
	}
	return ends
}

func compiledEnd(t *testing.T, script int, random *rand.Rand) (end scriptEnd) {
	synctest.Test(t, func(*testing.T) {
		q, notes := scripts.New(script), scriptEnd{"stuck", "stuck", "stuck"}
		for _, thread := range random.Perm(scripts.Threads) {
			go func() {
				result := "panic"
				defer func() { _ = recover(); notes[thread] = result }()
				result = q.Thread(thread)
			}()
			if random.IntN(2) == 0 {
				runtime.Gosched()
			}
		}
		synctest.Wait()
		end = notes
		for _, c := range q.Chans { // lets the stuck threads go
			func() { defer func() { _ = recover() }(); close(c) }()
		}
	})
	return end
}

func TestRandomProgramsOfChannels(t *testing.T) {
	t.Parallel()
	p, random, total := load(t, "./testdata/scripts"), rand.New(rand.NewPCG(3, 4)), 0
	for range *scriptCount {
		script, want := random.Int(), map[scriptEnd]bool{}
		handOff{script: script}.addEnds(want)
		got := modelledEnds(t, p, script)
		if total += len(got); !maps.Equal(got, want) {
			t.Errorf("script %d: the model gives\n%v\nand handing off\n%v", script, got, want)
		}
		for run := 0; run < 10 && !raceDetector(); run++ {
			if end := compiledEnd(t, script, random); !got[end] {
				t.Fatalf("script %d: compiled Go gives %v, and the model only %v", script, end, got)
			}
		}
	}
	if t.Logf("%d outcomes", total); total < 2**scriptCount {
		t.Error("the schedule makes too little difference to these programs")
	}
}
