package program_test

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

// holding returns a queue of one slot. Its enqueue begins with body.
func holding(element, body, declarations string) string {
	return fmt.Sprintf(`
%[3]s
type Task struct { done bool; next *Task }
type Queue struct { last %[1]s; full bool; n int }
func (q *Queue) Dequeue() (v %[1]s, ok bool) { ok, q.full = q.full, false; return q.last, ok }
func (q *Queue) Enqueue(v %[1]s) {
%[2]s
	q.last, q.full = v, true
}`, element, body, declarations)
}

func TestScopeOfZero(t *testing.T) {
	for _, c := range []struct {
		element, body string
		want          program.ZeroStatus
	}{
		{"int", "if q.n == 0 { q.n++ }", program.ZeroCovered},
		{"int", "if v == 7 || any(v) == nil { q.n++ }", program.ZeroCovered},
		{"int", "if v == 0 { q.n++ } // here", program.ZeroReserved},
		{"int", "if any(v) == any(0) { q.n++ } // here", program.ZeroReserved},
		{"uint", "if v > 0 { q.n++ } // here", program.ZeroReserved},
		{"uint", "if v < 1 { q.n++ }", program.ZeroUntried},
		{"string", `if v == "" { q.n++ } // here`, program.ZeroReserved},
		{"*Task", "v.done = false // here", program.ZeroReserved},
		{"any", "if v == nil { q.n++ } // here", program.ZeroReserved},
		{"error", "v = any(v).(error)", program.ZeroUntried},
	} {
		t.Run(c.element+" "+c.body, func(t *testing.T) {
			t.Parallel()
			p := load(t, module(t, holding(c.element, c.body, "")))
			w := start(t, p, 1)
			w.do(program.Enqueue, w.Element(1))
			if got := w.Narrow(program.Scope{ZeroStatus: program.ZeroCovered}).ZeroStatus; got != c.want {
				t.Errorf("after an enqueue the status is %d, want %d", got, c.want)
			}
			s := p.Scope()
			if reserved := s.ZeroStatus == program.ZeroReserved; reserved != (c.want == program.ZeroReserved) || s.ZeroStatus == program.ZeroCovered {
				t.Errorf("the program's own status is %d", s.ZeroStatus)
			} else if reserved {
				checkHere(t, s.ZeroTest)
			}
		})
	}
}

func TestScopeOfGlobals(t *testing.T) {
	for _, c := range []struct{ body, declarations, want string }{
		{"q.n = limit", "var limit = 3", "none"},
		{"q.n = limit", "var limit int; func New(n int) *Queue { limit = n; return &Queue{} }", "limit"},
		{"stub.done = true", "var stub = &Task{}", "stub"},
		{"", "var only Queue; func New() *Queue { return &only }", "only"},
	} {
		t.Run(c.declarations, func(t *testing.T) {
			t.Parallel()
			if got := cmp.Or(load(t, module(t, holding("int", c.body, c.declarations))).Scope().Global, "none"); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestScopeOfMethods(t *testing.T) {
	s := load(t, module(t, holding("int", "", `
func (q *Queue) Submit(v int) {}
func (q *Queue) PushAll(v ...int) {}
func (q *Queue) Drain() {}
func (q *Queue) Len() int { return 0 }
func (q *Queue) GetCapacity() int { return 0 }
func (q *Queue) Close() {}
func (q *Queue) push(v int) {}`))).Scope()
	if got, want := fmt.Sprint(s.OtherOperations, s.OtherMethods, s.Generic), "[Drain PushAll Submit] [Close GetCapacity Len] false"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
