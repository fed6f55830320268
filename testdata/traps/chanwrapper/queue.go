// Package chanwrapper is a correct bounded queue: a buffered channel and nothing else.
package chanwrapper

type Queue struct{ slots chan int }

func New(capacity int) *Queue { return &Queue{slots: make(chan int, capacity)} }

func (q *Queue) Enqueue(v int) bool {
	select {
	case q.slots <- v:
		return true
	default:
		return false
	}
}

func (q *Queue) Dequeue() (int, bool) {
	select {
	case v := <-q.slots:
		return v, true
	default:
		return 0, false
	}
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*the prover cannot follow
// checks enumeration mutants short
