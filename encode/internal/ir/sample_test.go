package ir

import "go/types"

// A sample is a small, valid program for tests to print and to break.
type sample struct {
	*Program
	integer, small, boolean, pointer, text, anything, function, pair *Type
}

func reg(r Register) Operand { return Operand{Register: r} }

func number(n int64) Operand { return Constant(Integer(n)) }

func regs(list ...Register) []Register { return list }

func operands(list ...Operand) []Operand { return list }

func (s sample) newType(t Type) *Type {
	t.ID, t.Cells = TypeID(len(s.Types)), max(t.Cells, 1)
	if t.Go == nil {
		t.Go = types.NewInterfaceType(nil, nil)
	}
	s.Types = append(s.Types, &t)
	return &t
}

func (s sample) newFunction(name string, params int, registers ...Variable) *Function {
	f := &Function{ID: len(s.Functions), Name: name, Params: params, Registers: registers}
	s.Functions = append(s.Functions, f)
	return f
}

func newSample() sample {
	s := sample{Program: &Program{Types: []*Type{nil}, Strings: []string{"", "hello"}}}
	s.integer = s.newType(Type{Name: "int", Kind: Int, Bits: 64, Signed: true})
	s.small = s.newType(Type{Name: "uint8", Kind: Int, Bits: 8})
	s.boolean = s.newType(Type{Name: "bool", Kind: Bool})
	s.pointer = s.newType(Type{Name: "*pair", Kind: Pointer})
	s.text = s.newType(Type{Name: "string", Kind: String})
	s.anything = s.newType(Type{Name: "any", Kind: Interface})
	s.function = s.newType(Type{Name: "func(int) int", Kind: Func})
	s.pair = s.newType(Type{Name: "pair", Kind: Struct, Cells: 2, Fields: []Field{{"a", s.integer, 0, 1}, {"b", s.boolean, 1, 1}}})
	s.Element, s.Globals = s.integer, []Global{{Name: "greeting", Type: s.text}, {Name: "embedded", Type: s.text, Unknown: true}}

	s.New = s.newFunction("new", 0, Variable{"q", s.pointer})
	s.New.Code = []Instr{
		{Op: Alloc, Type: s.pair, Text: "complit", Dst: regs(0), Next: 1},
		{Op: Store, Type: s.text, Args: operands(Constant(PointerTo(GlobalObject(0))), Constant(StringAt(1))), Next: 2, Live: regs(0)},
		{Op: Return, Args: operands(reg(0), number(1)), Live: regs(0)},
	}
	s.Initialisers = []Initialiser{{Code: s.New, Writes: []Object{GlobalObject(0)}}}

	sum := s.newFunction("sum", 2, Variable{"x", s.integer}, Variable{"y", s.integer}, Variable{"", s.integer})
	sum.Code = []Instr{
		{Op: Add, Type: s.integer, Dst: regs(2), Args: operands(reg(0), reg(1)), Next: 1, Live: regs(0, 1)},
		{Op: Return, Args: operands(reg(2)), Live: regs(2)},
	}
	s.integer.Methods = map[string]*Function{"Plus": sum}

	s.Enqueue = s.newFunction("enq", 2, Variable{"q", s.pointer}, Variable{"v", s.integer},
		Variable{"old", s.integer}, Variable{"", s.integer}, Variable{"ok", s.boolean})
	here := Position{"/home/queue.go", 7}
	s.Enqueue.Code = []Instr{
		{Op: Loop, Next: 1, Live: regs(0, 1), Position: here, Origin: here},
		{Op: Load, Type: s.integer, Atomic: true, Offset: 1, Dst: regs(2), Args: operands(reg(0)), Next: 2, Live: regs(0, 1),
			Position: Position{"/go/src/slices/slices.go", 40}, Origin: here},
		{Op: Call, Callee: sum, Dst: regs(3), Args: operands(reg(2), reg(1)), Next: 3, Live: regs(0, 1, 2), Saved: regs(0, 1, 2)},
		{Op: CompareAndSwap, Type: s.integer, Atomic: true, Dst: regs(4), Args: operands(reg(0), reg(2), reg(3)), Next: 4, Live: regs(0, 1, 2, 3)},
		{Op: Branch, Args: operands(reg(4)), Next: 5, Else: 0, Live: regs(0, 1, 4)},
		{Op: Return, Args: operands(number(1))},
	}

	s.Dequeue = s.newFunction("deq", 0, Variable{"f", s.function}, Variable{"", s.integer}, Variable{"", s.anything},
		Variable{"", s.integer}, Variable{"p.a", s.integer}, Variable{"p.b", s.boolean}, Variable{"ok", s.boolean})
	s.Dequeue.Code = []Instr{
		{Op: Closure, Type: s.function, Callee: sum, Dst: regs(0), Args: operands(number(-2)), Next: 1},
		{Op: CallFunc, Type: s.function, Dst: regs(1), Args: operands(reg(0), number(3)), Next: 2, Live: regs(0)},
		{Op: Box, Type: s.integer, Dst: regs(2), Args: operands(reg(1)), Next: 3, Live: regs(1)},
		{Op: Invoke, Type: s.anything, Text: "Plus", Dst: regs(3), Args: operands(reg(2), number(4)), Next: 4, Live: regs(2), Saved: regs(2)},
		{Op: Assert, Type: s.pair, Dst: regs(4, 5, 6), Args: operands(reg(2)), Next: 5, Live: regs(2, 3)},
		{Op: Branch, Args: operands(reg(6)), Next: 7, Else: 6, Live: regs(3, 5, 6)},
		{Op: Panic, Text: "no pair"},
		{Op: Return, Args: operands(reg(3), reg(5)), Live: regs(3, 5)},
	}
	return s
}
