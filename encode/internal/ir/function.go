package ir

// A Function is a graph of instructions that starts at Code[0]. Once it is [LaidOut],
// the index grows along every edge but one that goes back to the head of a loop, and
// the instructions of a loop are contiguous, with its head first.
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
	From   *Type // for Convert and Reinterpret
	Offset int32
	Atomic bool // for an access: it comes from package sync or sync/atomic
	Local  bool // for Grow: the slice may lie on the stack
	// Key marks an Equal or a NotEqual that compares the keys of a map.
	Key bool
	// Deferred marks a call that a panic makes. Its last operand is no argument, but points
	// at the panic's value, which recover takes away.
	Deferred bool
	// Guarded says that if the instruction panics, control goes to the handler at Else.
	Guarded bool
	Callee  *Function
	Text    string

	// Next follows this instruction, or Else if it is a Branch on false. Nothing
	// follows a Return, a Fatal or a Refuse, and only a handler a Panic or a Repanic.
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
	switch ends := in.Op.Ends(); {
	case ends && in.Guarded:
		return []int32{in.Else}
	case ends:
		return nil
	case in.Op == Branch || in.Guarded:
		return []int32{in.Next, in.Else}
	}
	return []int32{in.Next}
}

// MayPanic reports whether in can raise a panic, or pass one on from a callee.
func (in *Instr) MayPanic() bool {
	switch in.Op {
	case Panic, Repanic, FieldOf, MakeSlice, View, Index, Reslice, Grow, Byte, Substring, Is, Spawn:
		return true
	case Div, Rem:
		return in.Type.Kind == Int && (!in.Args[1].IsConstant() || in.Args[1].Constant.Form != FormInt)
	case Equal, NotEqual:
		return in.Type.Kind == Interface && !in.Args[0].IsConstant() && !in.Args[1].IsConstant() // may be uncomparable
	}
	return in.Op.Calls() || in.Op.Accesses()
}

// Arguments returns what a call passes, given its Args or their values.
func Arguments[T any](call *Instr, operands []T) []T {
	if call.Deferred {
		return operands[:len(operands)-1]
	}
	return operands
}
