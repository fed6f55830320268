package program_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

// inspected enqueues two elements by running body.
func inspected(t *testing.T, element, body string) *world {
	w := start(t, load(t, module(t, fmt.Sprintf(`
type Task struct { priority int; next *Task }
type marker struct{}
type Queue struct { last %[1]s; n int; own Task }
func (q *Queue) Dequeue() %[1]s { return q.last }
func (q *Queue) Enqueue(v %[1]s) {
%s
	q.last = v
}`, element, body))), 1)
	w.do(program.Enqueue, w.Element(1))
	w.do(program.Enqueue, w.Element(2))
	return w
}

func TestInspectionsAndSamples(t *testing.T) {
	for _, c := range []struct{ element, condition, kinds, samples string }{
		{"int", "v == 0", "[]", "[1 2]"},
		{"int32", "int32(any(uint64(v)).(uint64)) != 0", "[]", "[1 2]"},
		{"int", "v == q.last", "[equality]", "[1 2]"},
		{"int", "v == 2", "[equality]", "[1 3 2]"},
		{"int", "v > 0", "[ordering]", "[1 2 -1 -2]"},
		{"uint8", "v >= 254", "[ordering]", "[1 2 254 255]"},
		{"int8", "v&1 == 0", "[computation]", "[1 2 -1 -128 127 16]"},
		{"int16", "int8(v) == 0", "[computation]", "[1 2 -1 -32768 32767 256]"},
		{"int8", "[]int{0, 0, 0}[v] == 0", "[computation]", "[1 2 -1 -128 127 16]"},
		{"string", `v != ""`, "[]", `["a" "b"]`},
		{"string", `v < "m"`, "[ordering]", `["a" "b" "m" "ma" "mb"]`},
		{"*Task", "v == nil || v == &q.own", "[]", `["item1" "item2"]`},
		{"*Task", "v.next = nil; v.next == nil", "[]", `["item1" "item2"]`},
		{"*Task", "q.own = *v; true", "[]", `["item1" "item2"]`},
		{"*Task", "v == q.last", "[equality]", `["item1" "item2"]`},
		{"*Task", "v.priority == 0", "[computation]", `["item1" "item2" "item{1}" "item{2}"]`},
		{"any", "v == nil || v == (marker{}) || v == &q.own", "[]", `["item1" "item2"]`},
		{"any", "v == 7", "[computation]", `["item1" "item2" "int(7)" "int(1)" "string(\"a\")"]`},
		{"any", "_, ok := v.(bool); ok", "[computation]", `["item1" "item2" "bool(true)" "int(1)" "string(\"a\")"]`},
		{"error", `v.Error() == ""`, "[computation]", `["item1" "item2"]`},
	} {
		t.Run(c.element+" "+c.condition, func(t *testing.T) {
			t.Parallel()
			w := inspected(t, c.element, "if "+c.condition+" { q.n++ } // here")
			var kinds []string
			for _, i := range w.Inspections() {
				kinds = append(kinds, i.Kind.String())
				checkHere(t, i.Position)
			}
			var samples []string
			for _, v := range w.Samples(2) {
				samples = append(samples, w.Text(v))
			}
			if fmt.Sprint(kinds) != c.kinds || fmt.Sprint(samples) != c.samples {
				t.Errorf("got %v and %v, want %s and %s", kinds, samples, c.kinds, c.samples)
			}
		})
	}
}

func TestTextTellsMadeUpValuesFromTheClients(t *testing.T) {
	for _, c := range []struct {
		element, body string
		same          bool
	}{
		{"int", "v = 2", false},
		{"int", "v = 0", false},
		{"string", `v = "b"`, false},
		{"*Task", "v = &Task{}", false},
		{"*Task", "v = nil", false},
		{"any", `v = "item2"`, false},
		{"int", "if v == 2 { v = 2 }", true},
		{"int", "v = v + 5 - 5", true},
	} {
		t.Run(c.body, func(t *testing.T) {
			t.Parallel()
			w := inspected(t, c.element, c.body)
			got := w.Text(w.do(program.Dequeue, program.Value{}).Result)
			clients := []string{w.Text(w.Element(1)), w.Text(w.Element(2))}
			if got == "null" || slices.Contains(clients, got) != c.same {
				t.Errorf("got %s beside the client's %v", got, clients)
			}
		})
	}
}
