package term

import "strconv"

var opNames = [...]string{
	opAnd: "and", opLe: "<=", opEq: "=",
	opAdd: "+", opScale: "*",
}

// term prints a prepared term. It recurses at most maxDepth deep.
func (p *printer) term(t Term) {
	declared := p.declared
	switch {
	case t == False:
		p.text("false")
	case t == True:
		p.text("true")
	case !declared[t.id()] && t.negated() && p.f.node(t).op == opAnd:
		p.apply("or", p.f.operands(p.f.node(t)), 1)
	case t.negated():
		p.text("(not ")
		p.term(t.Not())
		p.text(")")
	case declared[t.id()]:
		p.name(t)
	default:
		p.body(p.f.node(t))
	}
}

func (p *printer) body(n node) {
	switch n.op {
	case opConst:
		p.number(p.f.consts[n.at])
	case opApply:
		args := p.f.operands(n)
		p.apply(p.f.names[p.f.node(args[0]).at], args[1:], 0)
	default:
		p.apply(opNames[n.op], p.f.operands(n), 0)
	}
}

// join prints a conjunction or a disjunction, which is unit if there are no args.
func (p *printer) join(operator string, unit Term, args []Term) {
	switch len(args) {
	case 0:
		p.term(unit)
	case 1:
		p.term(args[0])
	default:
		p.apply(operator, args, 0)
	}
}

// apply prints an operator on args, each with its sign flipped by sign.
func (p *printer) apply(operator string, args []Term, sign Term) {
	p.buf = append(append(p.buf, '('), operator...)
	for _, a := range args {
		p.buf = append(p.buf, ' ')
		p.term(a ^ sign)
	}
	p.buf = append(p.buf, ')')
}

func (p *printer) number(n int64) {
	if n >= 0 {
		p.buf = strconv.AppendInt(p.buf, n, 10)
		return
	}
	p.text("(- ")
	p.buf = strconv.AppendUint(p.buf, -uint64(n), 10)
	p.text(")")
}

// name prints t's id after its hint, or after "t". The id makes the name
// unique and keeps it clear of every reserved word.
func (p *printer) name(t Term) {
	switch {
	case p.naming == numbered || p.f.node(t).op != opVar || p.f.node(t).at == 0:
		p.buf = append(p.buf, 't')
	case p.naming == hinted:
		p.buf = appendHint(p.buf, p.f.names[p.f.node(t).at])
	default:
		p.text(p.f.names[p.f.node(t).at])
		return
	}
	p.buf = strconv.AppendInt(p.buf, int64(t.id()), 10)
}

const maxHint = 64

func appendHint(buf []byte, hint string) []byte {
	if isDigit(hint[0]) {
		buf = append(buf, '_')
	}
	for i := range min(len(hint), maxHint) {
		c := hint[i]
		if lower := c | 0x20; !isDigit(c) && (lower < 'a' || lower > 'z') {
			c = '_'
		}
		buf = append(buf, c)
	}
	return append(buf, '_')
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
