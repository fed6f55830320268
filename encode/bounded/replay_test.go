package bounded

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history"
)

func (r *Run) String() string {
	var lines []string
	for _, s := range r.Steps {
		lines = append(lines, fmt.Sprint(s.Thread, " ", s.Action))
	}
	return strings.Join(lines, "; ")
}

func TestReplay(t *testing.T) {
	t.Parallel()
	m := simulated(t, code{
		enq: "q.x.Store(int64(q.size)); return q.y.Add(1) == 1",
		deq: "if q.x.Load() == 3 { panic(`late`) }; q.y.Add(1); return false",
	}.load(t), oneEach)
	for _, c := range []struct {
		name  string
		turns []uint8
		steps string
		ops   []string // of the history
		end   bool
	}{
		{"threads are numbered by call, and a failed enqueue is left out", []uint8{1, 1, 1, 0, 0, 0, 0},
			"0 call dequeue; 0 read q.x = 0; 0 change q.y from 0 to 1; 0 return empty; " +
				"1 call enqueue 1; 1 write q.x = 3; 1 change q.y from 1 to 2; 1 return: the enqueue failed, and counts as not made",
			[]string{"deq 0-3"}, false},
		{"switches that decide nothing go", []uint8{0, 1, 0, 1, 0, 0, 1},
			"0 call enqueue 1; 1 call dequeue; 1 read q.x = 0; 0 write q.x = 3; 0 change q.y from 0 to 1; 0 return; 1 change q.y from 1 to 2; 1 return empty",
			[]string{"enq 0-5", "deq 1-7"}, false},
		{"a panic leaves operations pending", []uint8{0, 0, 0, 1, 1},
			"0 call enqueue 1; 0 write q.x = 3; 1 call dequeue; 1 read q.x = 3; 1 panic: panic(\"late\")",
			[]string{"enq 0-", "deq 2-"}, true},
	} {
		run := must(m.Replay(Schedule{[]int{0, 0}, c.turns}))
		var ops []string
		for _, op := range run.History.Ops {
			ops = append(ops, span(op))
		}
		if run.String() != c.steps || !slices.Equal(ops, c.ops) || (run.End != nil) != c.end {
			t.Errorf("%s: got %s, with the history %v and the end %v", c.name, run, ops, run.End)
		}
	}
	if _, err := m.Replay(Schedule{[]int{0, 0}, []uint8{1, 1, 1, 1}}); err == nil {
		t.Error("a thread moves after its return")
	}
}

func span(op history.Op) string {
	if op.Pending {
		return fmt.Sprintf("%s %d-", op.Kind, op.Call)
	}
	return fmt.Sprintf("%s %d-%d", op.Kind, op.Call, op.Return)
}

func TestFewerSwitches(t *testing.T) {
	x, y := program.Address{Object: 2}, program.Address{Object: 3}
	read := func(thread int, a program.Address) move { return move{thread: thread, address: a, accesses: true} }
	write := func(thread int, a program.Address) move {
		return move{thread: thread, address: a, accesses: true, writes: true}
	}
	for _, c := range []struct {
		name  string
		moves []move
		want  []uint8
	}{
		{"reads commute", []move{read(0, x), read(1, x), read(0, x)}, []uint8{0, 0, 1}},
		{"so do other cells", []move{write(0, x), write(1, y), write(0, x)}, []uint8{0, 0, 1}},
		{"a read stays after a write", []move{read(0, x), write(1, x), read(0, x)}, []uint8{0, 1, 0}},
		{"a write stays after a read", []move{read(0, y), read(1, x), write(0, x)}, []uint8{0, 1, 0}},
		{"a call is put off", []move{{thread: 1, call: true}, read(0, x), read(1, x)}, []uint8{0, 1, 1}},
	} {
		if got := fewerSwitches(c.moves); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}
