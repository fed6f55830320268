package program_test

import (
	"testing"

	"github.com/qproof/qproof/encode/program"
)

const sharedCounter = "import \"sync/atomic\"\nvar n atomic.Int64"

// finals searches every schedule from w. It returns the worlds in which both threads
// have ended, and how many worlds there are in all.
func finals(w program.World) (ended []program.World, all int) {
	seen := map[string]bool{w.Key(): true}
	for work := []program.World{w}; len(work) > 0; work = work[1:] {
		moved := false
		for _, thread := range []int{1, 2} {
			next := work[0].Clone()
			next.Move(thread)
			if moved = moved || next.Key() != work[0].Key(); !seen[next.Key()] {
				seen[next.Key()], work = true, append(work, next)
			}
		}
		if !moved {
			ended = append(ended, work[0])
		}
	}
	return ended, len(seen)
}

func TestWorldsCanBeSearched(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		body       string
		ended, all int
	}{
		{"n.Add(1)", 1, 4},             // the two orders meet again
		{"n.Store(n.Load()+1)", 2, 12}, // an increment may be lost
	} {
		w := start(t, load(t, queueWith(t, sharedCounter, c.body)), 1)
		w.begin(program.Enqueue, w.Element(1))
		w.begin(program.Enqueue, w.Element(2))
		before := w.Key()
		if ended, all := finals(w.World); len(ended) != c.ended || all != c.all {
			t.Errorf("%s: %d final worlds of %d, want %d of %d", c.body, len(ended), all, c.ended, c.all)
		}
		if w.Key() != before {
			t.Errorf("%s: moves in a clone changed the original", c.body)
		}
	}
}

func TestKeyIgnoresAWriteThatIsUndone(t *testing.T) {
	t.Parallel()
	w := start(t, load(t, queueWith(t, sharedCounter, "for { n.Add(1); n.Add(-1) }")), 1)
	w.begin(program.Enqueue, w.Element(1))
	before := w.Key()
	if w.Move(1); w.Key() == before || w.Operand(1).Bits != 1 {
		t.Errorf("after the increment the cell holds %v", w.Operand(1))
	}
	if w.Move(1); w.Key() != before {
		t.Error("a full round leads to another world")
	}
}

func TestApplyIsMove(t *testing.T) {
	t.Parallel()
	w := start(t, load(t, "../../testdata/queues/michaelscott"), 1)
	applied := w.NewWorld(mostCalls + 1)
	for _, method := range []program.Method{program.Enqueue, program.Dequeue} {
		if applied.Thread(w.threads+1) != nil {
			t.Fatal("a thread has a state before its call")
		}
		applied.Call(w.begin(method, w.Element(1)))
		for !w.Thread(w.threads).Access().Op.Final() {
			if applied.Apply(w.Move(w.threads)); applied.Key() != w.Key() {
				t.Fatalf("the worlds differ at %s", w.Thread(w.threads).Access().Position)
			}
		}
	}
	// The value lies in a node that the enqueue published.
	if end := applied.Thread(2).Access(); !end.OK || end.Result != w.Element(1) {
		t.Errorf("the dequeue ends with %+v", end)
	}
}
