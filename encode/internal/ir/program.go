package ir

import "go/types"

// A Program is a queue: its constructor, its two operations and all they use.
type Program struct {
	// New takes a capacity and returns the queue's cells and success. Enqueue
	// takes those cells and a value, and returns success. Dequeue takes the
	// cells and returns a value and success.
	New, Enqueue, Dequeue *Function

	Functions    []*Function // by Function.ID
	Types        []*Type     // by TypeID
	Strings      []string    // the constants, by number
	Globals      []Global
	Initialisers []Initialiser // in the order in which Go runs them

	// Unsupported lists, once each, the unsupported constructs to which the code of the
	// constructor or of an operation leads, even by way of another.
	Unsupported []UnsupportedError

	// RuntimeError is the dynamic type of what recover returns for a run-time error. It is nil
	// if the program never calls recover, and then no instruction is Guarded.
	RuntimeError *Type

	Element *Type
	// Client is, for pointer elements, the type pointed at; for interface
	// elements, the dynamic type of the client's values.
	Client *Type
	// Basics are int and string, if a client could pass them in an interface.
	Basics []*Type
	// Parts is nil unless the elements are of a compound type, which is any but an integer,
	// string, pointer or interface. It has the type of each cell: for an interface, the dynamic
	// type of the client's values. A struct or array is passed and returned in an interface.
	Parts []*Type

	Growth Growth
}

// A Growth is a way for append to size a small slice that may lie on the stack.
// Which one a build takes depends on what escapes and what is inlined.
type Growth uint8

// The ways to grow. With 8-byte elements, appends one at a time give these capacities.
const (
	OnHeap      Growth = iota // 1, 2, 4, 4, 8
	WholeBuffer               // 4, 4, 4, 4, 8: the slice never leaves the function
	BySizeClass               // 1, 2, 3, 4, 8: it is moved to the heap at the end
)

// A Global is a package-level variable.
type Global struct {
	Name string
	Type *Type
	// Declared is the variable as the type checker knows it, if the source declares it.
	Declared types.Object
	// Unknown is set if the variable's package was loaded without its code,
	// or if go:embed may fill the variable.
	Unknown bool
	// Use is where the constructor or an operation mentions the variable, if one does.
	Use Position
}

// GlobalObject returns the object that holds Program.Globals[i].
func GlobalObject(i int) Object { return Empty + 1 + Object(i) }

// An Initialiser is one variable's initialiser or one init function.
type Initialiser struct {
	Code *Function
	// Writes lists the globals through which it may change memory.
	Writes []Object
}
