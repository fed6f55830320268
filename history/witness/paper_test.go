package witness_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// parse reads a sequence of actions. "+x" calls enq(x) and "x+" returns from it;
// "-v" calls a dequeue in thread v, "v-x" returns x from it, and "v-" NULL.
// Operations are numbered in order of call.
func parse(text string) *history.History {
	h, open := new(history.History), map[string]index{}
	for time, word := range strings.Fields(text) {
		op := history.Op{Call: int64(time), Pending: true}
		switch word[0] {
		case '+':
			op.Value = h.Values.String(word[1:])
			open[word[1:]+"+"] = h.Add(op)
		case '-':
			op.Kind = history.Deq
			open[word[1:]+"-"] = h.Add(op)
		default:
			done := &h.Ops[open[word[:2]]]
			if done.Return, done.Pending = int64(time), false; len(word) > 2 {
				done.Value = h.Values.String(word[2:])
			}
		}
	}
	return h
}

func TestPaperLinearizations(t *testing.T) {
	// Thread t enqueues x and u enqueues y; t, u, v, w and z are operations 0 to 4.
	const fragment = "+x +y -v y+ x+ -w "
	for _, example := range []struct {
		name, actions string
		enqueues      []index // in the only order that a linearization can have
	}{
		{"introduction, first extension", fragment + "v-y -z z-x", []index{1, 0}},
		{"introduction, second extension", fragment + "w-x -z z-y", []index{0, 1}},
		{"histories, as printed", "+x +y -v -w v-x -z z-y", []index{0, 1}},
		{"histories, as the trace runs", "+x +y -v -w v-y -z z-x", []index{1, 0}},
	} {
		h := parse(example.actions)
		order, err := witness.Linearize(h, witness.Forced(h))
		if got := such(order, func(i index) bool { return i < 2 }); err != nil || !slices.Equal(got, example.enqueues) {
			t.Errorf("%s: got %v, %v", example.name, order, err)
		}
	}
}

// Whichever enqueue is put first in the fragment, one extension contradicts it.
func TestPaperHerlihyWingHasNoLinearizationPoints(t *testing.T) {
	const fragment = "+x +y -v y+ x+ -w "
	for extension, want := range map[string][2]bool{
		"":           {true, true},
		"v-y -z z-x": {false, true},
		"w-x -z z-y": {true, false},
	} {
		h := parse(fragment + extension)
		for first := range 2 {
			fixed := &history.History{Ops: slices.Clone(h.Ops), Values: h.Values}
			fixed.Ops[first].Call, fixed.Ops[first].Return = -1, -1
			if got := witness.CheckMatch(fixed, witness.Forced(fixed)) == nil; got != want[first] {
				t.Errorf("%q with enqueue %d first: linearizable is %t", extension, first, got)
			}
		}
	}
}

func TestPaperHistoriesExample(t *testing.T) {
	printed := []index{0, 1, 2, 4} // enq x, enq y, deq by v, deq by z; w is dropped
	if _, err := witness.CheckLinearization(parse("+x +y -v -w v-x -z z-y"), printed); err != nil {
		t.Error(err)
	}
	if _, err := witness.CheckLinearization(parse("+x +y -v -w v-y -z z-x"), printed); err == nil {
		t.Error("the printed linearization fits the history that the trace really has")
	}
}

func TestPaperSequentialWitness(t *testing.T) {
	h := parse("+x x+ +y y+ -v v-x -z z-y -w w-")
	want := witness.Match{witness.Unused, witness.Unused, 0, 1, witness.Bottom}
	if got, err := witness.SequentialWitness(h, []index{0, 1, 2, 3, 4}); err != nil || !slices.Equal(got, want) || !(paper{h.Ops, want}).sequentialWitness() {
		t.Errorf("got %v, %v", got, err)
	}
	// Condition (v) must fail where the earlier enqueue has no dequeue at all.
	h = parse("+x x+ +y y+ -v v-y")
	if _, err := witness.SequentialWitness(h, []index{0, 1, 2}); err == nil || (paper{h.Ops, witness.Forced(h)}).sequentialWitness() {
		t.Error("enq x, enq y, deq y has a sequential witness")
	}
}

func TestPaperDataDependentRun(t *testing.T) {
	h := parse("+v v+ +v v+ -a a-v -b b-v -c c-v") // Prg(v,2,3,0)
	if err := witness.CheckViolation(h, witness.Violation{Kind: witness.VRepet, Ops: []index{2, 3, 4}}); err != nil || len(safeMatches(h)) > 0 {
		t.Errorf("got %v, and the safe mappings %v", err, safeMatches(h))
	}
	if witness.CheckViolation(h, witness.Violation{Kind: witness.VRepet, Ops: []index{2, 3}}) == nil {
		t.Error("two dequeues of a value that was enqueued twice are a violation")
	}
}

// The value is dequeued in the end, so it is not "alive at c".
func TestPaperCoveringOfADequeueThatPrecedesOthers(t *testing.T) {
	h := parse("+x x+ -a a- -b b-x")
	if got := witness.NewLifetimes(h, witness.Forced(h)).Covering(1); !slices.Equal(got, []index{0}) || linearizable(h.Ops) {
		t.Errorf("Covering = %v", got)
	}
}
