package ir

// An Op is an operation. Below, a, b, c and d are the instruction's Args.
type Op uint8

// Control.
const (
	Nop      Op = iota // nothing; none is left in a finished Function
	Loop               // nothing; heads each loop that might not end, and keeps it from being removed
	Branch             // go to Next if a, else to Else
	Call               // call Callee with Args
	CallFunc           // call a, of Type, with the other Args
	Invoke             // call method Text of a, of Type, with the other Args
	Return             // return Args
	Panic              // panic with the interface a, or else with a run-time error; Text describes it
	Repanic            // go on with the panic for which Caught gave a and b
	Fatal              // end the program with the message Text; no handler runs
	Caught             // at the head of a handler: the panic's value, and a number for its cause
	Recovery           // at the head of a function: the last operand of its call if that is Deferred, else nil
	Refuse             // the unsupported construct Text
)

// Arithmetic and comparison, on operands of Type.
const (
	Move Op = iota + Refuse + 1 // Args to Dst, all at once
	Add                         // also joins strings
	Sub
	Mul
	Div
	Rem
	And
	Or
	Xor
	AndNot
	Shl // b counts as unsigned
	Shr
	Convert // the number a, of type From, as Type
	Equal
	NotEqual
	Less
	LessEqual
	Math        // MathFunctions[Text] of a, or of a and b
	Reinterpret // the bits of the number a, of type From, as Type
)

// Pointers, slices, strings, interfaces and closures. Type is that of the
// elements for a slice.
const (
	Alloc     Op = iota + Reinterpret + 1 // a pointer to a new Type
	FieldOf                               // the pointer a, not nil, moved by Offset cells
	Advance                               // the pointer or slice a, moved by b cells, as a pointer
	Displace                              // the pointer a, moved by b bytes, which must be whole elements of an array
	Distance                              // the cells from a to b; MaxCells if in different objects
	Cast                                  // the unsafe pointer a as a pointer to Type
	MakeSlice                             // a new slice of length a and capacity b
	View                                  // the array of b elements at a, as a slice
	Index                                 // &a[b]
	Reslice                               // a[b:c:d]
	Grow                                  // a new zero slice of length b, as append would allocate for a
	Len                                   // len(a), for a slice or string
	Cap                                   // cap(a)
	Byte                                  // a[b], for a string
	Substring                             // a[b:c]
	Box                                   // the cells Args, of Type, in an interface
	Assert                                // the cells of a.(Type), then whether it holds
	Is                                    // errors.Is(a, b)
	Closure                               // Callee, of Type, capturing Args
	// TryCopy copies c cells from b to a, or zeroes them if b is nil, provided
	// that neither is shared. It yields whether it did.
	TryCopy
)

// Scheduling, from which channels and the other primitives of Go are built. A section is
// the code between Enter and Leave: no other thread moves while it runs. In Leave and Wait,
// the string a is for a person, with %s for the name of what the pointer b points at.
const (
	Choose Op = iota + TryCopy + 1 // any int from 0 to a-1, the likeliest being 0
	Spawn                          // start a goroutine that calls a, a func()
	Enter                          // begin a section; they may nest
	Leave                          // end a section; a says what it did, or is empty
	Wait                           // undo the outermost section, which cannot run yet; a says why
)

// Accesses to the cell of Type that lies Offset cells after the pointer a.
const (
	Load           Op = iota + Wait + 1
	Store             // store b
	Swap              // store b, yield the old value
	CompareAndSwap    // store c if the cell holds b, yield whether it did
	FetchAdd          // add b, yield the old value
	FetchAnd
	FetchOr
	Lock
	RLock
	TryLock
	TryRLock
	Unlock
	RUnlock
)

// Accesses reports whether op accesses a cell.
func (op Op) Accesses() bool { return op >= Load }

// Ends reports whether control never goes from op to its instruction's Next.
func (op Op) Ends() bool { return Return <= op && op <= Fatal || op == Refuse }

// Calls reports whether op is a call.
func (op Op) Calls() bool { return op == Call || op == CallFunc || op == Invoke }

// Schedules reports whether op needs a scheduler that knows more than memory and mutexes.
func (op Op) Schedules() bool { return Choose <= op && op <= Wait }
