package main

import (
	"context"
	"time"
)

// grace is how long work has, once it is told to stop, to say how far it came.
const grace = 300 * time.Millisecond

// each runs work on every input, jobs at a time, and emits the results in order.
// Soon after ctx ends it waits no more, and stopped stands in for unfinished work:
// not all work can be interrupted, but the process is about to exit.
func each[T any](ctx context.Context, inputs []string, jobs int, work, stopped func(string) T, emit func(T) error) error {
	overdue, expire := context.WithCancel(context.WithoutCancel(ctx))
	defer expire()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, expire) })()
	results := make([]chan T, len(inputs))
	started := 0
	for n, input := range inputs {
		// Starting no further ahead bounds the results that are held in memory.
		for ; started < min(n+jobs, len(inputs)) && ctx.Err() == nil; started++ {
			result, input := make(chan T, 1), inputs[started]
			results[started] = result
			go func() { result <- work(input) }()
		}
		var result T
		select {
		case result = <-results[n]:
		case <-overdue.Done():
			select {
			case result = <-results[n]:
			default:
				result = stopped(input)
			}
		}
		if err := emit(result); err != nil {
			return err
		}
	}
	return nil
}
