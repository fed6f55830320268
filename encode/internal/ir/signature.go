package ir

// A class is the set of kinds that an operand, a result or an Instr.Type may have.
type class uint16

const (
	boolean  class = 1 << Bool
	integer  class = 1 << Int
	text     class = 1 << String
	pointer  class = 1 << Pointer
	slice    class = 1 << Slice
	function class = 1 << Func
	iface    class = 1 << Interface
	mutex    class = 1 << Mutex
	float    class = 1 << Float
	numeric  class = integer | float
	scalar   class = 1<<Struct - 1
	anyKind  class = 1<<(Array+1) - 1

	// own stands for the instruction's own Type, and not for a set.
	own class = 1 << 14
	// optional lets an Instr.Type be nil, as it is for a cell of a bulk copy.
	optional class = 1 << 15
)

func (c class) has(k Kind) bool { return c&(1<<k) != 0 }

// A signature says what an instruction with some Op looks like.
type signature struct {
	name          string
	typ           class // of Instr.Type; 0 if the Op ignores it
	args, results []class
	// open is set if more operands or results may follow, as the Type or the
	// callee demands.
	open bool
}

func of(classes ...class) []class { return classes }

var signatures = [...]signature{
	Nop:      {name: "Nop"},
	Loop:     {name: "Loop"},
	Branch:   {name: "Branch", args: of(boolean)},
	Call:     {name: "Call", open: true},
	CallFunc: {name: "CallFunc", typ: function, args: of(function), open: true},
	Invoke:   {name: "Invoke", typ: iface, args: of(iface), open: true},
	Return:   {name: "Return", open: true},
	Panic:    {name: "Panic", open: true},
	Repanic:  {name: "Repanic", args: of(iface, integer)},
	Fatal:    {name: "Fatal"},
	Caught:   {name: "Caught", results: of(iface, integer)},
	Recovery: {name: "Recovery", results: of(pointer)},
	Refuse:   {name: "Refuse"},

	Move:      {name: "Move", open: true},
	Add:       {name: "Add", typ: numeric | text, args: of(own, own), results: of(own)},
	Sub:       {name: "Sub", typ: numeric, args: of(own, own), results: of(own)},
	Mul:       {name: "Mul", typ: numeric, args: of(own, own), results: of(own)},
	Div:       {name: "Div", typ: numeric, args: of(own, own), results: of(own)},
	Rem:       {name: "Rem", typ: integer, args: of(own, own), results: of(own)},
	And:       {name: "And", typ: integer, args: of(own, own), results: of(own)},
	Or:        {name: "Or", typ: integer, args: of(own, own), results: of(own)},
	Xor:       {name: "Xor", typ: integer, args: of(own, own), results: of(own)},
	AndNot:    {name: "AndNot", typ: integer, args: of(own, own), results: of(own)},
	Shl:       {name: "Shl", typ: integer, args: of(own, integer), results: of(own)},
	Shr:       {name: "Shr", typ: integer, args: of(own, integer), results: of(own)},
	Convert:   {name: "Convert", typ: numeric, args: of(numeric), results: of(own)},
	Equal:     {name: "Equal", typ: scalar, args: of(own, own), results: of(boolean)},
	NotEqual:  {name: "NotEqual", typ: scalar, args: of(own, own), results: of(boolean)},
	Less:      {name: "Less", typ: numeric | text, args: of(own, own), results: of(boolean)},
	LessEqual: {name: "LessEqual", typ: numeric | text, args: of(own, own), results: of(boolean)},

	Math:        {name: "Math", typ: float, args: of(own), results: of(own), open: true},
	Reinterpret: {name: "Reinterpret", typ: numeric, args: of(numeric), results: of(own)},

	Alloc:     {name: "Alloc", typ: anyKind, results: of(pointer)},
	FieldOf:   {name: "FieldOf", args: of(pointer), results: of(pointer)},
	Advance:   {name: "Advance", args: of(pointer|slice, integer), results: of(pointer)},
	Displace:  {name: "Displace", args: of(pointer, integer), results: of(pointer)},
	Distance:  {name: "Distance", args: of(pointer|slice, pointer|slice), results: of(integer)},
	Cast:      {name: "Cast", typ: anyKind, args: of(pointer), results: of(pointer)},
	MakeSlice: {name: "MakeSlice", typ: anyKind, args: of(integer, integer), results: of(slice)},
	View:      {name: "View", typ: anyKind, args: of(pointer, integer), results: of(slice)},
	Index:     {name: "Index", typ: anyKind, args: of(slice, integer), results: of(pointer)},
	Reslice:   {name: "Reslice", typ: anyKind, args: of(slice, integer, integer, integer), results: of(slice)},
	Grow:      {name: "Grow", typ: anyKind, args: of(slice, integer), results: of(slice)},
	Len:       {name: "Len", args: of(slice | text), results: of(integer)},
	Cap:       {name: "Cap", args: of(slice), results: of(integer)},
	Byte:      {name: "Byte", args: of(text, integer), results: of(integer)},
	Substring: {name: "Substring", args: of(text, integer, integer), results: of(text)},
	Box:       {name: "Box", typ: anyKind, results: of(iface), open: true},
	Assert:    {name: "Assert", typ: anyKind, args: of(iface), open: true},
	Is:        {name: "Is", args: of(iface, iface), results: of(boolean)},
	Closure:   {name: "Closure", typ: function, results: of(function), open: true},
	TryCopy:   {name: "TryCopy", args: of(pointer|slice, pointer|slice, integer), results: of(boolean)},

	Choose: {name: "Choose", args: of(integer), results: of(integer)},
	Spawn:  {name: "Spawn", args: of(function)},
	Enter:  {name: "Enter"},
	Leave:  {name: "Leave", args: of(text, pointer)},
	Wait:   {name: "Wait", args: of(text, pointer)},

	Load:           {name: "Load", typ: scalar | optional, args: of(pointer), results: of(own)},
	Store:          {name: "Store", typ: scalar | optional, args: of(pointer, own)},
	Swap:           {name: "Swap", typ: scalar, args: of(pointer, own), results: of(own)},
	CompareAndSwap: {name: "CompareAndSwap", typ: scalar, args: of(pointer, own, own), results: of(boolean)},
	FetchAdd:       {name: "FetchAdd", typ: integer, args: of(pointer, own), results: of(own)},
	FetchAnd:       {name: "FetchAnd", typ: integer, args: of(pointer, own), results: of(own)},
	FetchOr:        {name: "FetchOr", typ: integer, args: of(pointer, own), results: of(own)},
	Lock:           {name: "Lock", typ: mutex, args: of(pointer)},
	RLock:          {name: "RLock", typ: mutex, args: of(pointer)},
	TryLock:        {name: "TryLock", typ: mutex, args: of(pointer), results: of(boolean)},
	TryRLock:       {name: "TryRLock", typ: mutex, args: of(pointer), results: of(boolean)},
	Unlock:         {name: "Unlock", typ: mutex, args: of(pointer)},
	RUnlock:        {name: "RUnlock", typ: mutex, args: of(pointer)},
}

// signatureOf returns a signature without a name if op is unknown.
func signatureOf(op Op) signature {
	if int(op) < len(signatures) {
		return signatures[op]
	}
	return signature{}
}
