package verify_test

import (
	"strings"
	"testing"

	"github.com/qproof/qproof/obligations/verify"
)

// A marking is a queue that loses a value for which its test holds. It is faulty if a
// client can make such a value.
type marking struct{ element, declarations, test, want string }

func (c marking) source() string {
	empty := ""
	if strings.Contains(c.declarations, "var none") {
		empty = "if len(q.items) == 0 { return none, false }"
	}
	return `package queue
import ("errors"; "io"; "sync"; "unsafe")
var _, _, _ = errors.New, io.EOF, unsafe.Sizeof(0)
type Job struct { id int }
` + c.declarations + `
type Queue struct { mu sync.Mutex; items []` + c.element + `; own, Open Job }
func is[T any](v any) bool { switch v.(type) { case T: return true }; return false }
func (q *Queue) Enqueue(v ` + c.element + `) {
	q.mu.Lock(); defer q.mu.Unlock()
	if !(` + c.test + `) { q.items = append(q.items, v) }
}
func (q *Queue) Dequeue() (v ` + c.element + `, ok bool) {
	q.mu.Lock(); defer q.mu.Unlock()
	` + empty + `
	if ok = len(q.items) > 0; ok { v, q.items = q.items[0], q.items[1:] }
	return v, ok
}`
}

const (
	lost    = "VIOLATED with 2 operations: reported empty"
	private = "verified for every run of up to 2 operations, on one queue of "
	doubted = "verified|; a value that matches the queue's own marker at queue.go:"
)

var markings = []marking{
	// A client can name or build these.
	{"error", "", "v == io.EOF", lost},
	{"error", "", "errors.Is(v, io.EOF)", lost},
	{"error", `var ErrDone = errors.New("done")`, "v == ErrDone", lost},
	{"error", `var done = errors.New("done"); var Done = done`, "v == done", lost},
	{"error", `var done = errors.New("done"); func Done(error) error { return get() }; func get() error { return done }`, "errors.Is(v, done)", lost},
	{"any", "", "v == struct{}{}", lost},
	{"any", "", "v == false", lost},
	{"any", "", "v == q", lost},
	{"any", "", `v == [2]string{"a", "b"}`, lost},
	{"any", "var mark any = new(struct{})", "v == mark", lost},
	{"any", "type Pair struct { A int; B any }", "v == Pair{1, io.EOF}", lost},
	{"any", "type kind int; const Stop kind = 3", "v == Stop", lost},
	{"any", "type kind int; func Stop() any { return kind(3) }", "v == kind(3)", lost},
	{"any", "type token struct{ n int }; var Stop = token{3}", "v == Stop", lost},
	{"any", `type token struct{ n int; s string }; func Stop() any { return token{3, "x"} }`, `v == token{3, "x"}`, lost},
	{"any", "type stop struct{}; var Stop any = &stop{}", "is[*stop](v)", lost},
	{"any", "", "v == (*Job)(nil)", lost},
	{"any", "", "is[Job](v)", lost},
	{"any", "", "is[*Job](v)", lost},
	{"any", "type stop struct{}; func Stop() any { return stop{} }", "is[stop](v)", lost},
	{"any", "type Stop struct{}; func (Stop) stop() {}; var _ any = Stop{}", "is[interface{ stop() }](v) && v == Stop{}", lost},
	{"any", "type stop struct{}; type Box struct{ Marks []stop }", "v == stop{}", lost},
	{"*Job", "var Stop = &Job{}", "v == Stop", lost},
	{"*Job", "var Stop Job", "v == &Stop", lost},
	{"*Job", "var stop = &Job{}; var Marks = struct{ Stop *Job }{stop}", "v == stop", lost},
	{"*Job", "", "v == &q.Open", lost},
	{"*Job", "func (q *Queue) Own() *Job { return &q.own }", "v == &q.own", lost},
	{"*struct{}", "var mark = new(struct{})", "v == mark", lost},
	{"unsafe.Pointer", "var mark = unsafe.Pointer(new(struct{}))", "v == mark", lost},

	// These are the queue's own.
	{"error", `var done = errors.New("done"); func Fresh() error { return errors.New("done") }`, "v == done", private + "error\n"},
	{"any", "type stop struct{}", "v == stop{}", private + "any\n"},
	{"any", "type stop struct{}", "is[stop](v)", private + "non-nil any\n"},
	{"any", "type kind int; func Other() any { return kind(4) }", "v == kind(3)", private + "any\n"},
	{"any", "type Token struct{ n int }", "v == Token{3}", private + "any\n"},
	{"*Job", "var stop = &Job{}; func NewJob() *Job { return &Job{} }", "v == stop", private + "*Job\n"},
	{"*Job", "", "v == &q.own", private + "*Job\n"},

	// Whether a client can get these is not known.
	{"*Job", "var stops = []*Job{{}}; func Stop(n int) *Job { return stops[n] }", "v == stops[0]", doubted},
	{"*Job", "var stop = &Job{}; func Stop(out **Job) { *out = stop }", "v == stop", doubted},
	{"*Job", "var none = &Job{}", "v == none", doubted},
	{"error", `var done = errors.New("done")`, "errors.Is(v, done)", doubted},
	{"any", "type kind int; func Kind(n int) any { return kind(n) }", "v == kind(3)", doubted},
	{"any", "type task struct{ n int }; func Task(n int) any { return &task{n} }", "is[*task](v)", "unknown: the code computes with its values"},
}

func TestMarkers(t *testing.T) {
	for k, c := range markings {
		if testing.Short() && k%5 != 0 {
			continue
		}
		t.Run(c.element+" "+c.test, func(t *testing.T) {
			t.Parallel()
			r, err := verify.Package(t.Context(), folder(t, c.source()), verify.Options{Ops: 2, Solver: pool})
			must(t, err)
			checkReport(t, r, c.want)
		})
	}
}
