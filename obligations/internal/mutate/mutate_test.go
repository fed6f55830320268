package mutate

import (
	"slices"
	"strings"
	"testing"
)

const sample = `package p

import (
	"sync"
	"sync/atomic"
)

var (
	mu sync.Mutex
	a  atomic.Int32
	b  int32
)

func f(n int32) int32 {
	mu.Lock(); defer mu.Unlock()
	old := a.Swap(n)
	if old < 7 { atomic.CompareAndSwapInt32(&b, old, n) }
	return old
}
`

func TestAll(t *testing.T) {
	mutants, err := All([]byte(sample))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []struct {
		operator string
		line     int
		from, to string
	}{
		{"flip-comparison", 17, "old < 7", "old <= 7"},
		{"negate-condition", 17, "old < 7", "!(old < 7)"},
		{"change-constant", 17, "7", "(6)"},
		{"drop-statement", 15, "defer mu.Unlock()", ""},
		{"swap-statements", 15, "mu.Lock(); defer mu.Unlock()", "defer mu.Unlock(); mu.Lock()"},
		{"swap-to-load", 16, "a.Swap(n)", "a.Load()"},
		{"drop-lock", 15, "mu.Lock(); defer mu.Unlock()", "; "},
		{"split-cas", 17, "atomic.CompareAndSwapInt32(&b, old, n)",
			"func() bool { if atomic.LoadInt32(&b) != old { return false }; atomic.StoreInt32(&b, n); return true }()"},
	} {
		source := strings.Replace(sample, want.from, want.to, 1)
		if !slices.ContainsFunc(mutants, func(m Mutant) bool {
			return m.Operator == want.operator && m.Line == want.line && string(m.Source) == source
		}) {
			t.Errorf("no mutant %+v", want)
		}
	}
	for _, m := range mutants {
		if text := string(m.Source); text == sample || !strings.Contains(text, "old :=") {
			t.Errorf("%s at line %d changes nothing or does not compile:\n%s", m.Operator, m.Line, text)
		}
	}
}

func TestAllRejectsBrokenSource(t *testing.T) {
	for _, source := range []string{"", "package p; func f() int {}"} {
		if _, err := All([]byte(source)); err == nil {
			t.Errorf("%q gives no error", source)
		}
	}
}
