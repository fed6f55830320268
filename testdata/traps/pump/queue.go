// Package pump is an unbounded channel: a goroutine moves values from one channel to another.
package pump

type Queue struct{ in, out chan int }

func New() *Queue {
	q := &Queue{make(chan int), make(chan int)}
	go func() {
		var held []int
		for {
			var out chan int
			var next int
			if len(held) > 0 {
				out, next = q.out, held[0]
			}
			select {
			case v := <-q.in:
				held = append(held, v)
			case out <- next:
				held = held[1:]
			}
		}
	}()
	return q
}

func (q *Queue) Enqueue(v int) { q.in <- v }

func (q *Queue) Dequeue() int { return <-q.out }

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*the prover cannot follow
// checks enumeration mutants
