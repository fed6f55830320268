// Package primitives holds small programs that use Go's primitives, each with the outcomes
// that the documentation allows. They are both interpreted and compiled.
package primitives

// A Case is one program.
type Case struct {
	Name string
	// Want lists the outcomes, with spaces between them: what Run returns, or else "panic"
	// or "stuck". "fatal" is a panic that would end the test, so the case is not compiled.
	Want string
	Run  func() string
}

// Cases returns every case.
func Cases() (all []Case) {
	for _, group := range [][]Case{channels(), selects(), goroutines(), syncs(), goMaps(), clocks(), contexts(), others(), orders(), recoveries()} {
		all = append(all, group...)
	}
	return all
}

// A Queue runs one case when it is dequeued from.
type Queue struct{ run func() string }

func New(n int) *Queue { return &Queue{Cases()[n].Run} }

func (q *Queue) Enqueue(string) {}

func (q *Queue) Dequeue() (string, bool) { return q.run(), true }

// digits spells numbers below ten.
func digits(numbers ...int) (s string) {
	for _, n := range numbers {
		s += "0123456789"[n : n+1]
	}
	return s
}

// flags spells booleans as t and f.
func flags(values ...bool) (s string) {
	for _, v := range values {
		if v {
			s += "t"
		} else {
			s += "f"
		}
	}
	return s
}

// poll reports whether a receive can go on at once.
func poll[T any](c <-chan T) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// offer reports whether a send can go on at once.
func offer(c chan<- int, v int) bool {
	select {
	case c <- v:
		return true
	default:
		return false
	}
}
