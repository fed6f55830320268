package source

import (
	"fmt"
	"testing"
)

func TestArguments(t *testing.T) {
	const core = "-- core/core.go --\npackage core\ntype Settings struct{}\ntype Option[T any] func(*T)\n" +
		"func WithCapacity(int32) Option[Settings] { return nil }\ntype Ring struct{}\nfunc (*Ring) Push(int) {}\nfunc (*Ring) Pop() int { return 0 }\n"
	const options = "type Option func(*Q)\nfunc WithBatchSize(int) Option { return nil }\n"
	const config = "type Config struct{ Name string; MaxRetries int; QueueSize uint }\n"
	var tests []choiceTest
	for _, c := range []struct{ params, declarations, want string }{
		{"a, b int", "", "New(capacity, capacity)"},
		{"initialCap, maxCap uint32", "", "New(uint32((capacity+1)/2), uint32(capacity))"},
		{"size, shards, growthFactor int", "", "New(capacity, 1, 2)"},
		{"n int, m Mode", "type Mode int\nconst Fast Mode = 1\n", "New(capacity, 0)"},
		{"name string, blocking, threadSafe bool", "", `New("queue", false, true)`},
		{"safe ...bool", "", "New(true)"},
		{"limit ...int", "", "New(capacity)"},
		{"items ...int", "", "New"},
		{"items []int", "", "New(nil)"},
		{"c chan int, done <-chan struct{}", "", "New(make(chan int, capacity), make(chan struct{}))"},
		{"s *Server", "type Server struct{ Size int }\n", "New(&Server{})"},
		{"s *Server", "type Server struct{}\nfunc NewServer() *Server { return nil }\n", "New(NewServer())"},
		{"c Config", config, "New(Config{QueueSize: uint(capacity)})"},
		{"c ...*Config", config, "New(&Config{QueueSize: uint(capacity)})"},
		{"c Config", config + funcs("DefaultConfig() Config"), "New(func() Config { c := DefaultConfig(); c.QueueSize = uint(capacity); return c }())"},
		{"o ...Option", options, "New"},
		{"o ...Option", options + funcs("WithMaxLen(int) Option"), "New(WithMaxLen(capacity))"},
		{"n int, o ...Option", options + funcs("WithMaxLen(int) Option"), "New(n)"},
		{"l Logger, extra any", "type Logger interface{ Printf(string, ...any) }\n", "New(qproofNoopLogger{}, nil)"},
		{"s Store", "type Store interface{ Size() int }\n" + structWith("memory", "Size() int"), "New(&memory{})"},
		{"onDrop func(int), hash func(int) uint", "", "New(func(int) {}, func(int) (_ uint) { return })"},
		{"less func(a, b int) bool", "", "error: no obvious value for its parameter less func(a int, b int) bool; give the whole call with --new"},
		{"length, capacity int", "", "error: may not start empty"},
		{"size, producers int", "", "error: no obvious value for its parameter producers int"},
	} {
		if c.want[0] == 'N' {
			c.want = "Q " + c.want + " Push/Pop int"
		}
		tests = append(tests, choiceTest{c.params, plain("Q") + c.declarations + funcs("New("+c.params+") *Q"), Options{}, c.want})
	}
	runChoices(t, append(tests, []choiceTest{
		{"standard types", "import (\"sync\"; \"time\")\n" + plain("Q") + funcs("New(l sync.Locker, timeout, interval time.Duration) *Q"), Options{},
			"Q New(&sync.Mutex{}, 0, time.Second) Push/Pop int"},
		{"nil is expected", plain("Q") + "func New(e error) *Q { if e == nil { e = nil }; return nil }", Options{}, "Q New(nil) Push/Pop int"},
		{"nil is rejected", plain("Q") + "func New(f func()) *Q { if f == nil { panic(0) }; return nil }", Options{}, "Q New(func() {}) Push/Pop int"},
		{"generic option", generic("any") + "type Opt[T any] func()\n" + funcs("New[T any](...Opt[T]) *Q[T]", "WithSize[T any](int) Opt[T]"), Options{},
			"Q[int] New[int](WithSize[int](capacity)) Push/Pop int"},
		{"generic values to start with", generic("any") + funcs("New[T any](n ...T) *Q[T]"), Options{}, "Q[int] New Push/Pop int"},
		{"imported option", "import \"m/core\"\n" + plain("Q") + funcs("New(...core.Option[core.Settings]) *Q") + core, Options{},
			"Q New(core.WithCapacity(int32(capacity))) Push/Pop int"},
		{"imported type", "import \"m/core\"\n" + funcs("New(int) *core.Ring") + core, Options{}, "core.Ring New(n) Push/Pop int"},
		{"initializer", plain("Q") + methods("*Q", "Init(string, int)"), Options{}, `Q Init("queue", capacity) Push/Pop int`},
		{"plain comes first", plain("Q") + funcs("New(string, int) *Q", "NewDefault() *Q"), Options{}, "Q NewDefault Push/Pop int"},
		{"named", plain("Q") + funcs("New(string, int) *Q", "NewDefault() *Q"), Options{New: "New"}, `Q New("queue", capacity) Push/Pop int`},
	}...))
}

