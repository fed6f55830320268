package source

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// extract writes a txtar archive to a new folder.
func extract(t *testing.T, archive string) string {
	t.Helper()
	fsys, err := txtar.FS(txtar.Parse([]byte(archive)))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, fsys); err != nil {
		t.Fatal(err)
	}
	return dir
}

// expect compares a choice with want, or an error with what follows "error: ".
func expect(t *testing.T, d *Driver, err error, want string) {
	t.Helper()
	if cause, ok := strings.CutPrefix(want, "error: "); ok {
		if err == nil || !strings.Contains(filepath.ToSlash(err.Error()), cause) {
			t.Fatalf("got error %v, want one with %q", err, cause)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	c := d.Choice
	if c.TakesCapacity {
		c.New += "(n)"
	}
	if got := fmt.Sprintf("%s %s %s/%s %s", c.Type, cmp.Or(c.Call, c.New), cmp.Or(c.EnqCall, c.Enq), cmp.Or(c.DeqCall, c.Deq), c.Element); got != want {
		t.Errorf("chose %q, want %q", got, want)
	}
}

// methods declares methods on recv that do nothing useful.
func methods(recv string, signatures ...string) (src string) {
	for _, sig := range signatures {
		src += fmt.Sprintf("func (%s) %s { panic(0) }\n", recv, sig)
	}
	return src
}

func structWith(name string, signatures ...string) string {
	return "type " + name + " struct{}\n" + methods("*"+name, signatures...)
}

func pushPop(recv string) string { return methods(recv, "Push(int)", "Pop() (int, bool)") }

func plain(name string) string { return structWith(name) + pushPop("*"+name) }

func generic(constraint string) string {
	return "type Q[T " + constraint + "] struct{}\n" + methods("*Q[T]", "Push(T)", "Pop() (T, bool)")
}

func funcs(signatures ...string) string {
	return strings.ReplaceAll(methods("", signatures...), "func () ", "func ")
}

func TestConventions(t *testing.T) {
	const iface = "type I interface{ Push(int); Pop() (int, bool) }\n"
	twoImpls := iface + plain("a") + plain("b") + "func NewA() I { return &a{} }\nfunc NewB() I { return mk() }\nfunc mk() I { return &b{} }\n"
	newGeneric := generic("any") + funcs("New[T any](uint8) *Q[T]")
	runChoices(t, []choiceTest{
		{"unexported", structWith("q", "enq(string)", "deq() string") + funcs("newQ() q"), Options{}, "q newQ enq/deq string"},
		{"promoted", plain("base") + "type Q struct{ base }", Options{}, "Q  Push/Pop int"},
		{"try pair", structWith("Q", "Put(int)", "Take() int", "TryPut(int) bool", "TryTake() (int, bool)"), Options{}, "Q  TryPut/TryTake int"},
		{"lone try dequeue", structWith("Q", "Put(int)", "Take() int", "TryTake() (int, bool)", "Pop() int"), Options{}, "Q  Put/TryTake int"},
		{"lone try enqueue", structWith("Q", "Put(int)", "TryPut(int) bool", "Take() int"), Options{}, "Q  Put/Take int"},
		{"shift", plain("Q") + methods("*Q", "Shift() int"), Options{}, "Q  Push/Shift int"},
		{"mixed pair", structWith("Q", "Push(int)", "Poll() int"), Options{}, "Q  Push/Poll int"},
		{"mixed tie", structWith("Q", "Push(int)", "Poll() int", "Take() int"), Options{}, "error: Push/Poll, Push/Take; choose with --enq and --deq"},
		{"exported methods", plain("Q") + methods("*Q", "enqueue(int)", "dequeue() int"), Options{}, "Q  Push/Pop int"},
		{"signature decides", plain("Q") + methods("*Q", "Enqueue(int, int)", "Dequeue() int"), Options{}, "Q  Push/Pop int"},
		{"alias", plain("Q") + "type R = Q", Options{}, "Q  Push/Pop int"},
		{"deprecated type", plain("Q") + "// Deprecated: use Q.\n" + plain("Old"), Options{}, "Q  Push/Pop int"},
		{"deprecated constructor", plain("Q") + "// Deprecated: no.\n" + funcs("New() *Q", "NewBetter() *Q"), Options{}, "Q NewBetter Push/Pop int"},
		{"inner type", plain("Ring") + "type Q struct{ r []*Ring }\n" + pushPop("*Q"), Options{}, "Q  Push/Pop int"},
		{"pool does not stand in", plain("pool") + structWith("Q", "Enqueue(int, int)", "Dequeue() int"), Options{}, "error: Enqueue(int, int) cannot be the enqueue"},
		{"two queues", plain("A") + plain("B"), Options{}, "error: several queues: A, B; choose one with --type"},
		{"beside a stack", plain("Queue") + plain("TreiberStack"), Options{}, "Queue  Push/Pop int"},
		{"no queue", structWith("Cache", "Put(int, int)", "Get(int) int"), Options{}, "error: Cache (Get, Put)"},

		{"init", plain("Q") + methods("*Q", "Init(uint) error"), Options{}, "Q Init(n) Push/Pop int"},
		{"any name", plain("Q") + funcs("Open(int) *Q", "From([]int) *Q", "spare() *Q"), Options{}, "Q Open(n) Push/Pop int"},
		{"conversion is no constructor", plain("Q") + funcs("From([]int) *Q"), Options{}, "Q  Push/Pop int"},
		{"options", plain("Q") + funcs("New(int64, ...func(*Q)) (*Q, error)"), Options{}, "Q New(n) Push/Pop int"},
		{"two constructors", plain("Q") + funcs("NewA() *Q", "NewB() *Q"), Options{}, "error: NewA, NewB; choose one with --new"},
		{"two implementations", twoImpls, Options{}, "error: several queues: a, b"},
		{"implementation by type", twoImpls, Options{Type: "b"}, "b NewB Push/Pop int"},
		{"implementation by constructor", twoImpls, Options{New: "NewA"}, "a NewA Push/Pop int"},
		{"untraced interface", iface + plain("a") + "func New() I { var i I = &a{}; return i }", Options{}, "I New Push/Pop int"},
		{"untraced is not zero", iface + plain("a") + "func New() (i I) { i = &a{}; return }", Options{Type: "a"}, "error: use --type I"},
		{"constructor named new", plain("Q") + funcs("new() *Q") + "var qproofNew int", Options{}, "Q new Push/Pop int"},

		{"string constraint", generic("~string | ~[]byte"), Options{}, "Q[string]  Push/Pop string"},
		{"term constraint", generic("float64 | ~uint16"), Options{}, "Q[uint16]  Push/Pop uint16"},
		{"method constraint", generic("error"), Options{}, "Q[error]  Push/Pop error"},
		{"hopeless constraint", generic("interface{ ~int; M() }"), Options{}, "error: found no type arguments"},
		{"dependent constraint", "type Q[T any, P ~*T] struct{}\n" + methods("*Q[T, P]", "Push(P)", "Pop() P"), Options{}, "Q[int, *int]  Push/Pop *int"},
		{"constructor fixes arguments", generic("any") + funcs("New() *Q[string]"), Options{}, "Q[string] New Push/Pop string"},
		{"struct element", "type E struct{}\n" + structWith("Q", "Push(E)", "Pop() E"), Options{}, "error: q.go:4:11: element type E"},
		{"mismatch", structWith("Q", "Push(int)", "Pop() string"), Options{}, "error: Push takes int but Pop gives string"},
		{"returns its node", "type N struct{ Value any }\n" + structWith("Q", "Push(any)", "Pop() *N"), Options{}, "error: Push takes any but Pop gives *N"},
		{"unsafe pointer", "import \"unsafe\"\n" + structWith("Q", "Push(unsafe.Pointer)", "Pop() unsafe.Pointer"), Options{}, "Q  Push/Pop unsafe.Pointer"},

		{"type arguments", newGeneric, Options{Type: "Q[*string]"}, "Q[*string] New(n) Push/Pop *string"},
		{"bad type argument", newGeneric, Options{Type: "Q[nope]"}, "error: undefined: nope"},
		{"code as type", newGeneric, Options{Type: "Q[int]{}"}, "error: is not a type"},
		{"named methods", structWith("Q", "In(int)", "Out() int"), Options{Enq: "In", Deq: "Out"}, "Q  In/Out int"},
		{"named constructor", plain("Q") + funcs("New() *Q", "Open() *Q"), Options{New: "Open"}, "Q Open Push/Pop int"},
		{"wrong type", plain("Q"), Options{Type: "R"}, "error: no such type; it has: Q"},
		{"wrong constructor", plain("Q") + funcs("New() *Q"), Options{New: "Mk"}, "error: no such function; it has: New"},
		{"code as method", plain("Q"), Options{Enq: "Push(1); q.Push"}, "error: no such method; types with methods: Q (Pop, Push)"},
		{"wrong dequeue", plain("Q"), Options{Type: "Q", Deq: "X"}, `error: --deq "X": no such method; it has: Pop, Push`},
		{"redeclared true", plain("Q") + "const true = false", Options{}, "error: redeclaring true"},
	})
}

// A choiceTest is the source of a package, with what Load should make of it.
type choiceTest struct {
	name, src string
	options   Options
	want      string
}

func loadSource(t *testing.T, src string, o Options) (*Driver, error) {
	t.Helper()
	return Load(t.Context(), extract(t, "-- go.mod --\nmodule m\ngo 1.24\n-- q.go --\npackage q\n"+src), o)
}

func runChoices(t *testing.T, tests []choiceTest) {
	t.Helper()
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			d, err := loadSource(t, test.src, test.options)
			expect(t, d, err, test.want)
		})
	}
}
