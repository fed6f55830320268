package main

import "context"

// each runs work on every input, jobs at a time, and emits the results in order.
// Once ctx ends it waits for nothing, and stopped stands in for unfinished work:
// not all work can be interrupted, but the process is about to exit.
func each[T any](ctx context.Context, inputs []string, jobs int, work, stopped func(string) T, emit func(T) error) error {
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
		case <-ctx.Done():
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
