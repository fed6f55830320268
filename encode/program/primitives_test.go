package program_test

import (
	"maps"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/encode/program/testdata/primitives"
)

// mostStates is far more than any small program needs, unless a model's states are not canonical.
const mostStates = 20_000

// eachWorld visits every state of one dequeue and its goroutines, up to its end or a panic.
// The dequeue is thread 1. moves counts the ways on from w.
func eachWorld(t *testing.T, p *program.Program, capacity int, visit func(m *program.Machine, w *program.World, moves int)) {
	t.Helper()
	m, err := p.StartScheduled(capacity)
	if err != nil {
		t.Fatal(err)
	}
	first := m.NewWorld(2)
	first.Call(m.Begin(1, program.Dequeue, program.Value{}))
	seen := map[string]bool{first.Key(): true}
	for work := []program.World{first}; len(work) > 0; work = work[1:] {
		w, moves := &work[0], 0
		for thread := 1; thread < w.Threads() && ending(w) == nil; thread++ {
			for _, move := range w.Moves(thread) {
				if moves++; !seen[move.World.Key()] {
					seen[move.World.Key()], work = true, append(work, move.World)
				}
			}
		}
		if visit(m, w, moves); len(seen) > mostStates {
			t.Fatalf("there are over %d states", mostStates)
		}
	}
}

// ending returns the failure of any thread, or else the return of the dequeue, or nil.
func ending(w *program.World) *program.Access {
	for thread := w.Threads() - 1; thread > 0; thread-- {
		if a := w.Thread(thread).Access(); a.Op.Final() && (a.Op != program.Return || thread == 1) {
			return &a
		}
	}
	return nil
}

// spell returns the string that a dequeue gave, or how else it ended.
func spell(m *program.Machine, a program.Access) string {
	switch a.Op {
	case program.Return:
		return strings.Trim(strings.TrimPrefix(m.Text(a.Result), `{"constant":`), `\"}`)
	case program.Panic:
		return "panic"
	case program.Refused:
		return "refused: " + a.Message
	}
	return "stuck"
}

// endings returns, in order, how a dequeue can end in any schedule.
func endings(t *testing.T, p *program.Program, capacity int) []string {
	t.Helper()
	all := map[string]bool{}
	eachWorld(t, p, capacity, func(m *program.Machine, w *program.World, moves int) {
		switch end := ending(w); {
		case moves > 0:
		case end == nil:
			all["stuck"] = true
		default:
			all[spell(m, *end)] = true
		}
	})
	return slices.Sorted(maps.Keys(all))
}

// raceDetector reports whether it is on. Some programs close a channel beside a send on
// purpose, which it would report, so none is then run compiled.
func raceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// compiledOutcome runs a case once. It is stuck if it outlasts the patience.
func compiledOutcome(c primitives.Case, patience time.Duration) string {
	done := make(chan string, 1)
	go func() {
		outcome := "panic"
		defer func() { _ = recover(); done <- outcome }()
		outcome = c.Run()
	}()
	select {
	case outcome := <-done:
		return outcome
	case <-time.After(patience):
		return "stuck"
	}
}

func TestPrimitivesAgreeWithDocumentationAndCompiledGo(t *testing.T) {
	t.Parallel()
	p := load(t, "./testdata/primitives")
	for n, c := range primitives.Cases() {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			modelled := endings(t, p, n)
			if want := slices.Sorted(strings.FieldsSeq(strings.Replace(c.Want, "fatal", "panic", 1))); !slices.Equal(modelled, want) {
				t.Errorf("the model gives %q, and the documentation %q", modelled, want)
			}
			if strings.Contains(c.Want, "fatal") || raceDetector() {
				return
			}
			runs, patience := 50, time.Minute
			if slices.Contains(modelled, "stuck") {
				runs, patience = 2, 5*time.Millisecond
			}
			for range runs {
				if got := compiledOutcome(c, patience); !slices.Contains(modelled, got) {
					t.Fatalf("compiled Go gives %q, and the model only %q", got, modelled)
				}
			}
		})
	}
}

// dequeueing returns a package whose Dequeue has the given body, which returns a string.
func dequeueing(t *testing.T, declarations, body string) string {
	return module(t, declarations+`
type Queue struct{ c chan int }
func New() *Queue { return &Queue{make(chan int)} }
func (q *Queue) Enqueue(string) {}
func (q *Queue) Dequeue() (string, bool) { return q.run(), true }
func (q *Queue) run() string {
`+body+"\n}\n")
}