func TestExpression(t *testing.T) {
	src := "import clock \"time\"\n" + generic("any") + plain("Other") + funcs("New[T any](uint, ...clock.Duration) (*Q[T], error)", "Reset()")
	var tests []choiceTest
	for _, c := range [][2]string{
		{"New[string](4)", "Q[string] New[string](4) Push/Pop string"},
		{"New[int](uint(capacity),clock.Second) // note", "Q[int] New[int](uint(capacity), clock.Second) Push/Pop int"},
		{"Other{}", "Other Other{} Push/Pop int"},
		{"func() *Other { q := &Other{}; return q }()", "Other func() *Other { q := &Other{}; return q }() Push/Pop int"},
		{"New[int](capacity)", "error: 1:10: cannot use capacity (variable of type int) as uint"},
		{"New[int](size)", "error: undefined: size"},
		{"New[int]", "error: it is a function: call it"},
		{"Reset()", "error: it has no value"},
		{"*Other", "error: it has no value"},
		{"1 + 1", "error: the queue must have a defined type"},
		{"clock.Second", "error: found no methods that fit"},
		{"New[int](4", "error: neither a name nor a Go expression"},
		{"&Other{} }; func init() { panic(0)", "error: neither a name nor a Go expression"},
	} {
		tests = append(tests, choiceTest{c[0], src, Options{New: c[0]}, c[1]})
	}
	runChoices(t, append(tests, choiceTest{"another type", src, Options{New: "&Other{}", Type: "Q"}, "error: makes a Other, and not the Q of --type"}))

	for text, want := range map[string]bool{"New[int](uint(capacity))": true, "func(capacity uint) *Other { _ = capacity; return nil }(1)": false} {
		if d, err := loadSource(t, src, Options{New: text}); err != nil || d.Choice.TakesCapacity != want {
			t.Errorf("%s: got error %v, or whether it takes the capacity is not %t", text, err, want)
		}
	}
}

func TestOperations(t *testing.T) {
	const refill = "// Out gives the values. Upon reading one, users must call Load() for the next.\n"
	fields := "type Q struct{ In chan<- int; Out <-chan int; out chan int }\n"
	runChoices(t, []choiceTest{
		{"count", structWith("Q", "Put(...any) error", "Get(int64) ([]any, error)"), Options{}, "Q  Put/Get(1) any"},
		{"suffix", structWith("Q", "PushBatch([]int)", "PopMany(int) ([]int, bool)"), Options{}, "Q  PushBatch([]int{v})/PopMany(1) int"},
		{"bytes", structWith("Q", "Write([]byte) (int, error)", "Read([]byte) (int, error)"), Options{}, "Q  Write([]byte{v})/Read(make([]byte, 1)) byte"},
		{"one value comes first", plain("Q") + methods("*Q", "Dequeue(int) []int"), Options{}, "Q  Push/Pop int"},
		{"batch by name", plain("Q") + methods("*Q", "Drain(int) []int"), Options{Deq: "Drain"}, "Q  Push/Drain(1) int"},
		{"a dequeue with a timeout", structWith("Q", "Put(int)", "Get(timeout int64) (int, error)"), Options{}, "error: no value to give for its parameter timeout"},
		{"timeout is no count", structWith("Q", "Push(int)", "Pop(timeoutMs int) []int"), Options{}, "error: cannot be the dequeue"},
		{"all at once", structWith("Q", "Push(int)", "Pop() []int"), Options{}, "error: cannot be asked for just one value"},
		{"all at once in an interface", structWith("Q", "Push(any)", "Pop() []any"), Options{}, "error: cannot be asked for just one value"},
		{"batch of interfaces", structWith("Q", "Put([]any)", "Get() any"), Options{}, "Q  Put([]any{v})/Get any"},
		{"slices as values", structWith("Q", "Put([]byte)", "Get(int) [][]byte"), Options{}, "Q  Put/Get(1) []byte"},
		{"channel of interfaces", structWith("Q", "Put(any)", "Get() <-chan any"), Options{}, "Q  Put/<-Get() any"},
		{"deque", structWith("Q", "Append(int)", "Shift() int", "Pop() int"), Options{}, "Q  Append/Shift int"},
		{"channel", structWith("Q", "Put(int)", "Get() <-chan int", "Load()"), Options{}, "Q  Put/<-Get() int"},
		{"channel fields", fields, Options{}, "Q  In <- v/<-Out int"},
		{"channel by name", fields, Options{Deq: "out"}, "Q  In <- v/<-out int"},
		{"promoted channel", "type base struct{ C chan int }\ntype Q struct{ *base }\n" + methods("*Q", "Push(int)"), Options{}, "Q  Push/<-C int"},
		{"channel of something else", structWith("Q", "Put(any)", "Errors() <-chan error"), Options{}, "error: no queue"},
		{"refill", structWith("Q", "Put(int)", "Load()") + refill + methods("*Q", "Out() <-chan int"), Options{}, "Q  Put/<-Out() then Load int"},
		{"closing is no refill", structWith("Q", "Put(int)", "Close()") + "// After use, call Close.\n" + methods("*Q", "Out() <-chan int"), Options{}, "Q  Put/<-Out() int"},
		{"named follow-up", plain("Q") + methods("*Q", "Done(int)"), Options{Deq: "Pop,Done"}, "Q  Push/Pop then Done int"},
		{"missing follow-up", plain("Q"), Options{Deq: "Pop,Done"}, `error: has no method "Done"`},
		{"unfit follow-up", plain("Q") + methods("*Q", "Done(string)"), Options{Deq: "Pop,Done"}, "error: cannot follow the dequeue"},
	})
}

