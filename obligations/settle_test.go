package obligations_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/certificate"
	"github.com/qproof/qproof/obligations/report"
)

func readQueues(t *testing.T, text string, keyed bool) []*history.History {
	t.Helper()
	queues, err := format.ReadQueues(t.Context(), strings.NewReader(text), "h", format.Options{Keyed: keyed})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return queues
}

func together(queues []*history.History, results []obligations.Result) (q report.Queues) {
	for n, h := range queues {
		q = append(q, report.Check{File: "h", History: h, Result: results[n]})
	}
	return q
}

func checkAll(t *testing.T, queues []*history.History, o obligations.Options) report.Queues {
	t.Helper()
	results, err := obligations.CheckAll(t.Context(), queues, o)
	if err != nil {
		t.Fatal(err)
	}
	return together(queues, results)
}

// certify validates the JSON of a report against queues.
func certify(t *testing.T, q report.Queues, queues []*history.History) certificate.Result {
	t.Helper()
	var text bytes.Buffer
	if err := q.WriteJSON(&text, report.Options{Witness: true}); err != nil {
		t.Fatal(err)
	}
	c, err := certificate.Read(&text, "c", "h")
	if err != nil {
		t.Fatal(err)
	}
	r, err := c.Validate(queues)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// checkRun holds the verdict, the certificates and a conversion against brute force.
func checkRun(t *testing.T, requests run, count int, o obligations.Options, seen tally) {
	t.Helper()
	text := requests.edn(count > 1)
	queues, want := readQueues(t, text, count > 1), obligations.NotLinearizable
	if requests.linearizable(count) {
		want = obligations.Linearizable
	}
	distinct := !slices.ContainsFunc(queues, func(h *history.History) bool { return !h.Distinct() })
	checked := checkAll(t, queues, o)
	got := checked.Worst().Result
	if seen[string(got.Verdict)]++; got.Verdict == obligations.Unknown && !distinct {
		return
	} else if got.Verdict != want {
		t.Fatalf("got %s %s, want %s\n%s", got.Verdict, got.Reason, want, text)
	}
	settled, results, _ := obligations.Settle(t.Context(), queues, o) // CheckAll has had no error
	for _, q := range []report.Queues{checked, together(settled, results)} {
		r := certify(t, q, queues)
		if seen[string(r.Verdict)]++; r.Verdict == certificate.Invalid {
			t.Fatalf("%s\n%s", r, text)
		}
	}

	// A checker that takes the queues one at a time may spend a dequeue twice.
	var apart []obligations.Result
	for _, h := range queues {
		apart = append(apart, check(t, h, o))
	}
	if q := together(queues, apart); q.Worst().Result.Verdict != want && q.Worst().Result.Accepted {
		if seen["spent twice"]++; certify(t, q, queues).Verdict != certificate.Invalid {
			t.Fatalf("a false certificate is accepted\n%s", text)
		}
	}

	var converted strings.Builder
	if err := format.WriteQueues(&converted, settled, format.JSONL); err != nil {
		if distinct {
			t.Fatalf("%v\n%s", err, text)
		}
	} else if got := checkAll(t, readQueues(t, converted.String(), false), o).Worst().Result.Verdict; got != want {
		t.Fatalf("converted, it is %s\n%s", got, text)
	}
}

func TestDrainsAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	r, seen, o := rand.New(rand.NewPCG(1, 1)), tally{}, obligations.Options{Solver: newPool(t, "")}
	mix := strings.Split("enqueue,enqueue,enqueue,drain,drain,dequeue", ",")
	withCrashes := slices.Concat(mix, mix, []string{"crashed drain", "crashed dequeue", "crashed enqueue"})
	for n := range cases(1200) {
		values := 100
		if n%30 == 0 {
			values = 2
		}
		checkRun(t, randomRun(r, 3+r.IntN(7), 1, values, [][]string{mix, withCrashes}[r.IntN(2)]), 1, o, seen)
	}
	seen.require(t, 10, "linearizable", "not-linearizable", "valid")
}

func TestCrashesWithNoKeyAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	r, seen, o := rand.New(rand.NewPCG(2, 2)), tally{}, obligations.Options{Solver: newPool(t, "")}
	mix := strings.Split("enqueue,enqueue,enqueue,enqueue,crashed dequeue,crashed dequeue,dequeue,dequeue,drain", ",")
	for n := range cases(800) {
		queues, values := 2+r.IntN(2), 100
		if n%50 == 0 {
			values = 2
		}
		checkRun(t, randomRun(r, 7+r.IntN(8), queues, values, mix), queues, o, seen)
	}
	seen.require(t, 1, "linearizable", "not-linearizable", "valid", "spent twice")
}

