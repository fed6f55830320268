// Package pages allocates the few arrays that grow with a history.
//
// Touching fresh memory 4 KiB at a time is the largest single cost of reading a
// long history, and it falls on the one goroutine that merges what the others
// parse. With huge pages there are 512 times fewer faults.
package pages

// Grow returns a copy of s with the given capacity, on huge pages if it is
// large and the system has them. It gains nothing if E holds pointers, since the
// runtime touches such an array before there is time to ask.
func Grow[E any](s []E, capacity int) []E {
	grown := make([]E, 0, capacity)
	preferHuge(grown)
	return append(grown, s...)
}
