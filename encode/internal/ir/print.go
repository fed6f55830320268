package ir

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A Detail is a set of things that a dump shows besides the instructions.
type Detail uint8

// The details. A dump has no addresses or folders, so it is the same in every run.
const (
	ShowTypes     Detail = 1 << iota // of the registers
	ShowLiveness                     // Live and Saved
	ShowPositions                    // Position, and Origin if it differs

	ShowAll = ShowTypes | ShowLiveness | ShowPositions
)

// Dump returns f as text, in the form that the package comment explains. f need not
// pass [Check]. p supplies the strings and the names of globals, and may be nil.
func Dump(p *Program, f *Function, show Detail) string {
	w := printer{cmp.Or(p, &Program{}), f, show}
	var params []Register
	for r := range f.Params {
		params = append(params, Register(r))
	}
	var out strings.Builder
	fmt.Fprintf(&out, "func %s(%s)\n", f.Name, commas(params, w.declaration))
	for i := range f.Code {
		in := &f.Code[i]
		fmt.Fprintf(&out, "%3d  %s%s\n", i, w.instruction(int32(i), in), w.comment(in))
	}
	return out.String()
}

// DumpProgram returns p as text: what it declares, and then each function.
func DumpProgram(p *Program, show Detail) string {
	var out strings.Builder
	fmt.Fprintf(&out, "new %s\nenqueue %s\ndequeue %s\n", functionName(p.New), functionName(p.Enqueue), functionName(p.Dequeue))
	fmt.Fprintf(&out, "element %s\n", typeName(p.Element))
	for _, g := range p.Globals {
		fmt.Fprintf(&out, "global %s %s", g.Name, typeName(g.Type))
		if g.Unknown {
			out.WriteString(" unknown")
		}
		out.WriteString("\n")
	}
	for _, init := range p.Initialisers {
		fmt.Fprintf(&out, "initialiser %s writes %s\n", functionName(init.Code), commas(init.Writes, printer{program: p}.object))
	}
	for _, t := range p.Types {
		if t == nil {
			continue
		}
		for _, id := range slices.Sorted(maps.Keys(t.Methods)) {
			fmt.Fprintf(&out, "method %s %s %s\n", typeName(t), id, functionName(t.Methods[id]))
		}
	}
	for _, f := range p.Functions {
		fmt.Fprintf(&out, "\n#%d %s", f.ID, Dump(p, f, show))
	}
	return out.String()
}

type printer struct {
	program *Program
	fn      *Function
	show    Detail
}

// instruction leaves out the fields that in's Op ignores, in which a pass may have
// left anything.
func (w printer) instruction(at int32, in *Instr) string {
	var words []string
	add := func(wanted bool, more ...string) {
		if wanted {
			words = append(words, more...)
		}
	}
	sig := signatureOf(in.Op)
	hasText := in.Op == Panic || in.Op == Fatal || in.Op == Refuse || in.Op == Invoke || in.Op == Math || in.Op == Alloc && in.Text != ""
	add(len(in.Dst) > 0, commas(in.Dst, w.declaration), "=")
	add(true, opName(in.Op))
	add(sig.typ != 0, typeName(in.Type))
	add(in.Op == Call || in.Op == Closure, functionName(in.Callee))
	add(hasText, strconv.Quote(in.Text))
	add(len(in.Args) > 0, commas(in.Args, w.operand))
	add(in.Op == FieldOf || in.Op.Accesses() && in.Offset != 0, fmt.Sprintf("%+d", in.Offset))
	add(in.Op.Accesses() && in.Atomic, "atomic")
	add(in.Op == Grow && in.Local, "local")
	add(in.Key, "key")
	add(in.Deferred, "deferred")
	add(!in.Op.Ends() && in.Next != at+1, fmt.Sprint("goto ", in.Next))
	add(in.Op == Branch, fmt.Sprint("else ", in.Else))
	add(in.Guarded, fmt.Sprint("catch ", in.Else))
	return strings.Join(words, " ")
}

func (w printer) comment(in *Instr) string {
	var notes []string
	if w.show&ShowLiveness != 0 && len(in.Live) > 0 {
		notes = append(notes, "live "+commas(in.Live, w.register))
	}
	if w.show&ShowLiveness != 0 && len(in.Saved) > 0 {
		notes = append(notes, "saved "+commas(in.Saved, w.register))
	}
	if w.show&ShowPositions != 0 && in.Position.File != "" {
		notes = append(notes, shortPosition(in.Position))
	}
	if w.show&ShowPositions != 0 && in.Origin.File != "" && in.Origin != in.Position {
		notes = append(notes, "from "+shortPosition(in.Origin))
	}
	if len(notes) == 0 {
		return ""
	}
	return "  // " + strings.Join(notes, "; ")
}

func (w printer) variable(r Register) Variable {
	if !inRange(r, w.fn.Registers) {
		return Variable{}
	}
	return w.fn.Registers[r]
}

func (w printer) register(r Register) string { return fmt.Sprintf("%s%%%d", w.variable(r).Name, r) }

// declaration prints a register where it gets a value.
func (w printer) declaration(r Register) string {
	if w.show&ShowTypes == 0 {
		return w.register(r)
	}
	return w.register(r) + " " + typeName(w.variable(r).Type)
}

func (w printer) operand(o Operand) string {
	switch v := o.Constant; {
	case !o.IsConstant():
		return w.register(o.Register)
	case v == Integer(v.Bits): // also false, true, nil and every other zero
		return fmt.Sprint(v.Bits)
	case v == Floating(v.Float()):
		return strconv.FormatFloat(v.Float(), 'e', -1, 64)
	case v == Unknown:
		return "unknown"
	case v == UnknownCount:
		return "count"
	case v == StringAt(int(v.Bits)) && inRange(v.Bits, w.program.Strings):
		return strconv.Quote(w.program.Strings[v.Bits])
	case v == PointerTo(v.Object):
		return "&" + w.object(v.Object)
	default:
		return fmt.Sprintf("%+v", v)
	}
}

func (w printer) object(o Object) string {
	if i := o - GlobalObject(0); inRange(i, w.program.Globals) {
		return w.program.Globals[i].Name
	}
	return fmt.Sprint("object", o)
}

func opName(op Op) string { return cmp.Or(signatureOf(op).name, fmt.Sprint("Op", uint8(op))) }

func typeName(t *Type) string {
	if t == nil {
		return "<?>"
	}
	return "<" + t.Name + ">"
}

// functionName includes the ID, since the initialisers of a package share a name.
func functionName(f *Function) string {
	if f == nil {
		return "?"
	}
	return fmt.Sprintf("%s#%d", f.Name, f.ID)
}

func shortPosition(p Position) string { return Position{filepath.Base(p.File), p.Line}.String() }

func commas[T any](items []T, word func(T) string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = word(item)
	}
	return strings.Join(words, ", ")
}

func inRange[I ~int | ~int32 | ~int64, T any](i I, items []T) bool {
	return 0 <= i && int64(i) < int64(len(items))
}
