package oracle_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/peer"
)

// judge returns the kind of h, having checked it against the two other judges.
func judge(t *testing.T, h *history.History) string {
	t.Helper()
	if err := h.Validate(); err != nil {
		t.Fatalf("%v in %+v", err, h.Ops)
	}
	kind, brute := oracle.Kind(h), oracle.BruteForce(h)
	porcupine, decided := peer.Porcupine(t.Context(), h)
	if !decided || porcupine != brute || brute != (kind == "") {
		t.Fatalf("kind %q, brute force %v, Porcupine %v (decided: %v) on %+v", kind, brute, porcupine, decided, h.Ops)
	}
	return kind
}

// parse reads operations such as "+a:1-2" (enqueue), "-a:3-4" (dequeue),
// "-.:5-6" (empty dequeue) and "-.:7-" (pending).
func parse(text string) *history.History {
	h := new(history.History)
	for word := range strings.FieldsSeq(text) {
		var op history.Op
		if word[0] == '-' {
			op.Kind = history.Deq
		}
		if word[1] != '.' {
			op.Value = h.Values.String(word[1:2])
		}
		_, err := fmt.Sscanf(word[3:], "%d-%d", &op.Call, &op.Return)
		op.Pending = err != nil
		h.Add(op)
	}
	return h
}

func TestKnownHistories(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "",
		"+a:1-2 -a:3-4 -.:5-6":               "",
		"-a:1-2 +a:2-3":                      "",
		"-a:1-2 +a:3-4":                      "VFresh",
		"+a:1- -.:2-3 -a:4-5":                "",
		"+a:1-2 -a:3-4 -a:5-6 +a:7-8":        "VRepet",
		"+a:1-2 -a:3-4 -a:5-6 +a:6-":         "",
		"+a:1-2 +b:3-4 -b:5-6":               "VOrd",
		"+a:1-2 +b:3-4 -b:5-6 -.:6-":         "",
		"+a:1-2 +b:3-4 -b:5-6 -.:7-":         "VOrd",
		"+a:1-2 +b:3-4 -.:5-6 -b:7-8":        "VOrd",
		"+a:1-2 -.:3-4":                      "VWit",
		"+a:1-2 -.:3-8 +b:4-5 -a:6-7 -b:9-9": "VWit",
		"+a:1-2 -.:3-8 +b:4-6 -a:6-7 -b:9-9": "",
	} {
		if got := judge(t, parse(text)); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestSmallHistoriesAreVaried(t *testing.T) {
	const runs = 1500
	for _, c := range []generate.SmallConfig{
		{Operations: 6, Values: 2, Pending: true, EqualTimes: true, Empties: true},
		{Operations: 8, Empties: true},
		{Operations: 8, Pending: true, EqualTimes: true, Empties: true},
		{Operations: 8, Values: 2, Pending: true, EqualTimes: true, Empties: true},
		{Operations: 10, Values: 3, Empties: true},
		{Operations: 12, Values: 3, Pending: true, EqualTimes: true, Empties: true},
	} {
		r := rand.New(rand.NewPCG(1, 2))
		count := map[string]int{}
		for range runs {
			count[judge(t, generate.Small(r, c))]++
		}
		t.Logf("%+v: %v", c, count)
		if share := 100 * count[""] / runs; share < 30 || share > 65 {
			t.Errorf("%+v: %d%% are linearizable", c, share)
		}
		for _, kind := range []string{"VFresh", "VRepet", "VOrd", "VWit"} {
			if count[kind] < runs/20 {
				t.Errorf("%+v: only %d of %d are %s", c, count[kind], runs, kind)
			}
		}
	}
}
