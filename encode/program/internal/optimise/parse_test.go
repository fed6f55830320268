package optimise

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/internal/ir"
)

var (
	integer = &ir.Type{Name: "int", Kind: ir.Int, Cells: 1, Bits: 64, Signed: true}

	// fixtureTypes are those that a fixture may name.
	fixtureTypes = []*ir.Type{
		integer,
		{Name: "ptr", Kind: ir.Pointer, Cells: 1},
		{Name: "any", Kind: ir.Interface, Cells: 1},
		{Name: "func", Kind: ir.Func, Cells: 1},
		{Name: "Mutex", Kind: ir.Mutex, Cells: 1},
		{Name: "pair", Kind: ir.Struct, Cells: 2, Fields: []ir.Field{
			{Name: "a", Type: integer, Cells: 1}, {Name: "b", Type: integer, Offset: 1, Cells: 1},
		}},
	}

	word = regexp.MustCompile(`"[^"]*"|[^\s,()]+`)
)

// A parser reads what ir.Dump prints. Registers get no type, so any Op accepts them.
type parser struct {
	*testing.T
	fn *ir.Function
}

func parse(t *testing.T, text string) *ir.Function {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	heading := word.FindAllString(lines[0], -1)
	p := parser{t, &ir.Function{Name: heading[1], Params: len(heading) - 2}}
	for _, param := range heading[2:] {
		p.register(param)
	}
	for _, line := range lines[1:] {
		p.fn.Code = append(p.fn.Code, p.instruction(word.FindAllString(line, -1)[1:]))
	}
	if again := ir.Dump(nil, p.fn, 0); again != text {
		t.Fatalf("the fixture is not in the printer's form, which is\n%s", again)
	}
	return p.fn
}

func (p parser) instruction(words []string) (in ir.Instr) {
	if i := slices.Index(words, "="); i >= 0 {
		for _, w := range words[:i] {
			in.Dst = append(in.Dst, p.register(w))
		}
		words = words[i+1:]
	}
	if in.Op = p.op(words[0]); len(in.Successors()) > 0 {
		in.Next = int32(len(p.fn.Code) + 1)
	}
	for i := 1; i < len(words); i++ {
		switch w := words[i]; {
		case w == "atomic":
			in.Atomic = true
		case w == "goto":
			in.Next, i = p.number(words[i+1]), i+1
		case w == "else":
			in.Else, i = p.number(words[i+1]), i+1
		case w[0] == '+':
			in.Offset = p.number(w)
		case w[0] == '"':
			in.Text = strings.Trim(w, `"`)
		case w[0] == '<':
			in.Type = fixtureTypes[slices.IndexFunc(fixtureTypes, func(t *ir.Type) bool { return "<"+t.Name+">" == w })]
		case strings.HasSuffix(w, "#0"):
			in.Callee = &ir.Function{Name: strings.TrimSuffix(w, "#0")}
		case strings.Contains(w, "%"):
			in.Args = append(in.Args, ir.Operand{Register: p.register(w)})
		default:
			in.Args = append(in.Args, ir.Constant(ir.Integer(int64(p.number(w)))))
		}
	}
	return in
}

// op asks the printer for each name in turn.
func (p parser) op(name string) ir.Op {
	for op := range ir.Op(255) {
		if slices.Contains(strings.Fields(ir.Dump(nil, &ir.Function{Code: []ir.Instr{{Op: op}}}, 0)), name) {
			return op
		}
	}
	p.Fatalf("no Op is called %s", name)
	return 0
}

func (p parser) register(text string) ir.Register {
	name, digits, _ := strings.Cut(text, "%")
	r := p.number(digits)
	for len(p.fn.Registers) <= int(r) {
		p.fn.Registers = append(p.fn.Registers, ir.Variable{})
	}
	p.fn.Registers[r].Name = name
	return ir.Register(r)
}

func (p parser) number(text string) int32 {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		p.Fatal(err)
	}
	return int32(n)
}
