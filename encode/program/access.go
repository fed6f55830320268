package program

import "github.com/qproof/qproof/encode/internal/ir"

type (
	// A Value is the contents of one memory cell. It is small and comparable,
	// and the zero Value is the zero of every type. A slice, string, interface
	// or func takes one cell; structs and arrays are flattened. A Value has
	// meaning only to the Machine that made it.
	Value = ir.Value
	// An Object identifies a block of cells.
	Object = ir.Object
	// An Address is an Object and an Offset in cells.
	Address = ir.Address
	// A Position is a File and a Line. It prints as "file:line".
	Position = ir.Position
	// An UnsupportedError names a Construct outside the supported subset of
	// Go, and its Position. Next leads to the queue's other such constructs.
	UnsupportedError = ir.UnsupportedError
)

// A Method is one of a queue's two operations.
type Method uint8

// The methods.
const (
	Enqueue Method = iota
	Dequeue
)

// An Op is what a thread does next.
type Op uint8

// The accesses to shared memory, and the three ways in which an operation ends.
const (
	Read    Op = iota // a load; the name Load belongs to the function
	Store             // writes without reading
	Update            // swap, compare-and-swap, add, and, or: reads and may write
	Lock              // Lock or RLock
	TryLock           // TryLock or TryRLock
	Unlock            // Unlock or RUnlock
	Return
	Panic
	Refused // unsupported code, or a local loop that seems endless

	// Scheduled is a free choice, the start of a goroutine, or a step of a primitive such
	// as a channel. It has no Address, and only [World.Moves] can make it.
	Scheduled
)

// Final reports whether op ends the operation.
func (op Op) Final() bool { return Return <= op && op <= Refused }

// Reads reports whether op depends on what its cell holds.
func (op Op) Reads() bool { return op != Store && op < Return }

// String returns the name of op in lower case.
func (op Op) String() string {
	return [...]string{"load", "store", "update", "lock", "trylock", "unlock", "return", "panic", "refused", "scheduled"}[op]
}

// An Access is the next thing that a thread does which others can observe.
type Access struct {
	Op      Op
	Address Address
	// Atomic is set for the operations of sync/atomic and for locks.
	Atomic bool
	// Position is the innermost position in real source.
	Position Position
	// Site is the call stack as instruction numbers, outermost first. Compared
	// lexicographically, it grows along every path except round a loop. It
	// must not be modified.
	Site []int32
	// Result and OK are what a Return returns. An enqueue has no Result.
	Result Value
	OK     bool
	// Message says what a Panic is about, or which construct was Refused.
	Message string
}

// A Step is the outcome of one access and of the local code after it.
type Step struct {
	Next *State
	// Writes is false for a load, a failed compare-and-swap, a lock that must
	// wait, and any update that leaves its cell as it was.
	Writes  bool
	Written Value
	// Published lists the objects that Written makes reachable by others.
	Published []Publication
}

// A Publication is an object at the moment when it stops being private.
type Publication struct {
	Object Object
	Cells  []Cell // those that are not zero, by offset
}

// A Cell is one cell of an object.
type Cell struct {
	Offset int32
	Value  Value
}
