// Package pages allocates the few arrays that grow with a history.
//
// Touching fresh memory 4 KiB at a time is the largest single cost of reading a
// long history, and it falls on the one goroutine that merges what the others
// parse. With huge pages there are 512 times fewer faults.
package pages
