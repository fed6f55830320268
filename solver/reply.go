package solver

import (
	"bytes"
	"fmt"
	"math/big"
	"strconv"
	"strings"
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

// name reads a name as printer.name writes it without hints.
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

// parseValues reads the reply to get-value for vars into m.
func parseValues(text []byte, vars []Term, m *Model) error {
	r := reply{text}
	if !r.accept("(") {
		return unexpected(text)
	}
	for _, v := range vars {
		if !r.accept("(") {
			return unexpected(text)
		}
		if t, ok := r.name(); !ok || t != v || !r.value(m, v) || !r.accept(")") {
			return unexpected(text)
		}
	}
	if !r.accept(")") || !r.atEnd() {
		return unexpected(text)
	}
	return nil
}

// parseCore reads the reply to get-unsat-assumptions. The core keeps the order
// of assume.
func parseCore(text []byte, assume []Term) ([]Term, error) {
	r := reply{text}
	if !r.accept("(") {
		return nil, unexpected(text)
	}
	named := make(map[Term]bool)
	for !r.accept(")") {
		t, ok := r.literal()
		if !ok {
			return nil, unexpected(text)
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
	if len(named) > 0 || !r.atEnd() {
		return nil, unexpected(text)
	}
	return core, nil
}

func parseStatus(text []byte) (Status, error) {
	for _, s := range []Status{Sat, Unsat, Unknown} {
		if string(bytes.TrimSpace(text)) == s.String() {
			return s, nil
		}
	}
	return Unknown, unexpected(text)
}

// parseReason reads the reply to (get-info :reason-unknown).
func parseReason(text []byte) (string, error) {
	r := reply{text}
	if !r.accept("(") || !r.accept(":reason-unknown") {
		return "", unexpected(text)
	}
	reason := strings.TrimSuffix(string(bytes.TrimSpace(r.rest)), ")")
	switch reason = strings.Trim(reason, `" `); {
	case reason == "memout" || mentionsMemory([]byte(reason)):
		return "", errOutOfMemory
	case reason == "" || reason == "unknown":
		return "the solver gave up", nil
	}
	return "the solver gave up: " + excerpt([]byte(reason)), nil
}

// mentionsMemory recognises how Z3 and cvc5 say that memory ran out.
func mentionsMemory(text []byte) bool {
	for _, phrase := range []string{"out of memory", "max. memory exceeded", "bad_alloc"} {
		if bytes.Contains(text, []byte(phrase)) {
			return true
		}
	}
	return false
}

func unexpected(text []byte) error { return fmt.Errorf("unexpected reply %s", excerpt(text)) }

// excerpt quotes the start of a solver's output, so that it is safe to show.
func excerpt(text []byte) string {
	const limit = 200
	if text = bytes.TrimSpace(text); len(text) > limit {
		return strconv.Quote(string(text[:limit])) + "..."
	}
	return strconv.Quote(string(text))
}
