// Record runs goroutines on a Go channel and on faulty queues, and writes the
// histories, with Porcupine's verdicts, to a folder.
//
//	go run ./cmd/internal/record testdata
package main
