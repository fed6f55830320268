package history

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// Kind says which method an operation called.
type Kind uint8

// The two methods of a queue, and the two answers that a broker's consumer gives to a delivery.
const (
	Enq Kind = iota
	Deq
	Ack  // the value is done with, and must not be delivered again
	Nack // the value is given back
)

// String returns "enq", "deq", "ack" or "nack".
func (k Kind) String() string {
	switch k {
	case Enq:
		return "enq"
	case Deq:
		return "deq"
	case Ack:
		return "ack"
	case Nack:
		return "nack"
	}
	return fmt.Sprintf("Kind(%d)", uint8(k))
}

// Never is the return time of a pending operation.
const Never int64 = math.MaxInt64

// An Op is one call of a queue's method.
//
// Its interval is closed: an operation that returns at time t overlaps one
// that is called at t. A clock can give two events the same reading, and
// ordering them would invent a fact, and with it a violation.
type Op struct {
	Call   int64
	Return int64 // Never if Pending

	// Value is what was enqueued, dequeued, acked or nacked. It is Null for a dequeue that
	// found the queue empty, and for a pending one, which may have taken any.
	Value Value

	Process Value // a key of History.Processes, or Null; it only labels lanes
	Line    int32 // where a file records the call, from 1; 0 if there is no file
	Kind    Kind

	// Pending marks an operation that never returned. It may take effect at
	// any time after its call, or not at all.
	Pending bool

	// Drain marks a dequeue that stands for part of a drain, which takes values
	// until none is left. It changes no verdict on linearizability. On a broker,
	// what a drain takes needs no ack.
	Drain bool

	Role Role
}

// Precedes reports whether o returned before p was called.
func (o Op) Precedes(p Op) bool { return o.Return < p.Call }

// Empty reports whether o is a dequeue that found the queue empty.
func (o Op) Empty() bool { return o.Value == Null && o.Kind == Deq && !o.Pending }

// Took reports whether o is a dequeue that returned a value.
func (o Op) Took() bool { return o.Kind == Deq && o.Value != Null }

// Answers reports whether o is an ack or a nack.
func (o Op) Answers() bool { return o.Kind == Ack || o.Kind == Nack }

func (o Op) method() string {
	if o.Drain {
		return "drain"
	}
	return o.Kind.String()
}

// An Index is the position of an operation in History.Ops.
type Index int32

// A History is a set of operations on one queue that starts empty. The order
// of Ops carries no meaning. The zero History is ready to use.
type History struct {
	Ops       []Op
	Values    Values
	Processes Values

	// IDs gives each operation the number by which reports name it, where that
	// is not its index: a file may record calls that are not part of the history.
	// It is nil, or as long as Ops and free of duplicates.
	IDs []int32

	// Queue is the JSON text of the key that names this queue, in a file that
	// records several. Otherwise it is empty.
	Queue string

	// Acking says that consumers ack or nack in some queue of the same run, even if
	// not in this one. A delivery alone then settles no value.
	Acking bool

	// The rest changes no verdict, and is only for reports.

	Notes  []Note // such as "kill -9 n1"
	Failed []Op   // enqueues that the file says did not happen, each with the Line that says so
	Clock  Clock
}

// MarkAcking sets Acking in all the queues of one run, if there are several and any has an ack or a nack.
func MarkAcking(queues []*History) {
	acking := len(queues) > 1 && slices.ContainsFunc(queues, func(h *History) bool { return slices.ContainsFunc(h.Ops, Op.Answers) })
	for _, h := range queues {
		h.Acking = acking
	}
}

// ID returns the number by which reports and certificates name operation i.
func (h *History) ID(i Index) int {
	if h.IDs == nil {
		return int(i)
	}
	return int(h.IDs[i])
}

// Where names operation i for a person: by its line, or failing that its id.
func (h *History) Where(i Index) string {
	if line := h.Ops[i].Line; line > 0 {
		return fmt.Sprint("line ", line)
	}
	return fmt.Sprint("op ", h.ID(i))
}

// Describe returns what operation i did, such as `enq "a"` or `deq -> empty`.
// A long value is cut short.
func (h *History) Describe(i Index) string {
	switch op := h.Ops[i]; {
	case op.Kind != Deq: // its value is an argument, not a result
		return op.method() + " " + h.Values.Brief(op.Value)
	case op.Pending:
		return op.method() + " -> ?"
	case op.Empty():
		return op.method() + " -> empty"
	default:
		return op.method() + " -> " + h.Values.Brief(op.Value)
	}
}

// Add appends op and returns its index. It sets Return if op is pending.
func (h *History) Add(op Op) Index {
	if op.Pending {
		op.Return = Never
	}
	h.Ops = append(h.Ops, op)
	return Index(len(h.Ops) - 1)
}

// Select returns, in ascending order, the operations that keep accepts.
func (h *History) Select(keep func(Op) bool) []Index {
	// Marking bits needs no branch. One on an operation's kind is mispredicted half the time.
	marks, n := make([]uint64, (len(h.Ops)+63)/64), 0
	for i := range h.Ops {
		var bit uint64
		if keep(h.Ops[i]) {
			bit = 1
		}
		marks[i>>6] |= bit << (i & 63)
		n += int(bit)
	}
	kept := make([]Index, 0, n)
	for w, word := range marks {
		for ; word != 0; word &= word - 1 {
			kept = append(kept, Index(w<<6+bits.TrailingZeros64(word)))
		}
	}
	return kept
}

// Distinct reports whether no value is enqueued twice.
func (h *History) Distinct() bool {
	seen := make([]bool, h.Values.Len())
	for _, op := range h.Ops {
		if op.Kind == Enq {
			if seen[op.Value] {
				return false
			}
			seen[op.Value] = true
		}
	}
	return true
}

// Validate reports the first operation that is not well-formed. The readers
// return only well-formed histories, and the checkers take no others.
func (h *History) Validate() error {
	if h.IDs != nil && len(h.IDs) != len(h.Ops) {
		return fmt.Errorf("there are %d IDs for %d operations", len(h.IDs), len(h.Ops))
	}
	for i := range h.Ops {
		if err := h.validate(&h.Ops[i]); err != nil {
			return fmt.Errorf("operation %d: %w", i, err)
		}
	}
	return nil
}

// OnlyQueue returns an error if h has an ack or a nack, which linearizability says nothing of.
func (h *History) OnlyQueue() error {
	for i := range h.Ops {
		if op := &h.Ops[i]; op.Answers() {
			return fmt.Errorf("%s is %s, which a plain queue does not have; judge a broker with check --guarantee at-least-once", h.Where(Index(i)), h.Describe(Index(i)))
		}
	}
	return nil
}

func (h *History) validate(op *Op) error {
	switch {
	case op.Kind > Nack:
		return errors.New("it is neither an enqueue nor a dequeue, nor an ack or a nack")
	case !h.Values.has(op.Value):
		return errors.New("its value is not in the history's Values")
	case !h.Processes.has(op.Process):
		return errors.New("its process is not in the history's Processes")
	case op.Return < op.Call:
		return fmt.Errorf("it returns at %d, before its call at %d", op.Return, op.Call)
	case op.Value == Null && op.Kind == Enq:
		return errors.New("it enqueues null, which stands for an empty queue")
	case op.Value == Null && op.Answers():
		return errors.New("it answers null, which stands for an empty queue")
	case op.Pending && op.Return != Never:
		return errors.New("it is pending, but has a return time")
	case op.Pending && op.Took():
		return errors.New("it is a pending dequeue, but has a value")
	}
	return nil
}
