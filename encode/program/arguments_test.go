package program_test

import (
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

func TestGuessedArgumentsAreTriedOut(t *testing.T) {
	const growing = `
type Queue struct{ items []int }
func (q *Queue) Enqueue(v int) { q.items = append(q.items, v) }
func (q *Queue) Dequeue() (v int) { if len(q.items) > 0 { v, q.items = q.items[0], q.items[1:] }; return }
`
	const ring = `
type Queue struct{ items []int; in, out int }
func (q *Queue) Enqueue(v int) { q.items[q.in%len(q.items)] = v; q.in++ }
func (q *Queue) Dequeue() (v int) { if q.out < q.in { v = q.items[q.out%len(q.items)]; q.out++ }; return }
`
	const fromSlice = "func New(items []int) *Queue { return &Queue{items: items} }"
	for _, c := range []struct{ name, src, want string }{
		{"values to start with", growing + fromSlice, "from New(nil),"},
		{"storage", ring + fromSlice, "from New(make([]int, 4)),"},
		{"not empty", growing + "func New(a, b int) *Queue { return &Queue{[]int{a, b}} }", "it does not start empty; give the whole call with --new"},
		{"panic", ring + "func New(kind string) *Queue { return &Queue{} }", `the arguments in New("queue") are a guess`},
		{"rejected", ring + "func New(kind string) (*Queue, bool) { return nil, false }", "the constructor fails"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			var got string
			if p, err := program.Load(t.Context(), module(t, c.src), program.Options{}); err != nil {
				got = err.Error()
			} else {
				got = p.Choice().DescribeAt(4)
			}
			if !strings.Contains(got, c.want) {
				t.Errorf("got %q, want it to contain %q", got, c.want)
			}
		})
	}
}

func TestDescribeAtFillsInTheCapacity(t *testing.T) {
	for call, want := range map[string]string{
		"New[int](uint32((capacity+1)/2), uint32(capacity))": "New[int](4, 8)",
		`New(Config{capacity: capacity}, 1<<4, "capacity")`:  `New(Config{capacity: 8}, 1<<4, "capacity")`,
		"New(Size(capacity), defaults.capacity)":             "New(Size(8), defaults.capacity)",
	} {
		c := program.Choice{Type: "Q", Call: call, Enq: "Put", Deq: "Get", DeqCall: "Get(1)", Element: "int"}
		if got := c.DescribeAt(8); got != "Q from "+want+", with Put and Get(1), holding int" {
			t.Errorf("got %q, want the call %s", got, want)
		}
	}
}
