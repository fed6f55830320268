package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history"
)

// A Run is a schedule as the interpreter played it.
type Run struct {
	Steps []Step
	Calls []Call // in order; the index of each is its Thread in Steps

	// History has an operation for each thread, but for enqueues that failed. An
	// operation's process is its thread, and its times are positions in Steps.
	History *history.History

	// End is the access at which a thread was refused or else panicked, if one did.
	End *program.Access

	// Stuck says where each thread stays if the run ends in a hang, and Held how many more
	// values have been accepted by then than have come out.
	Stuck []Step
	Held  int

	// Guess, unless nil, is where the run first picks an outcome for an unknown number.
	Guess *program.Position
}

// A Step is a call, a shared access, or the end of an operation.
type Step struct {
	Thread   int              // from 0, in order of call; the queue's own goroutines come last
	Position program.Position // the zero Position for a call or a return
	Action   string           // such as "read q.head: &node#1"
}

// A Call is one operation of a Run.
type Call struct {
	Enqueue bool
	// Value is the argument of an enqueue or the result of a dequeue, as JSON. It is
	// empty for a dequeue that is Pending or found nothing.
	Value        string
	Call, Return int // positions in the Steps; Return means nothing if it is Pending
	Pending      bool
	Refused      bool // an enqueue that failed
}

// A Transcript writes down a Run as it is played.
type Transcript struct {
	machine *program.Machine
	run     Run
	threads []int // by label
	ops     int
}

// NewTranscript is for a World of m whose first threads are so many operations.
func NewTranscript(m *program.Machine, ops int) *Transcript { return &Transcript{machine: m, ops: ops} }

// Label returns the number by which the Run knows a thread.
func (t *Transcript) Label(thread int) int {
	if thread >= t.ops {
		return thread
	}
	return slices.Index(t.threads, thread)
}

// Step notes what a thread did.
func (t *Transcript) Step(thread int, at program.Position, action string) {
	t.run.Steps = append(t.run.Steps, Step{t.Label(thread), at, action})
}

// Guess notes that a step has picked an outcome for an unknown number.
func (t *Transcript) Guess(at program.Position) {
	if t.run.Guess == nil {
		t.run.Guess = &at
	}
}

// Call notes the start of an operation.
func (t *Transcript) Call(thread int, method program.Method, arg program.Value) {
	call, action := Call{Enqueue: method == program.Enqueue, Call: len(t.run.Steps), Pending: true}, "call dequeue"
	if call.Enqueue {
		call.Value = t.machine.Text(arg)
		action = "call enqueue " + call.Value
	}
	t.threads, t.run.Calls = append(t.threads, thread), append(t.run.Calls, call)
	t.Step(thread, program.Position{}, action)
}

// Reach notes that a thread has come to a, if that is its end.
func (t *Transcript) Reach(thread int, a program.Access) {
	switch {
	case a.Op == program.Return && thread < t.ops:
		call, action := &t.run.Calls[t.Label(thread)], "return"
		call.Pending, call.Return = false, len(t.run.Steps)
		switch {
		case call.Enqueue && !a.OK:
			call.Refused, action = true, "return: the enqueue failed, and counts as not made"
		case !call.Enqueue && !a.OK:
			action = "return empty"
		case !call.Enqueue:
			call.Value = t.machine.Text(a.Result)
			action = "return " + call.Value
		}
		t.Step(thread, program.Position{}, action)
	case a.Op == program.Panic || a.Op == program.Refused:
		if t.run.End == nil || a.Op == program.Refused {
			t.run.End = &a
		}
		t.Step(thread, a.Position, "panic: "+a.Message)
	}
}

// Run returns what has been noted.
func (t *Transcript) Run() (_ *Run, err error) {
	t.run.History, err = HistoryOf(t.run.Calls)
	return &t.run, err
}

// HistoryOf returns the history of some calls, which leaves out those that were refused.
func HistoryOf(calls []Call) (_ *history.History, err error) {
	h := &history.History{}
	for n, c := range calls {
		op := history.Op{Kind: history.Deq, Call: int64(c.Call), Return: int64(c.Return), Pending: c.Pending, Process: h.Processes.Int(int64(n))}
		if c.Enqueue {
			op.Kind = history.Enq
		}
		if c.Value != "" {
			if op.Value, err = h.Values.JSON([]byte(c.Value)); err != nil {
				return nil, err
			}
		}
		if !c.Refused {
			h.Add(op)
		}
	}
	return h, nil
}
