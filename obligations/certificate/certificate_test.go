package certificate_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/certificate"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/solver"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func certify(t testing.TB, queues []*history.History, o obligations.Options) ([]byte, report.Check) {
	var checks report.Queues
	for n, r := range must(obligations.CheckAll(t.Context(), queues, o)) {
		checks = append(checks, report.Check{File: "h", History: queues[n], Result: r})
	}
	var text bytes.Buffer
	if err := checks.WriteJSON(&text, report.Options{Witness: true}); err != nil {
		t.Fatal(err)
	}
	return text.Bytes(), checks.Worst()
}

func judge(text []byte, queues ...*history.History) certificate.Result {
	return must(must(certificate.Read(bytes.NewReader(text), "c", "h")).Validate(queues))
}

func small(r *rand.Rand, values int) *history.History {
	return generate.Small(r, generate.SmallConfig{Operations: 8, Values: values, Pending: r.IntN(2) == 0, EqualTimes: r.IntN(2) == 0, Empties: true})
}

func TestEveryCertificateOfCheckValidates(t *testing.T) {
	pool := solver.NewPool(solver.Config{})
	defer pool.Close()
	r, seen := rand.New(rand.NewPCG(1, 1)), map[certificate.Verdict]int{}
	for round := range 500 {
		queues := []*history.History{small(r, round%3)}
		if round%4 == 0 {
			queues = append(queues, small(r, 0))
			for q, h := range queues {
				h.Queue = fmt.Sprint(q)
				for i := range h.Ops {
					h.IDs = append(h.IDs, int32(3*i+q))
				}
			}
		}
		o := obligations.Options{Solver: pool}
		if round%5 == 0 {
			o.Allow = []witness.Kind{witness.Kinds()[r.IntN(4)]}
		}
		text, worst := certify(t, queues, o)
		want := certificate.Valid
		if worst.Result.Verdict == obligations.Unknown {
			want = certificate.Invalid
		} else if worst.Result.SolverOnly {
			want = certificate.NoShortCertificate
		}
		if got := judge(text, queues...); got.Verdict != want {
			t.Fatalf("got %v, want %s for %s", got, want, text)
		}
		seen[want]++
	}
	if seen[certificate.Valid] < 300 {
		t.Errorf("too little variety: %v", seen)
	}
}

// A minimal certificate has only the keys that are needed.
type minimal struct {
	Version       int       `json:"version"`
	Verdict       string    `json:"verdict"`
	Match         [][2]*int `json:"match"`
	Linearization []int     `json:"linearization"`
	Violation     *struct {
		Kind       witness.Kind `json:"kind"`
		Operations []int        `json:"operations"`
	} `json:"violation,omitempty"`
}

func disturb(r *rand.Rand, ids []int, n int) []int {
	if len(ids) == 0 {
		return []int{r.IntN(n + 1)}
	}
	a, b := r.IntN(len(ids)), r.IntN(len(ids))
	switch r.IntN(4) {
	case 0:
		ids[a], ids[b] = ids[b], ids[a]
	case 1:
		ids[a] = r.IntN(n + 1)
	case 2:
		return slices.Delete(ids, a, a+1)
	default:
		return slices.Insert(ids, a, r.IntN(n+1))
	}
	return ids
}

// tamper changes the certificate, or the history under it.
func (m *minimal) tamper(r *rand.Rand, h *history.History) {
	n := len(h.Ops)
	switch op, choice := &h.Ops[r.IntN(n)], r.IntN(4); {
	case choice == 0 && !op.Pending:
		other := h.Ops[r.IntN(n)]
		op.Call, op.Return = other.Call, other.Call+r.Int64N(9)
	case m.Violation != nil && choice == 1:
		m.Violation.Kind = witness.Kinds()[r.IntN(4)]
	case m.Violation != nil:
		m.Violation.Operations = disturb(r, m.Violation.Operations, n)
	case choice == 1 && len(m.Match) > 0:
		m.Match[r.IntN(len(m.Match))][r.IntN(2)] = []*int{nil, new(r.IntN(n + 1))}[r.IntN(2)]
	case choice == 2 && len(m.Match) > 0:
		m.Match = append(m.Match[r.IntN(2):], m.Match[r.IntN(len(m.Match))])
	default:
		m.Linearization = disturb(r, m.Linearization, n)
	}
}

