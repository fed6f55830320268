package pages

// Grow returns a copy of s with the given capacity, on huge pages if it is
// large and the system has them. It gains nothing if E holds pointers, since the
// runtime touches such an array before there is time to ask.
func Grow[E any](s []E, capacity int) []E {
	grown := make([]E, 0, capacity)
	preferHuge(grown)
	return append(grown, s...)
}
