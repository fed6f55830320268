// Package queue holds the routes for a FIFO queue. Each tries to find a Match of a history
// that is a linearization witness, or else the first of the four violations.
//
// With distinct values the Match is forced, and direct.go only has to validate it. With
// repeated values, counting decides VFresh and VRepet (shortage.go). Then repeated.go asks
// for an ordered Match, and next for one that also suits the empty dequeues. For each of
// those two levels, package search looks for a Match while the solver tries to refute the
// place where it is stuck (contest.go, widen.go), and clash.go explains a refutation.
//
// A rank is a position in the order in which values leave the queue, and a stretch is a
// range of ranks. redelivery.go and backlog.go judge queues that are allowed some
// violations, and smt.go leaves everything to the solver. Start at route.go.
package queue
