// Package output has what the writers of all formats share.
//
// [Merge] makes one [Output] of the histories that are to go into a file. It puts
// their batches and drains together again (regroup.go), if the format holds them. A writer
// has a [KindNames] with its name for each kind of operation, and so refuses a kind
// that it does not know. It then writes a line for each operation, or one for each
// of the [Events]: the calls and returns in the order of time.
package output
