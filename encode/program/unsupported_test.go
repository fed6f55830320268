package program_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/qproof/qproof/encode/program"
)

func TestRefusalNamesWhatWasReachedAndThenTheRest(t *testing.T) {
	t.Parallel()
	dir := module(t, `import "os"
type Queue struct{ n int; s stopper }
type stopper interface{ stop() }
type exiter struct{}
func (exiter) stop() { os.Geteuid() }
func New(n int) *Queue { if n < 0 { os.Getuid() }; return &Queue{s: exiter{}} }
func pid() int { return os.Getpid() }
func (q *Queue) Dequeue() (int, bool) { if q.n < 0 { q.n = pid() + pid() }; return 0, false }
func (q *Queue) Enqueue(v int) {
	if q.n++; q.n == 2 {
		os.Getgid()
		os.Getppid()
		q.s.stop()
	}
	if false { os.Clearenv() }
}
func (q *Queue) Unused() { os.Environ() }
`)
	p := load(t, dir)
	w := start(t, p, 1)
	if end := w.do(program.Enqueue, w.Element(1)); end.Op != program.Return {
		t.Fatalf("an enqueue that reaches nothing unsupported ends in a %v", end.Op)
	}
	want := []string{"q.go:12: unsupported: os.Getgid"}
	for _, other := range []struct {
		line int
		name string
	}{{6, "Geteuid"}, {7, "Getuid"}, {8, "Getpid"}, {13, "Getppid"}} {
		want = append(want, fmt.Sprintf("q.go:%d: also unsupported, if a run reaches it: os.%s", other.line, other.name))
	}
	var got []string
	for line := range strings.SplitSeq(p.Refusal(w.do(program.Enqueue, w.Element(2))).Error(), "\n") {
		got = append(got, filepath.Base(line))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if listed := p.Unsupported(); len(listed) != len(want) {
		t.Errorf("Unsupported lists %v", listed)
	}
	if _, err := p.Start(-1); err == nil || strings.Count(err.Error(), "unsupported") != len(want) {
		t.Errorf("the constructor's error is %v", err)
	}
}
