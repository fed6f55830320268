package horn

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

var goals = []symbolic.Goal{symbolic.VFresh, symbolic.VRepet, symbolic.VOrd, symbolic.VWit, symbolic.Panic}

// fixture returns a queue, and the goals that its source says it breaks.
func fixture(t *testing.T, name string) (q *symbolic.Queue, broken []string) {
	dir := filepath.Join("../testdata", name)
	p, err := program.Load(t.Context(), dir, program.Options{})
	if err != nil {
		t.Fatal(err)
	}
	parts, err := symbolic.Explore(p)
	if err != nil {
		t.Fatal(err)
	}
	source, err := os.ReadFile(filepath.Join(dir, "queue.go"))
	if err != nil {
		t.Fatal(err)
	}
	return parts[0], strings.Fields(string(regexp.MustCompile(`// want broken:(.*)`).FindSubmatch(source)[1]))
}

func decide(t *testing.T, path, script string) solver.Status {
	pool := solver.NewPool(solver.Config{Path: path})
	defer pool.Close()
	status, err := pool.Decide(t.Context(), script)
	if err != nil {
		t.Fatalf("%v\n%s", err, script)
	}
	return status
}

// Z3's own Horn engine is the referee, on queues that are small enough for it.
func TestClausesAreSolvableExactlyIfTheGoalHolds(t *testing.T) {
	for _, name := range []string{"onecell", "locked", "peeking", "overwriting"} {
		q, broken := fixture(t, name)
		for _, goal := range goals {
			want := solver.Sat
			if slices.Contains(broken, string(goal)) {
				want = solver.Unsat
			}
			if got := decide(t, "z3", New(q, Runs{Ordered: goal == symbolic.VOrd}, goal).Script()); got != want {
				t.Errorf("%s, %s: got %v, want %v", name, goal, got, want)
			}
		}
	}
}

func TestSimulatorReachesExactlyTheFaults(t *testing.T) {
	for _, name := range []string{"onecell", "locked", "peeking", "overwriting", "array"} {
		q, broken := fixture(t, name)
		for _, goal := range goals {
			m := NewSimulator(New(q, Runs{Ordered: goal == symbolic.VOrd}, goal), func(p *Predicate, s State) {
				at := linear.Substitution{}
				for n, param := range p.Params {
					at[param.Name] = linear.Const(s[n])
				}
				if _, ok := p.Ranges().With(at); !ok {
					t.Fatalf("%s: %v is out of the ranges of %s", name, s, p.name)
				}
			})
			for range 100 {
				m.Run()
			}
			if reached := m.Faults[goal] != ""; reached != slices.Contains(broken, string(goal)) {
				t.Errorf("%s, %s: reached %v", name, goal, m.Faults)
			}
		}
	}
}

func TestCertificateHoldsOnlyOfAnInductiveInvariant(t *testing.T) {
	q, _ := fixture(t, "onecell")
	s := New(q, Runs{}, symbolic.VRepet)
	v1 := thread{q.Enq, symbolic.V1}
	absent, untaken, done := linear.Is(q.Cells[0].Name, symbolic.V1).Not(), linear.Is(taken, 0), linear.Is(v1.pc(), v1.returned())
	for name, c := range map[string]struct {
		lemmas []Lemma
		want   solver.Status
	}{
		"inductive":          {[]Lemma{{absent, untaken}, {absent, done}, {untaken, done}}, solver.Unsat},
		"allows the fault":   {nil, solver.Sat},
		"true, too weak":     {[]Lemma{{absent, untaken}}, solver.Sat},
		"false at the start": {[]Lemma{{linear.Is(taken, 2)}}, solver.Sat},
	} {
		script := Certificate([]Proof{{System: s, Lemmas: map[*Predicate][]Lemma{s.shared: c.lemmas}}}, "a title\n(assert false)")
		for _, path := range []string{"z3", "cvc5"} {
			if got := decide(t, path, script); got != c.want {
				t.Errorf("%s: %s says %v", name, path, got)
			}
		}
	}
}

// A missing case of interference would let a false invariant pass. The store of any enqueue
// shows only where k is its index. That of enq(v1) also moves a program counter that all see.
func TestAWriteMustKeepEveryPredicateWhereverItShows(t *testing.T) {
	q, _ := fixture(t, "array")
	s := New(q, Runs{}, symbolic.VRepet)
	for who, cases := range map[string][]string{"Any enqueue": {"at the index"}, "enq(v1)": {"at the index", "elsewhere"}} {
		got, want := map[string][]string{}, map[string][]string{}
		for _, p := range s.Predicates {
			want[p.name] = cases
		}
		for _, c := range s.Clauses {
			if strings.HasPrefix(c.Comment, who+", at "+fileLine(q.Enq.Points[1].Position)+", keeps") {
				where := "elsewhere"
				if _, bound := c.Head.Args[symbolic.IndexVar]; bound {
					where = "at the index"
				}
				got[c.Head.name] = append(got[c.Head.name], where)
			}
		}
		if len(want) < 3 || !maps.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%s: got %v, want %v", who, got, want)
		}
	}
}
