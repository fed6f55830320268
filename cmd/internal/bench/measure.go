package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

type limits struct {
	time   time.Duration
	memory int64 // bytes
}

type result struct {
	verdict verdict
	wall    time.Duration
	peak    int64 // resident bytes of the process and its descendants together
	stderr  string
}

// stopped reports whether the run met a limit, so that its cost is a lower bound.
func (r result) stopped() bool { return r.verdict == outOfTime || r.verdict == outOfMemory }

var errMemoryCap = errors.New("memory cap reached")

// repeatWithin is the time that the runs of one checker on one row may add up to.
const repeatWithin = 4 * time.Second

// Sampling memory takes processor time from the run, so only the first run of
// several is sampled closely. The clock is read apart from it in any case.
const closely, loosely = 10 * time.Millisecond, 500 * time.Millisecond

// best returns the least time and the greatest memory of up to so many runs.
func best(ctx context.Context, c checker, file string, l limits, runs int) (result, error) {
	r, err := measure(ctx, c, file, l, closely)
	for spent := r.wall; err == nil && runs > 1 && r.verdict.decided() && spent+r.wall <= repeatWithin; runs-- {
		var again result
		switch again, err = measure(ctx, c, file, l, loosely); {
		case err != nil || !again.verdict.decided():
			return again, err
		case again.verdict != r.verdict:
			return result{}, fmt.Errorf("%s says %q in one run and %q in another", c.name, r.verdict, again.verdict)
		}
		r.wall, r.peak, spent = min(r.wall, again.wall), max(r.peak, again.peak), spent+again.wall
	}
	return r, err
}

// measure runs c on file as a child process, and samples its memory each period.
func measure(ctx context.Context, c checker, file string, l limits, period time.Duration) (result, error) {
	ctx, cancel := context.WithTimeout(ctx, l.time)
	defer cancel()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	cmd := exec.CommandContext(ctx, c.argv[0], slices.Concat(c.argv[1:], []string{file})...)
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	// An interrupt lets qproof end its solvers. The kill follows a second later.
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = time.Second

	start := time.Now()
	if err := cmd.Start(); err != nil {
		return result{}, err
	}
	sampled := make(chan int64)
	go func() { sampled <- watchMemory(ctx, cmd.Process.Pid, l.memory, period, stop) }()
	err := cmd.Wait()
	r := result{wall: time.Since(start), stderr: strings.TrimSpace(stderr.String())}
	stop(nil)
	r.peak = <-sampled
	if cmd.ProcessState == nil {
		return result{}, err
	}
	r.peak = max(r.peak, peakOf(cmd.ProcessState))

	switch {
	case r.peak > l.memory:
		r.verdict = outOfMemory
	case errors.Is(context.Cause(ctx), context.DeadlineExceeded):
		r.verdict = outOfTime
	default:
		r.verdict = c.verdict(cmd.ProcessState.ExitCode(), stdout.String())
	}
	return r, nil
}

// watchMemory samples the tree of processes under pid until ctx ends, and
// returns its peak. It calls stop if that exceeds limit.
func watchMemory(ctx context.Context, pid int, limit int64, period time.Duration, stop context.CancelCauseFunc) (peak int64) {
	resident, shortest := treeSampler()
	ticker := time.NewTicker(max(period, shortest))
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return peak
		case <-ticker.C:
			if peak = max(peak, resident(pid)); peak > limit {
				stop(errMemoryCap)
			}
		}
	}
}
