package queuetest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/report"
)

// judge checks the run, and returns what to tell the user.
func (r *run) judge(ctx context.Context) (text string, passed bool) {
	h, _ := r.recorder.History() // an int is never refused
	for i := range h.Ops {
		h.Ops[i].Line = int32(i + 1) // as in the saved file
	}
	faults := r.faults(ctx, h)
	result, err := obligations.Check(ctx, h, obligations.Options{Allow: r.Allow})
	check := report.Check{File: "history", History: h, Result: result, Err: err}
	var b strings.Builder
	for _, fault := range faults {
		fmt.Fprintln(&b, fault)
	}
	if err = errors.Join(err, check.WriteText(&b, report.Options{})); err != nil {
		fmt.Fprintf(&b, "cannot check the history: %v\n", err)
	}
	if err == nil && len(faults) == 0 && result.Accepted {
		return strings.TrimSpace(b.String()), true
	}
	return b.String() + saved(r.Dir, h), false
}

// violated reports whether the history so far already fails the test.
func (r *run) violated(ctx context.Context) bool {
	h, _ := r.recorder.History() // an int is never refused
	result, err := obligations.Check(ctx, h, obligations.Options{Allow: r.Allow})
	return err == nil && result.Verdict == obligations.NotLinearizable && !result.Accepted
}

// faults lists what is wrong with the run even if its history is linearizable.
func (r *run) faults(ctx context.Context, h *history.History) (faults []string) {
	if crash := r.crash.Load(); crash != nil {
		return []string{*crash}
	}
	if ctx.Err() != nil {
		return []string{fmt.Sprintf("the run was cut short: %v", ctx.Err())}
	}
	if r.stuck != "" {
		faults = append(faults, "the queue is stuck: "+r.stuck)
	}
	lost := slices.DeleteFunc(missing(h), func(v int) bool {
		_, owed := slices.BinarySearch(r.owed, v)
		return !owed
	})
	if len(lost) > 0 {
		faults = append(faults, fmt.Sprintf("lost: %d of the values enqueued never came out, the least being %d", len(lost), lost[0]))
	}
	if !slices.ContainsFunc(h.Ops, history.Op.Took) {
		faults = append(faults, "nothing got through: no dequeue returned a value")
	}
	return faults
}

// missing returns, in ascending order, the acknowledged values that no dequeue returned.
func missing(h *history.History) (values []int) {
	taken := make([]bool, h.Values.Len())
	for _, op := range h.Ops {
		if op.Took() {
			taken[op.Value] = true
		}
	}
	for _, op := range h.Ops {
		if op.Kind == history.Enq && !op.Pending && !taken[op.Value] {
			v, _ := h.Values.AsInt(op.Value)
			values = append(values, int(v))
		}
	}
	slices.Sort(values)
	return values
}

// saved saves the history of a failed test, and returns a paragraph that says where.
func saved(dir string, h *history.History) string {
	path, err := save(dir, h)
	if err != nil {
		return fmt.Sprintf("\ncannot save the history: %v", err)
	}
	return "\nThe history is saved in " + path
}

func save(dir string, h *history.History) (path string, err error) {
	if dir != "" {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return "", err
		}
	}
	f, err := os.CreateTemp(dir, "queuetest-*.jsonl")
	if err != nil {
		return "", err
	}
	return f.Name(), errors.Join(format.Write(f, h, format.JSONL), f.Close())
}
