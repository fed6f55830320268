package obligations_test

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"testing"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/peer"
	"github.com/qproof/qproof/solver"
)

// A judge compares the ways to decide a history with brute force.
type judge struct {
	*testing.T
	pool  *solver.Pool
	batch *batch // if not nil, it takes the formulas in place of pool
}

// newJudge returns a judge that gets no models, but is many times quicker.
func newJudge(t *testing.T) judge { return judge{t, newPool(t, ""), newBatch(t)} }

func (j judge) solve(f *solver.Formula) (model *solver.Model, sat bool) {
	j.Helper()
	if j.batch != nil {
		return nil, j.batch.satisfiable(f)
	}
	answer, err := j.pool.Solve(j.Context(), f)
	if err != nil || answer.Status == solver.Unknown {
		j.Fatalf("no answer: %v %s", err, answer.Reason)
	}
	return answer.Model, answer.Status == solver.Sat
}

// reaches says whether a history, whose first violation is kind, has a Match at
// the level.
func reaches(h *history.History, kind string, level encode.Level) bool {
	switch level {
	case encode.Safe:
		surplus := map[history.Value]int{}
		for _, op := range h.Ops {
			if op.Kind == history.Enq {
				surplus[op.Value]++
			} else if op.Took() {
				surplus[op.Value]--
			}
		}
		return !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return surplus[op.Value] < 0 })
	case encode.Causal:
		return kind != "VFresh" && kind != "VRepet"
	case encode.Ordered:
		return kind == "" || kind == "VWit"
	}
	return kind == ""
}

func validate(h *history.History, m witness.Match, level encode.Level) error {
	for d, e := range m {
		if level >= encode.Causal && e >= 0 && h.Ops[d].Precedes(h.Ops[e]) {
			return errors.New("a dequeue precedes its match")
		}
	}
	return [...]func(*history.History, witness.Match) error{witness.Safe, witness.Safe, witness.Ordered, witness.CheckMatch}[level](h, m)
}

func (j judge) encoding(name string, h *history.History, kind string, level encode.Level, f *solver.Formula, match func(*solver.Model) witness.Match) {
	j.Helper()
	model, sat := j.solve(f)
	if sat != reaches(h, kind, level) {
		j.Fatalf("%s at level %s: satisfiable is %t, but the violation is %q%s", name, level, sat, kind, show(h))
	}
	if model != nil {
		if err := validate(h, match(model), level); err != nil {
			j.Fatalf("%s at level %s: %v%s", name, level, err, show(h))
		}
	}
}

// encodings tries the Match encodings at each of their levels.
func (j judge) encodings(h *history.History, kind string) {
	j.Helper()
	for level := encode.Safe; level <= encode.Witness; level++ {
		m := encode.NewMapping(h, level)
		j.encoding("mapping", h, kind, level, m.Formula, m.Match)
		if level >= encode.Ordered {
			ranks := encode.NewRanks(h, level)
			w := ranks.Window(0, ranks.Len())
			j.encoding("ranks", h, kind, level, w.Formula, w.Match)
			b := ranks.Band(0, ranks.Len())
			j.encoding("band", h, kind, level, b.Formula, b.Match)
		}
	}
}

// queries asks for each violation. The first that exists must be kind.
func (j judge) queries(h *history.History, kind string) {
	j.Helper()
	first := ""
	for n, k := range witness.Kinds() {
		q, err := encode.NewQuery(h, k)
		if n >= 2 && !h.Distinct() {
			if !errors.Is(err, witness.ErrRepeatedValues) {
				j.Fatalf("query for %s with repeated values: %v", k, err)
			}
			if first == "" && kind == string(k) {
				first = kind
			}
			continue
		}
		if err != nil {
			j.Fatal(err)
		}
		model, sat := j.solve(q.Formula)
		if sat && first == "" {
			first = string(k)
		}
		if h.Distinct() && sat != (offenders(h, witness.Forced(h))[n] > 0) {
			j.Fatalf("query for %s: satisfiable is %t%s", k, sat, show(h))
		}
		if model != nil {
			if v := q.Violation(model); v.Kind != k || witness.CheckViolation(h, v) != nil {
				j.Fatalf("query for %s gives %v: %v%s", k, v, witness.CheckViolation(h, v), show(h))
			}
		}
	}
	if first != kind {
		j.Fatalf("the queries find %q first, want %q%s", first, kind, show(h))
	}
}