func TestEndingsThatCompiledGoCannotShow(t *testing.T) {
	const locking = `import ("errors"; "fmt"; "log"; "sync")
			var _, _, _ = errors.New, fmt.Print, log.Print
			type guarded struct{ mu sync.Mutex }
			func (g *guarded) String() string { g.mu.Lock(); defer g.mu.Unlock(); return "" }
			func logf(format string, args ...any) { log.Printf(format, args...) }
			`
	const locks = "refused: printing a value whose method String locks or writes"
	for _, c := range []struct{ name, declarations, body, want string }{
		{"a text that is used", `import "fmt"`, `s := fmt.Sprint(1); fmt.Print(s); return s`, "refused: fmt.Sprint"},
		{"a writer of the program's own", `import ("fmt"; "strings")`, `fmt.Fprint(new(strings.Builder)); return "done"`, "refused: fmt.Fprint"},
		{"a String method that locks", `import ("fmt"; "sync")
			type guarded struct{ sync.Mutex }
			func (g *guarded) String() string { g.Lock(); defer g.Unlock(); return "" }`,
			`g := new(guarded); g.Lock(); fmt.Print(g); return "done"`, "refused: printing a value whose method String locks or writes"},
		{"through a wrapper", locking, `logf("%v", new(guarded)); return "done"`, locks},
		{"through a func value", locking + `var show = log.Println`, `show(new(guarded)); return "done"`, locks},
		{"deferred", locking, `defer log.Print(new(guarded)); return "done"`, locks},
		{"in a field", locking, `log.Print(struct{ G []*guarded }{}); return "done"`, locks},
		{"in an interface", locking + `var held fmt.Stringer = new(guarded)`, `logf("%v", held); return "done"`, locks},
		{"by another String method", locking + `type outer struct{ g fmt.Stringer }; func (o outer) String() string { return fmt.Sprint(o.g) }`,
			`log.Print(outer{new(guarded)}); return "done"`, locks},
		{"an Error method that writes", locking + `type counted int; func (c *counted) Error() string { *c++; return "" }; var failure error = new(counted)`,
			`log.Print(failure.Error()); return "done"`, "refused: printing a value whose method Error locks or writes"},
		{"ordinary logging beside such a method", locking + `var held fmt.Stringer = new(guarded)`,
			`logf("%v", 1, "a", errors.New("b"), held == nil); log.Print(struct{ g *guarded }{}); return "done"`, "done"},
		{"structured logs", `import ("log/slog"; "os"; "time")`, `slog.Info("a", slog.Int("n", 1), "after", time.Second.String())
			slog.New(slog.NewTextHandler(os.Stderr, nil)).With("n", 1).Warn("b")
			slog.Default().Debug("c")
			return "done"`, "done"},
		{"a source of the program's own", `import "math/rand"
			type fixed struct{ rand.Source }`, `rand.New(fixed{}); return "done"`, "refused: rand.New with a source of the program's own"},
		{"secret bytes", `import "crypto/rand"`, `var b [1]byte; rand.Read(b[:]); return "ab"[b[0]%2:][:1]`, "a|b"},
		{"at least one CPU", `import "runtime"`, `if n := runtime.NumCPU(); n < 1 || int32(n) == 0 { return "none" }; return "some"`, "some"},
		{"any machine", `import "runtime"`, `if runtime.NumCPU() > 1 { return "many" }; return "one"`, "many|one"},
		{"Goexit", `import "runtime"`, `runtime.Goexit(); return "done"`, "refused: runtime.Goexit"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			if got := strings.Join(endings(t, load(t, dequeueing(t, c.declarations, c.body)), 1), "|"); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestTimersFollowTheVersionOfTheModule(t *testing.T) {
	t.Parallel()
	for version, want := range map[string]string{"1.22": "stale|stopped", "1.23": "stopped"} {
		dir := dequeueing(t, `import "time"`, `t := time.NewTimer(1); if t.Stop() { return "stopped" }; <-t.C; return "stale"`)
		write(t, filepath.Join(dir, "go.mod"), "module q\n\ngo "+version+"\n")
		if got := strings.Join(endings(t, load(t, dir), 1), "|"); got != want {
			t.Errorf("go %s: got %s, want %s", version, got, want)
		}
	}
}

func TestAStuckThreadIsAtTheUsersLine(t *testing.T) {
	t.Parallel()

	p := load(t, dequeueing(t, `import ("sync"; "time")`, `var group sync.WaitGroup
		cond := sync.NewCond(new(sync.Mutex))
		group.Go(func() { cond.L.Lock(); cond.Wait() }) // waits for a signal on Cond
		go group.Wait() // waits for WaitGroup
		time.AfterFunc(1, func() { select {} }) // waits for ever
		q.c <- 1 // waits to send on q.c
		return ""`))
	stuck := 0
	eachWorld(t, p, 1, func(_ *program.Machine, w *program.World, moves int) {
		for thread := 1; thread < w.Threads(); thread++ {
			at := w.Thread(thread).Access()
			if !at.Op.Final() && at.Position.File != "" && filepath.Base(at.Position.File) != "q.go" {
				t.Fatalf("a thread is at %s", at.Position)
			}
			if moves == 0 {
				stuck++
				if _, want, _ := strings.Cut(p.Source(at.Position), "// "); want == "" || !strings.HasPrefix(w.Waiting(thread), want) {
					t.Errorf("a thread %s at %q", w.Waiting(thread), p.Source(at.Position))
				}
			}
		}
	})
	if stuck < 4 {
		t.Errorf("%d threads are stuck", stuck)
	}
}

// A queue that needs no scheduler can be checked by every engine.
func TestWhatNeedsNoScheduler(t *testing.T) {
	t.Parallel()
	w := start(t, load(t, dequeueing(t, `import ("log"; "math/rand"; "sync"; "time")
		var (once sync.Once; names = map[int]string{})`, `began := time.Now()
		once.Do(func() { names[1] = "one" })
		time.Sleep(time.Duration(rand.Intn(10)) * time.Millisecond)
		log.Print(time.Since(began))
		return names[1]`)), 1)
	if end := w.do(program.Dequeue, program.Value{}); end.Op != program.Return || !strings.Contains(w.Text(end.Result), "one") {
		t.Errorf("got %v %s", end.Op, end.Message)
	}
}
