package ir

// A Span is a range of capacities for which the constructor takes one path. One Heap
// stands for them all: it is that of the least, and the Span says how its numbers
// change with the capacity.
type Span struct {
	Least, Greatest int64

	Numbers []Formula          // for each Value that Varies, by its Offset less one
	Lengths map[Object]Formula // of the arrays whose length varies
}

// A Formula is a number that depends on the capacity n within a Span.
type Formula struct {
	// If Linear is set, the number is First + Slope*(n-Span.Least). An
	// array's length has its First in any case.
	Linear       bool
	First, Slope int64

	Least, Greatest int64 // bounds on the number

	// Identity is 0 if Linear is set. Otherwise two with the same Identity are equal for every n.
	Identity int32
}

// Varies reports whether v is an integer that stands for a Formula.
func (v Value) Varies() bool { return v.Form == FormInt && v.Offset != 0 }

// Formula returns the integer v, or the length of the slice v.
func (s *Span) Formula(v Value) Formula {
	n := v.Bits
	if v.Varies() {
		return s.Numbers[v.Offset-1]
	} else if v.Form == FormSlice {
		// A slice of an array that varies is all of it. Any other has a length of its own.
		if length := s.Lengths[v.Object]; length.Least < length.Greatest {
			return length
		}
		n = v.Len()
	}
	return Formula{Linear: true, First: n, Least: n, Greatest: n}
}
