package crosscheck

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations/internal/oracle"
)

func run(t *testing.T, cases []Case, o Options) (*Report, string) {
	t.Helper()
	r, err := Run(t.Context(), slices.Values(cases), o)
	if err != nil {
		t.Fatal(err)
	}
	return r, textOf(t, r)
}

func textOf(t *testing.T, r *Report) string {
	t.Helper()
	var text strings.Builder
	if err := r.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// runFlawed compares Porcupine with a checker that ignores empty dequeues.
func runFlawed(t *testing.T, cases []Case, jobs int) (*Report, string) {
	t.Helper()
	flawed := func(_ context.Context, h *history.History) (answer, error) {
		ops := slices.DeleteFunc(slices.Clone(h.Ops), history.Op.Empty)
		return answer{outcome: outcomeOf(oracle.BruteForce(withOps(h, ops)))}, nil
	}
	o := Options{Shrink: time.Hour, Jobs: jobs, Progress: func(string) {}}
	r, err := runner{o, []checker{{"porcupine", askPorcupine}, {commandName, flawed}}}.run(t.Context(), slices.Values(cases))
	if err != nil {
		t.Fatal(err)
	}
	return r, textOf(t, r)
}

func TestOnlyTheWrongCheckerIsBlamed(t *testing.T) {
	cases := slices.Collect(Random{Count: 500, Seed: 1, Operations: 6, NoPending: true}.Cases())
	linearizable, wrong := 0, 0
	for _, c := range cases {
		switch oracle.Kind(c.History) {
		case "":
			linearizable++
		case "VWit":
			wrong++
		}
	}
	r, text := runFlawed(t, cases, 4)
	if wrong == 0 || r.Disagreements != wrong || len(r.Examples) == 0 {
		t.Fatalf("want %d disagreements:\n%s", wrong, text)
	}
	for _, row := range r.Rows {
		errs := map[string]int{commandName: wrong}[row.Checker]
		if row.Disagrees != errs || row.Agrees != len(cases)-errs || row.Outcomes[Linearizable] != linearizable+errs {
			t.Errorf("%+v", row)
		}
	}
	for _, e := range r.Examples {
		var saved bytes.Buffer
		if err := e.Files("x")[0].Write(&saved); err != nil {
			t.Fatal(err)
		}
		if h := parse(t, saved.String()); oracle.Kind(h) != "VWit" || len(h.Ops) > 4 {
			t.Errorf("not a small VWit:\n%s", &saved)
		}
	}
	if _, again := runFlawed(t, cases, 1); again != text {
		t.Errorf("with four jobs:\n%s\nwith one:\n%s", text, again)
	}
}

func TestRepeatedValuesAreSettledByTheCoreOrByBruteForce(t *testing.T) {
	// The core cannot refute the second: it merges spending the pending 1 with spending the pending 2.
	for ops, want := range map[string]string{
		"enq1 enq1 deq1 deqnull":                                     "The trusted core has checked the certificate",
		"enq1? enq2? deqnull? enq1 enq2 deq2 deq1 deqnull deq1 deq2": "rests on the solver; brute force confirms it",
	} {
		var lines []string
		for n, word := range strings.Fields(ops) {
			end := fmt.Sprint(`,"return":`, n)
			if strings.HasSuffix(word, "?") {
				end = ""
			}
			lines = append(lines, fmt.Sprintf(`{"op":%q,"value":%s,"call":%d%s}`, word[:3], strings.TrimSuffix(word[3:], "?"), n, end))
		}
		_, text := run(t, []Case{{"h", parse(t, lines...)}}, Options{Command: outside("trusting")})
		if !strings.Contains(text, want) || !strings.Contains(text, "wrong: command") {
			t.Error(text)
		}
	}
}

func TestRulingIsNoVote(t *testing.T) {
	h := parse(t, `{"op":"enq","value":1,"call":1,"return":2}`)
	answers := []answer{{outcome: NotLinearizable}, {outcome: NotLinearizable}, {outcome: Linearizable}}
	if got := rule(h, answers); got.verdict != Linearizable || got.basis != byBruteForce {
		t.Errorf("%+v", got)
	}
}

func TestShrinkingALongHistory(t *testing.T) {
	h, err := generate.History(generate.Config{Seed: 1, Operations: 500, Clients: 4, Fault: generate.VOrd, FaultAt: 0.5})
	if err != nil {
		t.Fatal(err)
	}
	auto := route("auto", nil)
	small := shrink(t.Context(), h, func(h *history.History) bool {
		a, _ := auto.check(t.Context(), h)
		return a.outcome == NotLinearizable && a.result.Violation.Kind == "VOrd"
	})
	late := slices.ContainsFunc(small.Ops, func(op history.Op) bool { return op.Return > 6 })
	if len(small.Ops) != 3 || late || oracle.Kind(small) != "VOrd" {
		t.Errorf("%+v", small.Ops)
	}
}

func TestNoVerdictIsNoAgreement(t *testing.T) {
	cases := Random{Count: 3, Operations: 4}.Cases()
	if r, text := run(t, slices.Collect(cases), Options{Command: outside("crashing")}); r.Doubt() == "" || r.Disagreements > 0 {
		t.Error(text)
	}
	ctx, stop := context.WithCancel(t.Context())
	stop()
	if r, err := Run(ctx, cases, Options{}); err != nil || !r.Stopped || r.Doubt() == "" {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestRandomHistoriesFitEachFormat(t *testing.T) {
	for _, f := range format.Formats() {
		if holds(f, enqueue(1, 2)) != nil {
			continue // it is only read
		}
		random, without := Random{Count: 300, Operations: 8}.Within(f)
		if f == format.JSONL && without != nil {
			t.Errorf("the native format lacks %v", without)
		}
		linearizable := 0
		for c := range random.Cases() {
			if err := format.Write(new(bytes.Buffer), c.History, f); err != nil {
				t.Fatalf("%s: %s: %v", f, c.Name, err)
			}
			if oracle.BruteForce(c.History) {
				linearizable++
			}
		}
		if linearizable < 60 || linearizable > 240 {
			t.Errorf("%s: %d of 300 are linearizable", f, linearizable)
		}
	}
}
