// Package clock reads the times in a file, and turns them into integers in the same
// order. It never rounds: to merge two times would make operations overlap, and
// could hide a violation.
//
// A [Moment] is one time exactly as written: a number, a date, a time of day or a
// duration. Its [Base] says what it counts from. A date with a zone and one without
// have different bases, and cannot be ordered, so a file must keep to one base. An
// [Interval] is the two moments of an operation. A [Clock] collects the intervals of
// a file, and at the end scales them to one unit or, if that overflows, ranks them.
//
// Start with moment.go, and then clock.go. date.go and zone.go hold the spellings.
package clock
