package export

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/verify"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func put(t *testing.T, path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// hostile would end every script early if it got out of its comment.
const hostile = "h\n(assert false)\r(check-sat)(exit)|\"\u2028"

func exported(t *testing.T, queues ...*history.History) string {
	dir := filepath.Join(t.TempDir(), "smt")
	must(must(NewFolder(dir, hostile)).WriteHistory(t.Context(), queues, nil))
	return dir
}

// solve has Z3 and cvc5 answer the scripts that match a pattern, and agree. Each
// gets all of them in one run, since starting a solver takes longer than these do.
func solve(t *testing.T, dir, pattern string) {
	paths := must(filepath.Glob(filepath.Join(dir, pattern+scriptSuffix)))
	var all strings.Builder
	for _, path := range paths {
		all.WriteString(string(must(os.ReadFile(path))) + "(reset)\n")
	}
	run := func(name string, args ...string) []string {
		cmd := exec.CommandContext(t.Context(), name, args...)
		cmd.Stdin = strings.NewReader(all.String())
		return strings.Fields(string(must(cmd.CombinedOutput())))
	}
	z3, cvc5 := run("z3", "-in"), run("cvc5", "--lang=smt2")
	if len(paths) == 0 || len(z3) != len(paths) || !slices.Equal(z3, cvc5) {
		t.Fatalf("for %v, Z3 says %v and cvc5 says %v", paths, z3, cvc5)
	}
	for n, path := range paths {
		put(t, path+answerSuffix, z3[n]+"\n")
	}
}

func kindOf(r Result) string {
	if r.Violation == nil {
		return ""
	}
	return r.Violation.Kind
}

func TestHistoriesAgreeWithBruteForceAndCheck(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(3, 3)), map[string]int{}
	for round := range 3000 {
		h := generate.Small(r, generate.SmallConfig{Operations: 10, Values: round % 3, Pending: round%2 == 0, EqualTimes: round%5 == 0, Empties: true})
		want := oracle.Kind(h)
		class := fmt.Sprint(want, h.Distinct())
		if seen[class]++; seen[class] > 1 {
			continue
		}
		dir := exported(t, h)
		solve(t, dir, "*")
		got, checked := must(ReadAnswers(dir)), must(obligations.Check(t.Context(), h, obligations.Options{}))
		if got.Verdict != Verdict(checked.Verdict) || kindOf(got) != want || len(got.Unanswered) > 0 {
			t.Fatalf("round %d: got %+v, want %s %s", round, got, checked.Verdict, want)
		}
		for _, path := range must(filepath.Glob(filepath.Join(dir, "*"+answerSuffix))) {
			put(t, path, "timeout\n")
			if fewer := must(ReadAnswers(dir)); fewer.Verdict != Unknown && fewer.Verdict != got.Verdict {
				t.Fatalf("round %d: fewer answers turn %s into %s", round, got.Verdict, fewer.Verdict)
			}
		}
		if left := must(ReadAnswers(dir)); left.Verdict != Unknown {
			t.Fatalf("no answers give %s", left.Verdict)
		}
	}
	if len(seen) != 10 {
		t.Errorf("not every kind came up: %v", seen)
	}
}

func simulated(operations int, fault generate.Fault) *history.History {
	return must(generate.History(generate.Config{Seed: 1, Operations: operations, Clients: 3, Values: 3, Fault: fault}))
}

func TestWindowAloneRefutes(t *testing.T) {
	for _, fault := range []generate.Fault{generate.VOrd, generate.VWit} {
		dir := exported(t, simulated(2000, fault))
		solve(t, dir, "window-*")
		if r := must(ReadAnswers(dir)); r.Verdict != NotLinearizable || !slices.Contains(r.Violation.Kinds, string(fault)) {
			t.Errorf("%s: got %+v", fault, r)
		}
	}
}

func TestEveryQueueMustPass(t *testing.T) {
	good, bad := simulated(30, ""), simulated(30, generate.VWit)
	good.Queue, bad.Queue = `"good"`, `"bad\n"`
	dir := exported(t, good, bad)
	if solve(t, dir, "q0-*"); must(ReadAnswers(dir)).Verdict != Unknown {
		t.Error("one queue of two gives a verdict")
	}
	solve(t, dir, "q1-*")
	if r := must(ReadAnswers(dir)); kindOf(r) != "VWit" || r.Violation.Queue != bad.Queue {
		t.Errorf("got %+v", r)
	}
}

