// Package queue holds the routes for a FIFO queue. Each tries to find a Match of a history
// that is a linearization witness, or else the first of the four violations.
//
// With distinct values the Match is forced, and direct.go only has to validate it. With
// repeated values, counting decides VFresh and VRepet (shortage.go). Then repeated.go asks
// about two levels: whether some Match is ordered, and whether one also suits the empty
// dequeues. A level is decided by a contest (contest.go), in which the trusted core tries to
// refute it while package search looks for a Match. If they are slow, the solver joins in
// (rival.go, widen.go). clash.go explains a refutation.
//
// A rank is a position in the order in which values leave the queue, and a stretch is a
// range of ranks. For queues that are allowed some violations, redelivery.go and
// moments.go judge distinct values, and lenient.go and sweep.go repeated ones.
// smt.go leaves everything to the solver. Start at route.go.
package queue
