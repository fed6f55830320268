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
package queuetest
