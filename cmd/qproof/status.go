package main

import "fmt"

// A status is an exit code. As an error, it ends a command that has already
// said all there is to say.
type status int

const (
	passed status = iota
	violated
	failed
	undecided
)

func (s status) Error() string { return fmt.Sprint("exit status ", int(s)) }

// and combines the statuses of two inputs: the first of 1, 2 and 3 that applies.
func (s status) and(t status) status {
	if s == passed || t == passed {
		return max(s, t)
	}
	return min(s, t)
}
