// Package scripts runs a few threads on three channels. A number says what each one does.
package scripts

import "sync/atomic"

// The size of a script.
const (
	Threads = 3
	Steps   = 2 // for each thread
)

// Capacities are those of the channels.
var Capacities = [3]int{0, 0, 1}

// A Kind is a kind of step.
type Kind int

// The kinds. Only Either and EitherOrNeither use both cases of a Step.
const (
	Single Kind = iota
	Either
	EitherOrNeither
	Close
)

// A Case is a send or a receive.
type Case struct {
	Chan  int
	Sends bool
}

// A Step is one statement.
type Step struct {
	Kind  Kind
	Cases [2]Case
}

// Decode returns a step of a thread. Each takes nine bits of the script.
func Decode(script, thread, step int) Step {
	n := script >> (9 * (thread*Steps + step)) & 511
	kinds := [...]Kind{Single, Single, Single, Single, Single, Either, Either, Either, Either, Either, Either, EitherOrNeither, EitherOrNeither, EitherOrNeither, Close}
	return Step{kinds[n/36], [2]Case{{n % 3, n/3%2 == 1}, {n / 6 % 3, n/18%2 == 1}}}
}

// Value is what a step sends.
func Value(thread, step int) int { return 1 + thread*Steps + step }

// Note spells which case a step took, 2 for none, and what it received.
func Note(index, received int) string { return "abn"[index:][:1] + "0123456"[received:][:1] }

// A Queue runs the next thread of its script in each dequeue.
type Queue struct {
	Chans  [3]chan int
	script int
	begun  atomic.Int32
}

func New(script int) *Queue {
	q := &Queue{script: script}
	for i, capacity := range Capacities {
		q.Chans[i] = make(chan int, capacity)
	}
	return q
}

func (q *Queue) Enqueue(string) {}

func (q *Queue) Dequeue() (string, bool) { return q.Thread(int(q.begun.Add(1)) - 1), true }

// Thread runs one thread, and returns the notes of its steps.
func (q *Queue) Thread(thread int) (notes string) {
	for step := range Steps {
		notes += Note(q.step(Decode(q.script, thread, step), Value(thread, step)))
	}
	return notes
}

func (q *Queue) step(s Step, v int) (index, received int) {
	var in, out [2]chan int
	for i, c := range s.Cases {
		if c.Sends {
			out[i] = q.Chans[c.Chan]
		} else {
			in[i] = q.Chans[c.Chan]
		}
	}
	switch {
	case s.Kind == Close:
		close(q.Chans[s.Cases[0].Chan])
		return 2, 0
	case s.Kind == Single && s.Cases[0].Sends:
		out[0] <- v
		return 0, 0
	case s.Kind == Single:
		return 0, <-in[0]
	case s.Kind == Either:
		select {
		case received = <-in[0]:
		case out[0] <- v:
		case received = <-in[1]:
			index = 1
		case out[1] <- v:
			index = 1
		}
		return index, received
	}
	select {
	case received = <-in[0]:
	case out[0] <- v:
	case received = <-in[1]:
		index = 1
	case out[1] <- v:
		index = 1
	default:
		index = 2
	}
	return index, received
}
