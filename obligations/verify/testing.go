package verify

import (
	"context"
	"strings"

	"github.com/qproof/qproof/obligations/report"
)

// T is the part of *testing.T that Test uses.
type T interface {
	Helper()
	Context() context.Context
	Logf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Test fails the test, with the counterexample or the reason, unless the queue in
// a package is Verified. In a test of that package the pattern is ".".
func Test(t T, pattern string, o Options) {
	t.Helper()
	r, err := Package(t.Context(), pattern, o)
	var text strings.Builder
	if err == nil {
		err = r.WriteText(&text, pattern, report.Options{})
	}
	for _, warning := range r.Warnings() {
		t.Logf("warning: %s", warning)
	}
	switch {
	case err != nil:
		t.Fatalf("cannot verify %s: %v", pattern, err)
	case r.Verdict != Verified:
		t.Fatalf("%s", &text)
	default:
		t.Logf("%s", &text)
	}
}
