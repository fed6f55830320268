// Package queuetest stresses a concurrent FIFO queue in a Go test, and checks
// that what the goroutines saw is linearizable.
//
//	func TestQueue(t *testing.T) {
//		q := NewQueue[int]()
//		queuetest.Stress(t, q.Enqueue, q.Dequeue)
//	}
//
// It sees only the schedules that happen to occur; package verify tries them all. Start
// at [Stress].
//
// [Replay] runs a [Scenario] of a few given calls, over and over. The tests that
// qproof verify --test writes use it. One run is a round (round.go), players make its
// calls (replay.go), and a referee judges it (referee.go). The test's goroutine watches for
// a hang, and a call that rightly waits is released by an extra one (waiting.go).
package queuetest
