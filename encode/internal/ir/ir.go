// Package ir defines the small register language to which Go source is
// lowered. The interpreter in package program gives it its meaning.
//
// A register or memory cell holds one Value; structs and arrays are flattened.
// An instruction touches at most one shared cell. Calls are inlined unless
// they are dynamic or recursive, so most operations are a single Function.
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

	Element *Type
	// Client is, for pointer elements, the type pointed at; for interface
	// elements, the dynamic type of the client's values.
	Client *Type
	// Basics are int and string, if a client could pass them in an interface.
	Basics []*Type

	Growth Growth
}

// A Growth is a way for append to size a small slice that may lie on the stack.
// Which one a build takes depends on what escapes and what is inlined.
type Growth uint8

// The ways to grow. With 8-byte elements, appends one at a time give these capacities.
const (
	OnHeap      Growth = iota // 1, 2, 4, 4, 8
	WholeBuffer               // 4, 4, 4, 4, 8: the slice never leaves the function
	Tightly                   // 1, 2, 3, 4, 8: it is moved to the heap at the end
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
	// Use is where an operation mentions the variable, if one does.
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

// A Function is a graph of instructions that starts at Code[0]. Along every
// path the index grows, except on an edge that closes a loop, and the
// instructions of a loop are contiguous.
type Function struct {
	ID   int
	Name string
	// Params is the number of registers that a call fills: the arguments,
	// then whatever a closure captured.
	Params    int
	Registers []Variable
	Code      []Instr
}

// A Register is an index into Function.Registers.
type Register int32

// NoRegister is the register of a constant operand.
const NoRegister Register = -1

// A Variable describes a register.
type Variable struct {
	Name string // in the source, if it has one
	Type *Type  // nil for a cell of a bulk copy
}

// An Operand is a register or a constant.
type Operand struct {
	Register Register
	Constant Value
}

// Constant returns the operand that is always v.
func Constant(v Value) Operand { return Operand{NoRegister, v} }

// IsConstant reports whether o is a constant.
func (o Operand) IsConstant() bool { return o.Register == NoRegister }

// An Instr is one instruction. Each Op says which fields it uses.
type Instr struct {
	Op     Op
	Dst    []Register
	Args   []Operand
	Type   *Type
	Offset int32
	Atomic bool
	Local  bool // for Grow: the slice may lie on the stack
	Callee *Function
	Text   string

	// Next follows this instruction, unless it is final or a Branch on false,
	// which Else follows.
	Next, Else int32

	// Position is the innermost position in real source, and Origin the
	// innermost outside the standard library.
	Position, Origin Position

	// Live lists, in order, the registers whose values on entry may be used.
	// Saved lists, for a call, those that are used after it returns.
	Live, Saved []Register
}

// Successors returns the instructions that may follow in.
func (in *Instr) Successors() []int32 {
	switch in.Op {
	case Return, Panic, Refuse:
		return nil
	case Branch:
		return []int32{in.Next, in.Else}
	}
	return []int32{in.Next}
}
