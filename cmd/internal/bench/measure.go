package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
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

var errMemoryCap = errors.New("memory cap reached")

// measure runs c on file as a child process.
func measure(ctx context.Context, c checker, file string, l limits) (result, error) {
	ctx, cancel := context.WithTimeout(ctx, l.time)
	defer cancel()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	argv := c.command(file)
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	// An interrupt lets qproof end its solvers. The kill follows a second later.
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = time.Second

	start := time.Now()
	if err := cmd.Start(); err != nil {
		return result{}, err
	}
	sampled := make(chan int64)
	go func() { sampled <- watchMemory(ctx, cmd.Process.Pid, l.memory, stop) }()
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
		r.verdict = c.verdict(cmd.ProcessState.ExitCode())
	}
	return r, nil
}

// watchMemory samples the tree of processes under pid until ctx ends, and
// returns its peak. It calls stop if that exceeds limit.
func watchMemory(ctx context.Context, pid int, limit int64, stop context.CancelCauseFunc) (peak int64) {
	resident, period := treeSampler()
	ticker := time.NewTicker(period)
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