// witnesses replays the linearization on a plain queue, and compares all pairs.
func (m *minimal) witnesses(h *history.History) bool {
	var queue []int
	var pairs []string
	for n, i := range m.Linearization {
		if i >= len(h.Ops) || slices.ContainsFunc(m.Linearization[:n], func(j int) bool { return i == j || h.Ops[i].Return < h.Ops[j].Call }) {
			return false
		}
		switch op := h.Ops[i]; {
		case op.Kind == history.Enq:
			queue = append(queue, i)
		case len(queue) == 0 && !op.Took():
			pairs = append(pairs, fmt.Sprintf("[%d,null]", i))
		case len(queue) > 0 && (op.Pending || op.Value == h.Ops[queue[0]].Value):
			pairs, queue = append(pairs, fmt.Sprintf("[%d,%d]", i, queue[0])), queue[1:]
		default:
			return false
		}
	}
	for i, op := range h.Ops {
		if !op.Pending && !slices.Contains(m.Linearization, i) {
			return false
		}
	}
	var claimed []string
	for _, pair := range m.Match {
		claimed = append(claimed, string(must(json.Marshal(pair))))
	}
	slices.Sort(pairs)
	slices.Sort(claimed)
	return slices.Equal(pairs, claimed)
}

func TestTamperingIsRejectedUnlessStillTrue(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(2, 2)), map[string]int{}
	for round := range 9000 {
		h := small(r, round%3)
		if len(h.Ops) == 0 {
			continue
		}
		text, _ := certify(t, []*history.History{h}, obligations.Options{})
		var m minimal
		if err := json.Unmarshal(text, &m); err != nil || judge(must(json.Marshal(m)), h).Verdict != certificate.Valid {
			t.Fatalf("the minimal form of %s is not valid: %v", text, err)
		}
		m.tamper(r, h)
		text = must(json.Marshal(m))
		got := judge(text, h)
		valid := got.Verdict == certificate.Valid
		if m.Violation == nil && valid != m.witnesses(h) || m.Violation != nil && valid && oracle.BruteForce(h) {
			t.Fatalf("%v for %s of %+v", got, text, h.Ops)
		}
		seen[fmt.Sprint(m.Verdict, valid)]++
	}
	if len(seen) < 4 {
		t.Errorf("too little variety: %v", seen)
	}
}

// With repeated values the operations of a violation are only a pointer, so any will do for a forgery.
func TestNoRefutationIsValidForALinearizableHistory(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(3, 3)), map[string]int{}
	for range 6000 {
		h := small(r, 2)
		d := slices.IndexFunc(h.Ops, func(op history.Op) bool { return op.Kind == history.Deq })
		if d < 0 || h.Distinct() {
			continue
		}
		truth := oracle.Kind(h)
		for _, kind := range []string{"VOrd", "VWit"} {
			got := judge(fmt.Appendf(nil, `{"version":1,"verdict":"not-linearizable","violation":{"kind":%q,"operations":[%d]}}`, kind, d), h)
			if valid := got.Verdict == certificate.Valid; valid && (truth == "" || truth == "VWit" && kind == "VOrd") || !valid && truth == kind {
				t.Fatalf("%s: %v, but brute force finds %q in %+v", kind, got, truth, h.Ops)
			}
		}
		seen[truth]++
	}
	if min(seen[""], seen["VOrd"], seen["VWit"]) < 100 {
		t.Errorf("too little variety: %v", seen)
	}
}

func stored(t testing.TB, name string) (text []byte, queues []*history.History) {
	path := filepath.Join("testdata", "v1", name)
	return must(os.ReadFile(path + ".cert")), must(format.ReadFileQueues(t.Context(), path+".jsonl", format.Options{}))
}

// The stored files were written by version 1, and are never regenerated.
var version1 = map[string]string{
	"linearizable": "valid: the history is linearizable", "queues": "valid: the history is linearizable",
	"VFresh": "not linearizable (VFresh)", "VRepet": "not linearizable (VRepet)",
	"VOrd": "not linearizable (VOrd)", "VWit": "not linearizable (VWit)", "repeated": "not linearizable (VOrd)",
}

func TestVersion1InEveryEncoding(t *testing.T) {
	for name, want := range version1 {
		text, queues := stored(t, name)
		var pretty bytes.Buffer
		if err := json.Indent(&pretty, text, "", "\t"); err != nil {
			t.Fatal(err)
		}
		crlf := bytes.ReplaceAll(pretty.Bytes(), []byte("\n"), []byte("\r\n"))
		for _, text := range [][]byte{
			text, crlf, append([]byte("\ufeff"), text...),
			must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(crlf)),
			must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().Bytes(text)),
		} {
			if got := judge(text, queues...).String(); !strings.Contains(got, want) {
				t.Errorf("%s: got %q, want %q", name, got, want)
			}
		}
	}
}

