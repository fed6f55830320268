// Qproof decides whether a concurrent FIFO queue is linearizable, and hands over
// the evidence. Run "qproof help" for its commands.
//
// This package holds flags, files and exit codes, and leaves all judging to the packages
// under obligations. Each command has a file of its name. Start at main.go.
package main
