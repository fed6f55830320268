package verify_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/verify"
)

// A recorder keeps what verify.Test would tell a test.
type recorder struct {
	*testing.T
	logged, fatal string
}

func (r *recorder) Logf(format string, args ...any)   { r.logged += fmt.Sprintf(format, args...) }
func (r *recorder) Fatalf(format string, args ...any) { r.fatal += fmt.Sprintf(format, args...) }

func TestTest(t *testing.T) {
	for _, c := range []struct{ dir, logged, fatal string }{
		{ownSamples + "/racystats", "warning: data race on q.Calls", ""},
		{ownSamples + "/earlypublish", "", "VIOLATED with 2 operations"},
		{folder(t, trap{deq: "return 0, false", enq: "return false"}.source()), "", "unknown: no value passes"},
		{ownSamples + "/absent", "", "cannot verify"},
	} {
		r := &recorder{T: t}
		verify.Test(r, c.dir, verify.Options{Ops: 2})
		if !strings.Contains(r.logged, c.logged) || !strings.Contains(r.fatal, c.fatal) || (r.fatal == "") != (c.fatal == "") {
			t.Errorf("%s: logged %q and failed with %q, want %q and %q", c.dir, r.logged, r.fatal, c.logged, c.fatal)
		}
	}
}

func TestUnsupportedCode(t *testing.T) {
	r, err := verify.Package(t.Context(), folder(t, trap{enq: "runtime.Stack(nil, false); return true"}.source()), verify.Options{})
	var unsupported *program.UnsupportedError
	if !errors.As(err, &unsupported) || unsupported.Position.Line != 17 || r.Verdict != verify.Unknown {
		t.Errorf("got %s and the error %v, want unsupported code at line 17", r.Verdict, err)
	}
}

// However early the work is stopped, a faulty queue must not pass.
func TestCancellation(t *testing.T) {
	p, err := program.Load(t.Context(), ownSamples+"/backwards", program.Options{})
	must(t, err)
	for _, stop := range []int{1, 2, 4, 7, 11, 16, 22} {
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		r, err := verify.Program(ctx, p, verify.Options{Ops: 3, Progress: func(string) {
			if reports++; reports == stop {
				cancel()
			}
		}})
		cancel()
		if err != nil || r.Verdict == verify.Verified || r.Bounds.Cleared > 2 {
			t.Errorf("stopped at report %d: error %v, %s", stop, err, text(t, r))
		}
	}
}

func TestPanicOnAWorkerIsAnError(t *testing.T) {
	calls := 0
	r, err := verify.Package(t.Context(), ownSamples+"/mutexring", verify.Options{Ops: 1, Solver: pool, Progress: func(string) {
		if calls++; calls > 2 { // the first two calls are made by the caller's goroutine
			panic("broken")
		}
	}})
	if err == nil || err.Error() != "internal error: broken" || r.Verdict != verify.Unknown {
		t.Errorf("got %s and the error %v", r.Verdict, err)
	}
}