func TestBrokenConditionIsNamed(t *testing.T) {
	for _, c := range []struct{ name, pattern, replacement, want string }{
		{"linearizable", `,"match":.*\]\]`, ``, "incomplete"},
		{"linearizable", `,"linearization":.*\]`, ``, "incomplete"},
		{"linearizable", `"match":\[`, `$0[1,0],`, "lists operation 1 twice"},
		{"linearizable", `"match":\[`, `$0[1,0,0],`, "not a pair"},
		{"linearizable", `,\[2,null\]`, ``, "has no match"},
		{"linearizable", `"linearization":\[0`, `"linearization":[null`, "operation null"},
		{"linearizable", `"linearization":\[0`, `"linearization":[4294967296`, "not the id"},
		{"linearizable", `"operations":4`, `"operations":5`, "for 5 operations"},
		{"linearizable", `"operations":4`, `"operations":"4"`, "cannot hold a JSON string"},
		{"linearizable", `"linearizable"`, `"unknown"`, "certifies nothing"},
		{"linearizable", `"linearizable"`, `"not-linearizable"`, "no violation"},
		{"linearizable", `"verdict"`, `"verdict":"error","Verdict"`, "twice"},
		{"linearizable", `"clear"`, `"violated"`, "is violated"},
		{"linearizable", `"version":1,`, ``, "version"},
		{"VOrd", `"not-linearizable"`, `"linearizable"`, "comes with a violation"},
		{"VOrd", `"violated"`, `"clear"`, "aspect is clear"},
		{"VOrd", `"accepted":false`, `"accepted":true`, "no kind is allowed"},
		{"VOrd", `"VWit":\{"status":"clear"`, `"VWit":{"example":{"kind":"VWit","operations":[0]}`, "example of VWit"},
		{"queues", `"linearization":.*\]`, `"linearization":[0,2,1,3]`, "against real time"},
		{"queues", `"match":\[\[2,0\]`, `"match":[[2,1]`, "different queues"},
		{"queues", `"queue":"b"`, `"queue":"c"`, "no such queue"},
	} {
		text, queues := stored(t, c.name)
		got := judge(regexp.MustCompile(c.pattern).ReplaceAll(text, []byte(c.replacement)), queues...)
		if got.Verdict != certificate.Invalid || !strings.Contains(got.Reason, c.want) {
			t.Errorf("%s with %s: got %v, want %q", c.name, c.replacement, got, c.want)
		}
	}
}

func TestReadErrors(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                                  "c: not JSON: the text is empty",
		"{}\n{\n\"a\":\n,}":                    "c:4: not JSON",
		"\n{\"version\":1,\n":                  "c:2: not JSON: the text is cut off",
		`{"match":3,"version":2}`:              "c:1: the certificate has version 2",
		`{"file":"f"} {"file":"g"}`:            "none of the 2 results",
		"{\"file\":\"h\"}\n{\"file\":\"./h\"}": "c:2: a second result",
	} {
		if _, err := certificate.Read(strings.NewReader(text), "c", "h"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestImportsNoSearchOrSolver(t *testing.T) {
	own := []string{"obligations/certificate", "obligations/internal/jsonout", "obligations/internal/verdict"}
	for path := range strings.FieldsSeq(string(must(exec.Command("go", "list", "-deps", ".").Output()))) {
		if rest, ours := strings.CutPrefix(path, "github.com/qproof/qproof/"); ours && !strings.HasPrefix(rest, "history") && !slices.Contains(own, rest) {
			t.Errorf("it imports %s", path)
		}
	}
}

// FuzzValidate checks that no text panics, or proves a false verdict.
func FuzzValidate(f *testing.F) {
	var files [][]*history.History
	for name := range version1 {
		text, queues := stored(f, name)
		files = append(files, queues)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		c, err := certificate.Read(bytes.NewReader(text), "c", "h")
		if err != nil {
			return
		}
		for _, queues := range files {
			refuted := slices.ContainsFunc(queues, func(h *history.History) bool { return !oracle.BruteForce(h) })
			if r := must(c.Validate(queues)); r.Verdict == certificate.Valid && refuted == (r.Claim == "linearizable") {
				t.Fatalf("%v, which is false", r)
			}
		}
	})
}

func BenchmarkMillion(b *testing.B) {
	h := must(generate.History(generate.Config{Operations: 1_000_000, Clients: 16}))
	text, _ := certify(b, []*history.History{h}, obligations.Options{})
	for b.Loop() {
		if r := judge(text, h); r.Verdict != certificate.Valid {
			b.Fatal(r)
		}
	}
}
