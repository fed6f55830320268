// Package regression turns a counterexample of package verify into a Go test, which makes
// the same calls on the compiled queue. docs/regression-tests.md shows one.
//
// The test has two parts. Package program writes a harness, which calls the queue as the
// interpreter did. This package adds the calls and their order, as a scenario for
// queuetest.Replay. Start at [Generate]; ownership.go tells a file that it wrote from any other.
package regression
