package term

import (
	"cmp"
	"math"
	"math/big"
)

// A Model gives a value to every term of a formula, even one built later.
// A variable that the solver never saw is false or 0.
//
// A Model stays valid after its session has moved on or closed. It is safe for
// concurrent use so long as no term has been built since it was returned.
type Model struct {
	f         *Formula
	values    []int64          // by node id; 0 or 1 for a Boolean
	wide      map[int]*big.Int // exact values of those that saturate in values
	evaluated int              // nodes below this id have their value
}

// Bool returns the value of a Boolean term.
func (m *Model) Bool(t Term) bool {
	m.evaluateUpTo(t.id())
	return m.holds(t)
}

// Int returns the value of an integer term, or the nearest int64 if it lies
// outside that range. Comparisons inside terms are exact at any size.
func (m *Model) Int(t Term) int64 {
	m.evaluateUpTo(t.id())
	return m.values[t.id()]
}

func (m *Model) holds(t Term) bool { return m.values[t.id()] != int64(t&1) }

// Satisfies reports whether all assertions and assumptions hold in m.
func (s *Stream) Satisfies(m *Model, assume []Term) bool {
	m.evaluateUpTo(len(s.f.nodes) - 1)
	satisfied := false
	for _, t := range s.f.clauses {
		switch {
		case t != endOfClause:
			satisfied = satisfied || m.holds(t)
		case !satisfied:
			return false
		default:
			satisfied = false
		}
	}
	return m.all(assume)
}

func (m *Model) all(terms []Term) bool {
	for _, t := range terms {
		if !m.holds(t) {
			return false
		}
	}
	return true
}

func (m *Model) evaluateUpTo(id int) {
	for ; m.evaluated <= id; m.evaluated++ {
		if m.evaluated == len(m.values) {
			m.values = append(m.values, 0)
		}
		switch n := m.f.nodes[m.evaluated]; {
		case n.op == opConst:
			m.values[m.evaluated] = m.f.consts[n.at]
		case n.arity == 0: // a variable keeps what the solver gave it
		case n.integer:
			m.evaluateInt(m.evaluated, n.op, m.f.operands(n))
		default:
			m.values[m.evaluated] = int64(truth(m.evaluateBool(n.op, m.f.operands(n))))
		}
	}
}

func (m *Model) evaluateBool(o op, args []Term) bool {
	switch o {
	case opAnd:
		return m.all(args)
	case opLe:
		return m.compare(args[0], args[1]) <= 0
	default:
		return m.compare(args[0], args[1]) == 0
	}
}

func (m *Model) evaluateInt(id int, o op, args []Term) {
	fast, exact := checkedAdd, (*big.Int).Add
	if o == opScale {
		fast, exact = checkedMul, (*big.Int).Mul
	}
	a, b := args[0], args[1]
	if v, ok := fast(m.values[a.id()], m.values[b.id()]); ok && m.narrow(a, b) {
		m.values[id] = v
		return
	}
	m.setExact(id, exact(new(big.Int), m.exact(a), m.exact(b)))
}

func (m *Model) compare(a, b Term) int {
	if m.narrow(a, b) {
		return cmp.Compare(m.values[a.id()], m.values[b.id()])
	}
	return m.exact(a).Cmp(m.exact(b))
}

func (m *Model) narrow(a, b Term) bool { return m.wide[a.id()] == nil && m.wide[b.id()] == nil }

func (m *Model) exact(t Term) *big.Int {
	if v := m.wide[t.id()]; v != nil {
		return v
	}
	return big.NewInt(m.values[t.id()])
}

func (m *Model) setExact(id int, v *big.Int) {
	if v.IsInt64() {
		m.values[id] = v.Int64()
		return
	}
	if m.wide == nil {
		m.wide = make(map[int]*big.Int)
	}
	m.wide[id] = v
	if m.values[id] = math.MaxInt64; v.Sign() < 0 {
		m.values[id] = math.MinInt64
	}
}
