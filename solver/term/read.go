package term

import (
	"bytes"
	"math/big"
	"strconv"
)

// A reply is a cursor over the S-expression with which a solver answered.
type reply struct{ rest []byte }

func (r *reply) skipSpace() {
	for len(r.rest) > 0 && r.rest[0] <= ' ' {
		r.rest = r.rest[1:]
	}
}

// peek returns the next parenthesis or atom, which is empty at the end.
func (r *reply) peek() []byte {
	r.skipSpace()
	n := 0
	for n < len(r.rest) && r.rest[n] > ' ' && r.rest[n] != '(' && r.rest[n] != ')' {
		n++
	}
	return r.rest[:max(n, min(1, len(r.rest)))]
}

func (r *reply) next() []byte {
	token := r.peek()
	r.rest = r.rest[len(token):]
	return token
}

// accept consumes the next token if it is the one given.
func (r *reply) accept(token string) bool {
	if string(r.peek()) != token {
		return false
	}
	r.rest = r.rest[len(token):]
	return true
}

func (r *reply) atEnd() bool { return len(r.peek()) == 0 }

// name reads a name as a Stream writes it.
func (r *reply) name() (Term, bool) {
	digits, ok := bytes.CutPrefix(r.next(), []byte("t"))
	id, err := strconv.ParseUint(string(digits), 10, 30)
	return termOf(int(id)), ok && err == nil
}

func (r *reply) literal() (Term, bool) {
	if !r.accept("(") {
		return r.name()
	}
	if !r.accept("not") {
		return False, false
	}
	t, ok := r.name()
	return t.Not(), ok && r.accept(")")
}

// value reads the value of the variable v into m.
func (r *reply) value(m *Model, v Term) bool {
	if !m.f.node(v).integer {
		holds := r.accept("true")
		m.values[v.id()] = int64(truth(holds))
		return holds || r.accept("false")
	}
	negative := r.accept("(")
	if negative && !r.accept("-") {
		return false
	}
	n, ok := new(big.Int).SetString(string(r.next()), 10)
	if !ok {
		return false
	}
	if negative {
		n.Neg(n)
	}
	m.setExact(v.id(), n)
	return !negative || r.accept(")")
}

// ReadModel reads the reply to AskValues, and reports whether it is well formed. With no
// variables there is nothing to ask, and text is empty.
func (s *Stream) ReadModel(text []byte, vars []Term) (*Model, bool) {
	r, m := reply{text}, &Model{f: s.f, values: make([]int64, len(s.f.nodes))}
	if !r.accept("(") {
		return m, len(vars) == 0
	}
	for _, v := range vars {
		if !r.accept("(") {
			return nil, false
		}
		if t, ok := r.name(); !ok || t != v || !r.value(m, v) || !r.accept(")") {
			return nil, false
		}
	}
	return m, r.accept(")") && r.atEnd()
}

// ReadCore reads the reply to get-unsat-assumptions. The core keeps the order
// of assume.
func (s *Stream) ReadCore(text []byte, assume []Term) ([]Term, bool) {
	r := reply{text}
	if !r.accept("(") {
		return nil, false
	}
	named := make(map[Term]bool)
	for !r.accept(")") {
		t, ok := r.literal()
		if !ok {
			return nil, false
		}
		named[t] = true
	}
	var core []Term
	for _, t := range assume {
		if named[t] {
			core = append(core, t)
			delete(named, t)
		}
	}
	return core, len(named) == 0 && r.atEnd()
}
