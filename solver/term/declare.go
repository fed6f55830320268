package term

import (
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// WriteScript writes the assertions as a stand-alone SMT-LIB 2 script that
// ends in (check-sat).
func (f *Formula) WriteScript(w io.Writer) error {
	if f = f.built(); f.err != nil {
		return f.err
	}
	p := printer{f: f, w: w, naming: hinted}
	p.text("(set-logic " + LogicName(f.logic) + ")\n")
	for _, c := range f.comments {
		p.assertUpTo(c.before)
		p.comment(c.text)
	}
	p.assertUpTo(len(f.clauses))
	p.text("(check-sat)\n")
	return p.flush()
}

// A printer turns a formula into commands, piece by piece as it grows.
//
// A term used more than once is declared as a constant and asserted equal to
// its definition. That is linear in Z3, where define-fun is quadratic.
type printer struct {
	f      *Formula
	w      io.Writer
	naming naming

	buf     []byte
	written int
	err     error

	printed  int    // offset in f.clauses of the first assertion not printed
	declared []bool // by node id
	trail    []Term // the declared terms, in order
	stack    []visit
}

// A visit is a term whose operands before next have been dealt with.
type visit struct {
	term Term
	next int32
}

// A naming says how the variable with the id 7 and the name x is printed.
type naming uint8

const (
	numbered naming = iota // t7
	hinted                 // x_7
	verbatim               // x
)

const flushSize = 32 << 10

func (p *printer) text(s string) { p.buf = append(p.buf, s...) }

func (p *printer) flush() error {
	if p.err == nil {
		_, p.err = p.w.Write(p.buf)
	}
	p.written += len(p.buf)
	p.buf = p.buf[:0]
	return p.err
}

// endLine ends a line with s. A write error is kept for the last flush.
func (p *printer) endLine(s string) {
	p.buf = append(append(p.buf, s...), '\n')
	if len(p.buf) >= flushSize {
		_ = p.flush()
	}
}

func (p *printer) comment(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		p.text("; ")
		for _, r := range line {
			if !unicode.IsPrint(r) {
				r = ' '
			}
			p.buf = utf8.AppendRune(p.buf, r)
		}
		p.endLine("")
	}
}

func (p *printer) assertUpTo(end int) {
	for p.printed < end && p.err == nil {
		var lits []Term
		lits, p.printed = p.f.clauseAt(p.printed)
		p.assert(lits...)
	}
}

func (p *printer) assert(lits ...Term) {
	for _, t := range lits {
		p.prepare(t)
	}
	if p.err != nil {
		return // prepare has stopped half-way
	}
	p.text("(assert ")
	p.join("or", False, lits)
	p.endLine(")")
}

// prepare declares every name that printing t will mention.
func (p *printer) prepare(t Term) {
	if missing := len(p.f.nodes) - len(p.declared); missing > 0 {
		p.declared = append(p.declared, make([]bool, missing)...)
	}
	if p.declared[t.id()] {
		return
	}
	p.stack = append(p.stack[:0], visit{term: t.positive()})
	for len(p.stack) > 0 && p.err == nil {
		top := &p.stack[len(p.stack)-1]
		n := p.f.node(top.term)
		if top.next < n.arity {
			arg := p.f.operands(n)[top.next]
			top.next++
			if !p.declared[arg.id()] {
				p.stack = append(p.stack, visit{term: arg.positive()})
			}
			continue
		}
		if n.needsName() {
			p.declare(top.term)
		}
		p.stack = p.stack[:len(p.stack)-1]
	}
}

// differenceDepth is the nesting of x - y + k.
const differenceDepth = 2

func (n node) needsName() bool {
	switch {
	case n.op == opFalse || n.op == opConst:
		return false
	case n.depth == 0:
		return true
	case n.arithmetic() && n.depth <= differenceDepth:
		return false // naming x - y would take it out of difference logic
	}
	return n.uses > 1
}

// nameLiteral gives t a name even if it is not shared, as assumptions need.
func (p *printer) nameLiteral(t Term) {
	if p.prepare(t); !p.declared[t.id()] && p.err == nil {
		p.declare(t.positive())
	}
}

// declare names t, whose operands are prepared.
func (p *printer) declare(t Term) {
	n := p.f.node(t)
	p.declared[t.id()] = true
	p.trail = append(reserve(p.trail, 1), t)
	p.text("(declare-const ")
	p.name(t)
	if n.integer {
		p.endLine(" Int)")
	} else {
		p.endLine(" Bool)")
	}
	if n.op != opVar {
		p.text("(assert (= ")
		p.name(t)
		p.text(" ")
		p.body(n)
		p.endLine("))")
	}
}

// forget undoes all declarations but the first n, as the solver does on pop.
func (p *printer) forget(n int) {
	for _, t := range p.trail[n:] {
		p.declared[t.id()] = false
	}
	p.trail = p.trail[:n]
}