func TestReadingOfBools(t *testing.T) {
	for _, c := range []struct{ doc, push, pop, want string }{
		{"", "(ok bool)", "(v int, shutdown bool)", "[Pop]"},
		{"", "(queueClosedForWrites bool)", "(v int, queueOpen bool)", "[Push]"},
		{"", "(notFull bool)", "(v int, nonEmpty bool)", "[]"},
		{"returns true if the queue is full.", "bool", "(int, bool)", "[Push]"},
		{"reports whether the ring\n// was empty.", "bool", "(int, bool)", "[Pop]"},
		{"returns false if the queue is empty.", "bool", "(int, bool)", "[]"},
		{"returns true if the queue is full afterwards.", "bool", "(int, bool)", "[]"},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			doc := "// It " + c.doc + "\n"
			d, err := loadSource(t, structWith("Q")+doc+methods("*Q", "Push(int) "+c.push)+doc+methods("*Q", "Pop() "+c.pop), Options{})
			if err != nil {
				t.Fatal(err)
			}
			if got := fmt.Sprint(d.Inverted); got != c.want {
				t.Errorf("true is a failure in %s, want %s", got, c.want)
			}
		})
	}
}

func TestSeveralCandidates(t *testing.T) {
	batch := func(name string) string { return structWith(name, "Put(...int)", "Get(int) []int") }
	for _, c := range []struct{ name, src, want string }{
		{"by name", plain("Queue") + plain("RingBuffer") + plain("Stack"), "Queue [--type RingBuffer --type Stack]"},
		{"by constructor", plain("A") + plain("B") + funcs("New() *B"), "B [--type A]"},
		{"by documentation", "// A is a LIFO container.\n" + plain("A") + plain("B"), "B [--type A]"},
		{"many producers", plain("MPMCQueue") + plain("SPSCQueue"), "MPMCQueue [--type SPSCQueue]"},
		{"no priorities", plain("PriorityQueue") + plain("LinkedQueue"), "LinkedQueue [--type PriorityQueue]"},
		{"plain shape", batch("Queue") + plain("Ring"), "Ring [--type Queue]"},
		{"batches before a stack", batch("Queue") + plain("Stack"), "Queue [--type Stack]"},
		{"inside a stack", plain("Deque") + "type Stack struct{ d Deque }\n" + pushPop("*Stack"), "Deque [--type Stack]"},
		{"a stack's own pool", plain("buffer") + "type Stack struct{ b buffer }\n" + pushPop("*Stack"), "Stack []"},
		{"imported", "import \"m/core\"\n" + plain("Q") + funcs("NewRing() *core.Ring") + "-- core/core.go --\npackage core\n" + plain("Ring"), "Q [--new NewRing]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			d, err := loadSource(t, c.src, Options{})
			if err != nil {
				t.Fatal(err)
			}
			if got := fmt.Sprint(d.Choice.Type, " ", d.OtherQueues); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}