func TestPackagesAgreeWithVerify(t *testing.T) {
	for name, want := range map[string]Verdict{"mutexring": Verified, "racystats": Verified, "earlypublish": Violated, "ticketskip": Violated} {
		p := must(program.Load(t.Context(), "../../testdata/queues/"+name, program.Options{}))
		dir, o := filepath.Join(t.TempDir(), "smt"), verify.Options{Ops: 2, Capacity: 2}
		if s := must(must(NewFolder(dir, name)).WriteProgram(t.Context(), p, o)); s.Scripts != 5*len(runs) || len(s.Gaps) > 0 {
			t.Fatalf("%s: got %+v", name, s)
		}
		solve(t, dir, "*")
		got, verified := must(ReadAnswers(dir)), must(verify.Program(t.Context(), p, o))
		if got.Verdict != want || Verdict(verified.Verdict) != want || want == Verified && got.MayRace != (len(verified.Races) > 0) {
			t.Fatalf("%s: got %+v, want %s", name, got, want)
		}
		if c := verified.Counterexample; c != nil && (kindOf(got) != string(c.Kind) || got.Violation.Ops != c.Ops) {
			t.Errorf("%s: got %+v, want %s", name, got.Violation, c.Kind)
		}
		if name == "mutexring" {
			testNeededAnswers(t, dir)
		}
	}
}

func TestSmallCapacitiesAreExported(t *testing.T) {
	p := must(program.Load(t.Context(), "../../testdata/traps/doublerelease", program.Options{}))
	dir := filepath.Join(t.TempDir(), "smt")
	must(must(NewFolder(dir, "doublerelease")).WriteProgram(t.Context(), p, verify.Options{Ops: 2}))
	if solve(t, dir, "enq*"); must(ReadAnswers(dir)).Verdict != Unknown {
		t.Error("the first capacity alone gives a verdict")
	}
	solve(t, dir, "cap1-*-Panic")
	if r := must(ReadAnswers(dir)); kindOf(r) != "Panic" || r.Violation.Ops != 2 || *r.Violation.Capacity != 1 {
		t.Errorf("got %+v", r)
	}
	d := draft{dir, *must(readManifest(dir))}
	d.Scripts = slices.DeleteFunc(d.Scripts, func(s script) bool { return s.Capacity != nil })
	if err := d.finish(); err != nil {
		t.Fatal(err)
	}
	if r, err := ReadAnswers(dir); err == nil {
		t.Errorf("a manifest without the scripts for capacity 1 gives %s", r.Verdict)
	}
}

// testNeededAnswers takes each answer of a pass away in turn.
func testNeededAnswers(t *testing.T, dir string) {
	for _, s := range must(readManifest(dir)).Scripts {
		path, want := filepath.Join(dir, s.File+answerSuffix), Unknown
		if name := verify.Name(s.Obligation); name == verify.PurelyBlocking || name == verify.RaceFreedom || name == verify.NonVacuity && *s.Mix != (mix{1, 1}) {
			want = Verified
		}
		old := must(os.ReadFile(path))
		put(t, path, "unknown")
		if got := must(ReadAnswers(dir)).Verdict; got != want {
			t.Errorf("without %s: got %s, want %s", s.File, got, want)
		}
		put(t, path, string(old))
	}
}

func TestParseAnswer(t *testing.T) {
	for text, want := range map[string]answer{
		"sat\n": sat, "\r\nunsat\r\n": unsat, "sat\nsat\n": sat, "": none, "unknown\n": none, "uns": none,
		"(error \"line 3\")\nsat\n": none, "unsat\n(error \"out of memory\")\n": none, "satisfied": none,
	} {
		if got, _, err := parseAnswer(text); got != want || err != nil {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	if _, _, err := parseAnswer("sat\nunsat\n"); err == nil {
		t.Error("sat and unsat together are no error")
	}
}

func TestFailedExportChangesNothing(t *testing.T) {
	h := simulated(10, "")
	dir := exported(t, h)
	solve(t, dir, "*")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := must(NewFolder(dir, "h")).WriteHistory(ctx, []*history.History{h}, nil); err == nil {
		t.Error("a cancelled export succeeds")
	}
	if must(ReadAnswers(dir)).Verdict != Linearizable || len(must(os.ReadDir(filepath.Dir(dir)))) != 1 {
		t.Error("it harmed the earlier export, or left its draft")
	}
}

func TestManifestWithAByteOrderMark(t *testing.T) {
	dir := exported(t, must(generate.History(generate.Config{Operations: 4, Clients: 1})))
	path := filepath.Join(dir, manifestName)
	text := string(must(os.ReadFile(path)))
	for _, e := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
		put(t, path, must(e.NewEncoder().String(text)))
		if m, err := readManifest(dir); err != nil || m.Input != hostile {
			t.Errorf("in %v: read %+v, %v", e, m, err)
		}
	}
}
