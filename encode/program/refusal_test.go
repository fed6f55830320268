package program_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

// queueWith returns a queue of ints whose Enqueue has the given body. The
// declarations may start with imports.
func queueWith(t *testing.T, declarations, body string) string {
	return module(t, declarations+`
type Queue struct {
	n     int
	small int32
	p     *int
	f     float64
	c     complex128
	call  func()
	x     any
}
func (q *Queue) Dequeue() (int, bool) { return q.n, true }
func (q *Queue) Enqueue(v int) {
`+body+"\n}\n")
}

// checkHere checks that pos is the line that ends in "// here".
func checkHere(t *testing.T, pos program.Position) {
	t.Helper()
	if line := new(program.Program).Source(pos); !strings.HasSuffix(line, "// here") {
		t.Errorf("position %v is the line %q", pos, line)
	}
}

func checkUnsupported(t *testing.T, err error, construct string) {
	t.Helper()
	var u *program.UnsupportedError
	if !errors.As(err, &u) || !strings.Contains(u.Construct, construct) {
		t.Fatalf("got %v, want a refusal of %s", err, construct)
	}
	checkHere(t, u.Position)
}

func TestRunsAreRefused(t *testing.T) {
	for _, c := range []struct{ construct, declarations, body string }{
		{"complex number", "", "q.c = 2i // here"},
		{"recover", "", "defer recover() // here\npanic(1)"},
		{"uintptr", `import "unsafe"`, "q.n = int(uintptr(unsafe.Pointer(q))) // here"},
		{"reflect", `import "sort"`, "sort.Slice(q.x, nil) // here"},
		{"variable limit", "import \"os\"\nvar limit = len(os.Args)", "q.n = limit // here"},
		{"variable limit", "import \"os\"\nvar limit = 1\nvar p = &limit\nfunc init() { *p = os.Getpid() }", "q.n = limit // here"},
		{"variable text", "import _ \"embed\"\n//go:embed go.mod\nvar text string", "q.n = len(text) // here"},
	} {
		t.Run(c.construct, func(t *testing.T) {
			t.Parallel()
			p := load(t, queueWith(t, c.declarations, c.body))
			w := start(t, p, 1)
			end := w.do(program.Enqueue, w.Element(1))
			if end.Op != program.Refused {
				t.Fatalf("the enqueue ends in a %v", end.Op)
			}
			checkUnsupported(t, p.Refusal(end), c.construct)
			if listed := p.Unsupported(); len(listed) == 0 {
				t.Error("nothing is listed")
			} else {
				checkUnsupported(t, &listed[0], c.construct)
			}
		})
	}
}

func TestOperationsEnd(t *testing.T) {
	for _, c := range []struct {
		op                          program.Op
		message, declarations, body string
	}{
		{program.Panic, "nil dereference", "", "*q.p = v // here"},
		{program.Panic, "index 4 out of range [0:4]", "", "make([]int, 4)[q.n+4] = v // here"},
		{program.Panic, "unlock of unlocked mutex", "import \"sync\"\nvar mu sync.Mutex", "mu.Unlock() // here"},
		{program.Panic, "unlock of unlocked mutex", "import \"sync\"\nvar mu sync.RWMutex", "mu.Lock()\nmu.RUnlock() // here"},
		{program.Panic, `panic("full")`, "", `if q.n == 0 { panic("full") } // here`},
		{program.Panic, "explicit panic", `import "fmt"`, `if q.n == 0 { panic(fmt.Sprint(q.n)) } // here`},
		{program.Refused, "reinterprets", `import "unsafe"`, "q.n = *(*int)(unsafe.Pointer(&q.p)) // here"},
		{program.Refused, "reinterprets", `import "unsafe"`, "*(*uint32)(unsafe.Pointer(&q.small)) = 1 // here"},
		{program.Refused, "without a shared access", "", "for n := q.n; n == 0; {} // here"},
		{program.Refused, "without a shared access", "", "for i := uint8(0); i <= 255; i++ {} // here"},
		{program.Refused, "does not fit", "", "q.n = int(1 / q.f) // here"},
		{program.Refused, "does not fit", "", "q.n = int(uint8(q.f - 1)) // here"},
		{program.Panic, "unlock of unlocked mutex", "import \"sync\"\nvar mu sync.Mutex", "defer func() { recover() }()\nmu.Unlock() // here"},
		{program.Panic, "os.Exit", `import "os"`, "defer func() { recover() }()\nos.Exit(1) // here"},
		{program.Panic, "nil dereference", "", "defer func() { if q.n > 0 { recover() } }()\ndefer func() { q.small++ }()\n*q.p = v // here"},
		{program.Panic, "explicit panic", "", "defer func() { panic(recover()) }() // here\n*q.p = v"},
		{program.Refused, "timing is not modelled: nil", "", "defer func() { recover() }()\nvar s interface{ set(int) }\ns.set(v) // here"},
		{program.Refused, "not modelled: explicit panic", "", "defer func() { recover() }()\npanic(q.x) // here"},
		{program.Refused, "which run-time error", `import "runtime"`, "defer func() { _, ok := recover().(*runtime.TypeAssertionError); if ok { q.n++ } }() // here\n_ = q.x.(int)"},
		{program.Refused, "pointer arithmetic", `import "unsafe"`, "q.p = (*int)(unsafe.Add(unsafe.Pointer(q), 8)) // here"},
		{program.Refused, "pointer arithmetic", `import "unsafe"`, "q.p = (*int)(unsafe.Add(unsafe.Pointer(&make([]int, 3)[1]), 16)) // here"},
		{program.Refused, "pointer arithmetic", `import "unsafe"`, "q.p = (*int)(unsafe.Add(unsafe.Pointer(&make([]int, 3)[1]), 4)) // here"},
		{program.Refused, "pointer arithmetic", "import \"unsafe\"\ntype padded struct{ _ int; a [3]int }", "q.p = (*int)(unsafe.Add(unsafe.Pointer(new(padded)), 8)) // here"},
		{program.Refused, "recursion", "func f(n int) int { return f(n) + 1 } // here", "q.n = f(1)"},
		{program.Refused, "errors.Is", `import ("errors"; "fmt"; "io")`, `if errors.Is(fmt.Errorf("%w", io.EOF), io.EOF) { q.n++ } // here`},
	} {
		t.Run(c.message, func(t *testing.T) {
			t.Parallel()
			w := start(t, load(t, queueWith(t, c.declarations, c.body)), 1)
			end := w.do(program.Enqueue, w.Element(1))
			if end.Op != c.op || !strings.Contains(end.Message, c.message) {
				t.Errorf("got %v %q, want %v", end.Op, end.Message, c.op)
			}
			checkHere(t, end.Position)
		})
	}
}

func TestConstructorFailsOnlyWhenItRunsTheFault(t *testing.T) {
	p := load(t, queueWith(t, `import ("errors"; "os"; "sync")
func New(capacity int) (*Queue, error) {
	q := &Queue{}
	var mu sync.Mutex
	switch capacity {
	case 1:
		q.n = os.Getpid() // here
	case 2:
		panic("two")
	case 3:
		return nil, errors.New("three")
	case 4:
		mu.Lock()
		mu.Lock()
	}
	return q, nil
}`, "const debug = false\nif debug { os.Getuid() }"))
	_, err := p.Start(1)
	checkUnsupported(t, err, "os.Getpid")
	for capacity, want := range map[int]string{2: `panic("two")`, 3: "constructor fails", 4: "blocks for ever"} {
		if _, err := p.Start(capacity); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("capacity %d: got %v, want %s", capacity, err, want)
		}
	}
	start(t, p, 5)
}
