// Package live records real goroutines at work on sound and faulty queues.
//
// Start at record.go. The queues are in queues.go.
package live
