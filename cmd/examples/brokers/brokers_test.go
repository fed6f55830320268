package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/report"
)

// An outcome is a scenario's run, as read back from its file.
type outcome struct {
	report.Check
	obligations.Summary
}

// play runs a scenario, and has its report shown if the test fails. Every run must end with a drain.
func play(t *testing.T, name string) outcome {
	t.Helper()
	t.Parallel()
	chosen, err := choose([]string{name})
	if err != nil {
		t.Fatal(err)
	}
	check, err := chosen[0].run(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	if err := check.WriteText(t.Output(), report.Options{}); err != nil {
		t.Fatal(err)
	}
	o := outcome{check, check.Result.Summary(check.History)}
	if !o.Ended || o.Acknowledged < messages*9/10 || len(o.Unexpected) > 0 {
		t.Fatalf("ended empty: %t; %d messages acknowledged, %d unexpected", o.Ended, o.Acknowledged, len(o.Unexpected))
	}
	return o
}

func (o outcome) count(keep func(history.Op) bool) int { return len(o.History.Select(keep)) }

func isPending(op history.Op) bool { return op.Pending }

func TestHealthyRedisHolds(t *testing.T) {
	o := play(t, "redis-healthy")
	if o.Result.Verdict != obligations.GuaranteeHolds || o.Delivered != messages {
		t.Errorf("%s, with %d of %d messages delivered", o.Result.Verdict, o.Delivered, messages)
	}
}

func TestRedisWithoutPersistenceLosesMessages(t *testing.T) {
	o := play(t, "redis-kill")
	if v := o.Result.Violation; v == nil || v.Kind != witness.Lost || len(o.Lost) < backlog-producers {
		t.Fatalf("got %v, with %d lost; want the backlog of %d lost", v, len(o.Lost), backlog)
	}
	notes := o.History.Notes
	if len(notes) != 2 || !strings.HasPrefix(notes[0].Text, "kill") {
		t.Fatalf("the notes are %v", notes)
	}
	if slices.ContainsFunc(o.Lost, func(e history.Index) bool { return o.History.Ops[e].Call > notes[1].Time }) {
		t.Error("a message was lost after the server was back")
	}
}

func TestRedisWithAnAppendOnlyFileSurvives(t *testing.T) {
	if o := play(t, "redis-kill-aof"); o.Result.Verdict != obligations.Linearizable {
		t.Error(o.Result.Verdict)
	}
}

func TestRetriesDuplicateAndLoseWithNoError(t *testing.T) {
	o := play(t, "redis-retries")
	if inDoubt := o.count(isPending); o.Result.Verdict != obligations.NotLinearizable || inDoubt > 0 || len(o.Duplicated) == 0 || len(o.Missing) == 0 {
		t.Errorf("%s, with %d in doubt, %d duplicated and %d missing", o.Result.Verdict, inDoubt, len(o.Duplicated), len(o.Missing))
	}
}

func TestWithoutRetriesLostRepliesAreInDoubt(t *testing.T) {
	o := play(t, "redis-no-retries")
	if inDoubt := o.count(isPending); o.Result.Verdict != obligations.Linearizable || inDoubt == 0 || len(o.Duplicated) > 0 {
		t.Errorf("%s, with %d in doubt and %d duplicated", o.Result.Verdict, inDoubt, len(o.Duplicated))
	}
}

func TestHealthyNATSHolds(t *testing.T) {
	o := play(t, "nats-healthy")
	acks := o.count(func(op history.Op) bool { return op.Kind == history.Ack && !op.Pending })
	if o.Result.Verdict != obligations.GuaranteeHolds || acks < messages/2 || len(o.Duplicated) == 0 {
		t.Errorf("%s, with %d acks and %d redeliveries", o.Result.Verdict, acks, len(o.Duplicated))
	}
}

// The verdict depends on the server's version and on the moment of the kill.
func TestNATSIsDrainedAfterAKill(t *testing.T) {
	o := play(t, "nats-kill")
	back := o.History.Notes[1].Time
	if o.count(func(op history.Op) bool { return op.Took() && op.Call > back }) == 0 {
		t.Error("nothing was delivered after the restart")
	}
}
