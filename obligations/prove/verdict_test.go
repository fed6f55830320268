package prove_test

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/obligations/prove"
	"github.com/qproof/qproof/obligations/verify"
)

// wantLines checks the verdict line against the first pattern, and the rest of the report
// against any others.
func wantLines(t *testing.T, r prove.Result, patterns ...string) {
	t.Helper()
	verdict, rest, _ := strings.Cut(text(r), "\n")
	for n, pattern := range patterns {
		if n == 0 && !regexp.MustCompile("^queue: "+pattern).MatchString(verdict) || n > 0 && !regexp.MustCompile("(?m)"+pattern).MatchString(rest) {
			t.Errorf("want %s, got\n%s", pattern, text(r))
		}
	}
	header, _, _ := strings.Cut(r.Certificate, "(set-logic")
	if theorem, proved := strings.CutPrefix(verdict, "queue: proved "); proved != strings.Contains(header, theorem) {
		t.Errorf("the verdict is %s, and the certificate begins %q", verdict, header)
	}
}

func TestVerdicts(t *testing.T) {
	for n, f := range must(txtar.ParseFile("testdata/verdicts.txtar")).Files {
		if testing.Short() && n%12 != 0 {
			continue
		}
		t.Run(strings.TrimSuffix(f.Name, ".go"), func(t *testing.T) {
			t.Parallel()
			patterns := lines(f.Data, "want")
			if len(patterns) == 0 {
				t.Fatal("it wants nothing")
			}
			wantLines(t, unbounded(t, load(t, folder(t, f.Data))), patterns...)
		})
	}
}

func TestLimitsInJSON(t *testing.T) {
	want := map[string]string{
		"full-fixed-onebased.go": `{"enqueues":7}`,
		"full-fixed-refuses.go":  "",
		"new-named.go":           `{"enqueues":"capacity","capacities":[-1,0,1,2,3,4,8,16,63,64,65,1024,65536,1048576]}`,
	}
	for _, f := range must(txtar.ParseFile("testdata/verdicts.txtar")).Files {
		limits, listed := want[f.Name]
		if delete(want, f.Name); !listed {
			continue
		}
		var written strings.Builder
		var got struct {
			Limits      json.RawMessage
			Assumptions []string
			Scope       struct{ Element string }
			Overflow    struct{ Bits int }
		}
		if err := unbounded(t, load(t, folder(t, f.Data))).WriteJSON(&written, "queue", nil); err != nil {
			t.Fatal(err)
		} else if err := json.Unmarshal([]byte(written.String()), &got); err != nil {
			t.Fatal(err)
		}
		if string(got.Limits) != limits || (got.Assumptions[0] == "unbounded capacity") != (limits != "") || got.Scope.Element != "int" || got.Overflow.Bits != 64 {
			t.Errorf("%s: want the limits %s, got %s", f.Name, limits, written.String())
		}
	}
	if len(want) > 0 {
		t.Error("not in the archive:", want)
	}
}

func TestPanicIsAnError(t *testing.T) {
	t.Parallel()
	o := verify.Options{Solver: pool, Progress: func(string) { panic("broken") }}
	r, err := prove.Program(t.Context(), load(t, filepath.Join(ownSamples, "twolock")), prove.Options{Verify: o, SkipBounded: true})
	if err == nil || !strings.Contains(err.Error(), "internal error in the prover: broken") || r.Verdict != prove.Unknown {
		t.Errorf("got %v and %s", err, text(r))
	}
	// A System that was never built fails inside the inference, which has a goroutine of its own.
	if _, err := new(modular.System).Infer(t.Context(), pool); err == nil || !strings.Contains(err.Error(), "internal error") {
		t.Errorf("got %v", err)
	}
}