func (j judge) engine(h *history.History, kind string, engine obligations.Engine) {
	j.Helper()
	r := check(j.T, h, obligations.Options{Engine: engine, Solver: j.pool})
	if kind != "" {
		if r.Verdict != obligations.NotLinearizable || r.Accepted || string(r.Violation.Kind) != kind {
			j.Fatalf("engine %s: got %+v, %v, want %s%s", engine, r, r.Violation, kind, show(h))
		}
		if err := witness.CheckViolation(h, *r.Violation); err != nil && !r.SolverOnly {
			j.Fatalf("engine %s: %v%s", engine, err, show(h))
		}
		return
	}
	if r.Verdict != obligations.Linearizable || !r.Accepted || r.Violation != nil {
		j.Fatalf("engine %s: got %+v, %v, want linearizable%s", engine, r, r.Violation, show(h))
	}
	if _, err := witness.Linearize(h, r.Match); err != nil {
		j.Fatalf("engine %s: %v%s", engine, err, show(h))
	}
}

// quick compares brute force, Porcupine and the automatic engine, and returns
// the first violation, or "" if there is none.
func (j judge) quick(h *history.History) string {
	j.Helper()
	kind := oracle.Kind(h)
	if ok, decided := peer.Porcupine(j.Context(), h); !decided || ok != (kind == "") || ok != oracle.BruteForce(h) {
		j.Fatalf("Porcupine: %t, but the violation is %q%s", ok, kind, show(h))
	}
	j.engine(h, kind, obligations.Auto)
	return kind
}

// thorough adds the encodings and, if the judge gets models, the smt engine.
func (j judge) thorough(h *history.History) string {
	j.Helper()
	kind := j.quick(h)
	j.encodings(h, kind)
	j.queries(h, kind)
	if j.batch == nil {
		j.engine(h, kind, obligations.SMT)
	}
	return kind
}

func TestAllRoutesAgreeOnRandomHistories(t *testing.T) {
	t.Parallel()
	const n = 4000
	j, seen := newJudge(t), tally{}
	for h := range histories(n, 9, 0, 0, 1, 2, 2, 3) {
		seen[j.thorough(h)]++
	}
	seen.require(t, cases(n)/4, "")
	seen.require(t, cases(n)/40, "VFresh", "VRepet", "VOrd", "VWit")
}

// These are too long for brute force, and have enough crashes for the core to merge prefixes.
func TestPorcupineAndTheSolverAgreeOnLongerHistories(t *testing.T) {
	t.Parallel()
	pool, seen := newPool(t, ""), tally{}
	for n := range uint64(cases(600)) {
		h, err := generate.History(generate.Config{
			Seed: *seed<<32 + n, Operations: 30, Clients: 2 + int(n%3), Values: 2 + int(n%4), Crashes: 0.05 * float64(n%3), Fault: generate.Swap,
		})
		if err != nil {
			continue // it has nothing to swap
		}
		r := check(t, h, obligations.Options{Solver: pool})
		ok, decided := peer.Porcupine(t.Context(), h)
		if !decided || ok != (r.Verdict == obligations.Linearizable) || !ok && r.Violation == nil {
			t.Fatalf("Porcupine: %t, but got %+v%s", ok, r, show(h))
		}
		if seen[fmt.Sprint(ok, r.Engine)]++; n%20 == 0 {
			if second := check(t, h, obligations.Options{Solver: pool, Engine: obligations.SMT}); second.Verdict != r.Verdict || !ok && second.Violation.Kind != r.Violation.Kind {
				t.Fatalf("the engines differ: %+v and %+v%s", r, second, show(h))
			}
		}
	}
	seen.require(t, cases(40), fmt.Sprint(true, obligations.Search), fmt.Sprint(false, obligations.Search))
}

func TestModelsAndTheSMTEngineAgree(t *testing.T) {
	t.Parallel()
	const n = 80
	j, seen := judge{T: t, pool: newPool(t, "")}, tally{}
	for h := range histories(n, 9, 0, 0, 1, 2, 2, 3) {
		seen[j.thorough(h)]++
	}
	seen.require(t, cases(n)/40, "", "VFresh", "VRepet", "VOrd", "VWit")
}

// Every history goes through all the formulas, and a sample through the smt
// engine too, which asks the same formulas and costs several resets of Z3.
func TestAllRoutesAgreeOnEveryTinyHistory(t *testing.T) {
	t.Parallel()
	most := 4
	if testing.Short() {
		most = 3
	}
	j, seen := newJudge(t), tally{}
	for n := range most + 1 {
		oracle.Every(n, func(h *history.History) {
			kind := j.thorough(h)
			if seen[kind]++; seen[kind]%max(1, 199 / *scale) == 0 {
				j.engine(h, kind, obligations.SMT)
			}
		})
	}
	seen.require(t, 1, "", "VFresh", "VRepet", "VOrd", "VWit")
}

func TestCvc5Agrees(t *testing.T) {
	t.Parallel()
	path, err := exec.LookPath("cvc5")
	if err != nil {
		t.Fatal("cvc5, the second solver, is not installed; make test installs it")
	}
	j := judge{T: t, pool: newPool(t, path)}
	for h := range histories(64, 9, 0, 2, 3) {
		j.thorough(h)
	}
}
