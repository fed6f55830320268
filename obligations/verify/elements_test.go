package verify_test

import (
	"cmp"
	"strings"
	"testing"

	"github.com/qproof/qproof/obligations/verify"
)

// queueOf returns a locked queue of the type Element. Its enqueue first runs some statements on v.
func queueOf(element, before string) string {
	return `package queue
import "sync"
type Element ` + element + `
type Queue struct { mu sync.Mutex; items []Element; stub Element }
func (q *Queue) Enqueue(v Element) {
	q.mu.Lock(); defer q.mu.Unlock()
	` + before + `
	q.items = append(q.items, v)
}
func (q *Queue) Dequeue() (v Element, ok bool) {
	q.mu.Lock(); defer q.mu.Unlock()
	if ok = len(q.items) > 0; ok { v, q.items = q.items[0], q.items[1:] }
	return v, ok
}`
}

// tornQueue is right but for passing each value through a field that no lock guards.
const tornQueue = `package queue
import "sync"
type Element struct { ID int; Name string }
type Queue struct { mu sync.Mutex; items []Element; name string }
func (q *Queue) Enqueue(v Element) {
	q.name = v.Name
	q.mu.Lock(); defer q.mu.Unlock()
	q.items = append(q.items, Element{v.ID, q.name})
}
func (q *Queue) Dequeue() (v Element) {
	q.mu.Lock(); defer q.mu.Unlock()
	if len(q.items) > 0 { v, q.items = q.items[0], q.items[1:] }
	return v
}`

func TestCompoundElements(t *testing.T) {
	const job = "struct { ID, Tries int; Name string; Done bool; Weight float32; Next *Element; Load any; Data []byte; Run func(); At [2]int8 }"
	// overwrite copies one field into the oldest element.
	overwrite := func(field string) string {
		return "if len(q.items) > 0 { q.items[0]." + field + " = v." + field + " }"
	}
	for _, c := range []struct {
		element, before, source string
		verdict                 verify.Verdict
		report                  string // part of it, or of the error
	}{
		{element: job, verdict: verify.Verified, report: "on one queue of Element"},
		{element: job, before: "v.Tries = 0", verdict: verify.Violated, report: `"Tries":0`},
		{element: job, before: "v.ID, v.Tries = v.Tries, v.ID", verdict: verify.Violated, report: `"ID":101`},
		{element: job, before: "v.At[0], v.At[1] = v.At[1], v.At[0]", verdict: verify.Violated},
		{element: job, before: "v.ID = 1", verdict: verify.Violated, report: "constant"},
		{element: job, before: "v.Done = true", verdict: verify.Violated},
		{element: job, before: overwrite("Name"), verdict: verify.Violated},
		{element: job, before: overwrite("Done"), verdict: verify.Violated, report: "true, from item"},
		{element: job, before: overwrite("Weight"), verdict: verify.Violated},
		{element: job, before: overwrite("Next"), verdict: verify.Violated},
		{element: job, before: overwrite("Load"), verdict: verify.Violated},
		{element: job, before: overwrite("Data"), verdict: verify.Violated},
		{element: job, before: overwrite("Run"), verdict: verify.Violated},
		{element: job, before: "v.Data = v.Data[:0]", verdict: verify.Violated},
		{element: job, before: "if v.ID == 42 { return }", verdict: verify.Violated, report: `"ID":42`},
		{element: job, before: "if !v.Done { return }", verdict: verify.Violated, report: `"Done":false`},
		{element: job, before: "if v.Load == nil { return }", verdict: verify.Verified, report: "no Element with a zero in it is covered"},
		{element: job, before: "if v.Next == nil { return }", verdict: verify.Verified, report: "no Element with a zero in it is covered"},
		{element: job, before: "if v.Next == &q.stub { return }", verdict: verify.Unknown, report: "only some values were tried"},
		{element: job, before: "if _, ok := v.Load.(int); ok { return }", verdict: verify.Unknown, report: "only some values were tried"},
		{element: job, before: "if len(v.Data) > 9 { return }", verdict: verify.Unknown, report: "only some values were tried"},
		{element: job, before: "v.Run()", verdict: verify.Unknown, report: "unsupported: use of what"},
		{element: job, before: "v.Next.ID++", verdict: verify.Unknown, report: "unsupported: use of what"},
		{element: "[2]string", verdict: verify.Verified},
		{element: "float64", verdict: verify.Verified},
		{element: "float64", before: "if v < 0 { v = -v }", verdict: verify.Violated},
		{element: "[]byte", verdict: verify.Verified},
		{element: "[]byte", before: "v = append(Element(nil), v...)", verdict: verify.Unknown, report: "unsupported: use of what"},
		{element: "func()", verdict: verify.Verified},
		{element: "func()", before: "if len(q.items) > 0 { q.items[0] = v }", verdict: verify.Violated},
		{element: "bool", verdict: verify.Unknown, report: "element type Element"},
		{element: "struct{ n int; mu sync.Mutex }", verdict: verify.Unknown, report: "holds a Mutex"},
		{before: "torn", source: tornQueue, verdict: verify.Violated, report: "VFresh"},
		{before: "zero for empty", source: strings.Replace(tornQueue, "v.ID, q.name", "v.ID, v.Name", 1), verdict: verify.Verified, report: "the queue reserves zero"},
	} {
		t.Run(strings.TrimPrefix(c.element, job)+" "+c.before, func(t *testing.T) {
			t.Parallel()
			dir := folder(t, cmp.Or(c.source, queueOf(c.element, c.before)))
			engines := []verify.Engine{verify.Search, verify.SMT}
			if c.element == job { // its many cells make the formulas slow
				engines = engines[:1]
			}
			for _, engine := range engines {
				r, _ := verify.Package(t.Context(), dir, verify.Options{Ops: 3, Engine: engine})
				if got := text(t, r); r.Verdict != c.verdict || !strings.Contains(got, c.report) {
					t.Errorf("%v: want %s and %q, got %s", engine, c.verdict, c.report, got)
				}
			}
		})
	}
}