// script makes a run of steps such as "+0:5" (enqueue 5 on queue 0), "-0:5", "-0"
// (empty), "?" (a crashed dequeue with no key) and "*0:5" (a drain). A step that
// ends in "(" stays open until the next ")".
func script(text string) (requests run) {
	var open []int
	time := 0
	for word := range strings.FieldsSeq(text) {
		if time++; word == ")" {
			requests[open[0]].ret, open = time, open[1:]
			continue
		}
		q := request{f: map[byte]string{'+': "enqueue", '-': "dequeue", '?': "dequeue", '*': "drain"}[word[0]], call: time}
		q.crashed, q.keyless = word[0] == '?', word[0] == '?'
		var value int
		if n, _ := fmt.Sscanf(word[1:], "%d:%d", &q.queue, &value); n == 2 {
			q.values = []int{value}
		}
		if strings.HasSuffix(word, "(") {
			open = append(open, len(requests))
		} else {
			time++
			q.ret = time
		}
		requests = append(requests, q)
	}
	return requests
}

func TestDrainsAndCrashesByExample(t *testing.T) {
	t.Parallel()
	o := obligations.Options{Solver: newPool(t, "")}
	for name, c := range map[string]struct {
		steps  string
		queues int
		want   obligations.Verdict
		proof  certificate.Verdict
	}{
		"a drain inside another":         {"*0( +0:1 *0 )", 1, obligations.NotLinearizable, certificate.Valid},
		"taken after a drain ended":      {"+0:1 *0( *0( ) -0:1 )", 1, obligations.NotLinearizable, certificate.Valid},
		"empty only before its value":    {"*0:2( +0:1 +0:2 +0:3 -0:1 )", 1, obligations.NotLinearizable, certificate.Valid},
		"one drain takes all":            {"+0:1 *0( *0:1( ) )", 1, obligations.Linearizable, certificate.Valid},
		"one crash for two":              {"+0:1 +1:2 ? *0 *1", 2, obligations.NotLinearizable, certificate.Valid},
		"two crashes for two":            {"+0:1 +1:2 ? ? *0 *1", 2, obligations.Linearizable, certificate.Valid},
		"the second crash is late":       {"+0:1 +1:2 ? *0 *1 ?", 2, obligations.NotLinearizable, certificate.Valid},
		"the urgent queue goes first":    {"+0:1 +1:2 ? *1 ? *0", 2, obligations.Linearizable, certificate.Valid},
		"one call early, or two later":   {"+0:1 +1:1 -0( ? +0:2 ? -1 ? ) ", 2, obligations.Linearizable, certificate.Valid},
		"greed wastes the early call":    {"+0:1 +1:1 -0( ? +0:2 +0:3 ? -1 ? ) ", 2, obligations.Linearizable, certificate.Valid},
		"two queues want the early call": {"+0:1 +1:1 -0( -1( ? +0:2 +1:2 +0:3 +1:3 ? ? ) )", 2, obligations.NotLinearizable, certificate.NoShortCertificate},
	} {
		requests := script(c.steps)
		checkRun(t, requests, c.queues, o, tally{})
		queues := readQueues(t, requests.edn(c.queues > 1), c.queues > 1)
		q := checkAll(t, queues, o)
		if got, proof := q.Worst().Result.Verdict, certify(t, q, queues); got != c.want || proof.Verdict != c.proof {
			t.Errorf("%s: got %s, and %s", name, got, proof)
		}
	}
}

func TestAllowedKindsDoNotSpendACrashTwice(t *testing.T) {
	for steps, accepted := range map[string]bool{
		"+0:1 +1:2 ? *0 *1":           false,
		"+0:1 +0:3 +1:2 ? -0:3 *1":    true, // the crash must go to the queue whose fault is not allowed
		"+1:1 +1:3 +0:2 ? -1:3 *0":    true,
		"+0:1 +0:3 +1:2 ? -0:3 *1 *0": false,
	} {
		q := checkAll(t, readQueues(t, script(steps).edn(true), true), obligations.Options{Allow: []witness.Kind{witness.VOrd}})
		if r := q.Worst().Result; r.Accepted != accepted || r.Verdict != obligations.NotLinearizable {
			t.Errorf("%s: %s, accepted %v", steps, r.Verdict, r.Accepted)
		}
	}
}

func TestManyQueuesCompeteForCrashes(t *testing.T) {
	const count = 60
	for crashes, want := range map[int]obligations.Verdict{count: obligations.Linearizable, count - 1: obligations.NotLinearizable} {
		var enqueues, drains string
		for q := range count {
			enqueues, drains = enqueues+fmt.Sprintf("+%d:1 ", q), drains+fmt.Sprintf("*%d ", q)
		}
		queues := readQueues(t, script(enqueues+strings.Repeat("? ", crashes)+drains).edn(true), true)
		q := checkAll(t, queues, obligations.Options{})
		if got, proof := q.Worst().Result.Verdict, certify(t, q, queues); got != want || proof.Verdict != certificate.Valid {
			t.Errorf("%d crashes: got %s, and %s", crashes, got, proof)
		}
	}
}
