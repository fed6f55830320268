package main

import (
	"context"
	"errors"
	"time"

	"github.com/urfave/cli/v2"
)

// errAbandoned says that work did not end when it was told to.
var errAbandoned = errors.New("interrupted")

// promptly runs work, but waits for it only so long after ctx ends. Not all work
// can be interrupted, least of all a write to a full pipe, but the process is
// about to exit.
func promptly(ctx context.Context, patience time.Duration, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- guarded(work) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(patience):
		return errAbandoned
	}
}

// interruptible makes a command that leaves nothing behind end at a signal.
func interruptible(action cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) error {
		return promptly(c.Context, grace, func() error { return action(c) })
	}
}
