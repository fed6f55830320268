package infer

import (
	"math/bits"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/horn"
	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
)

// longestLemma is the most literals in a lemma.
const longestLemma = 3

// A lemma is literals of which at least one holds, as positions in templates.
type lemma []int

// candidates stands for every lemma over a predicate's templates that is true of
// all the states seen. There are too many to list, so it keeps the states, and
// finds a lemma when one is wanted.
type candidates struct {
	templates []linear.Literal
	tests     []linear.NumberedLiteral // the same, over states
	fields    []string                 // the parameters for the element at k
	refuters  [][]uint64               // by template: the states in which it is false, as a bit set
	seen      map[string]bool
	key       []byte // scratch

	lemmas       []lemma // those in use
	spare        []lemma // those that have ruled out a state, but have not been needed yet
	gained, lost int     // when one was last added, and dropped
}

// newCandidates makes the templates, strongest first: x = c and x != c for each code c; each
// comparison between two numbers, or with 0, a landmark or a cell's constant; and x = y + 1 for nodes.
func newCandidates(p *horn.Predicate, landmarks []int64) *candidates {
	c := &candidates{seen: map[string]bool{}}
	var strong, weak []linear.Literal
	numbers, links := []linear.Expr{linear.Const(0)}, []linear.Expr(nil)
	for _, n := range landmarks {
		numbers = append(numbers, linear.Const(n))
	}
	for _, param := range p.Params {
		x := linear.Var(param.Name)
		if param.Field {
			c.fields = append(c.fields, param.Name)
		}
		for code := range param.Codes {
			if is := linear.Eq(x, linear.Const(int64(code))); len(param.Codes) > 2 {
				strong, weak = append(strong, is), append(weak, is.Not())
			} else {
				strong = append(strong, is)
			}
		}
		if param.Codes != nil {
			continue
		}
		for _, y := range numbers {
			strong, weak = append(strong, linear.Lt(y, x), linear.Lt(x, y), linear.Eq(x, y)), append(weak, linear.Le(y, x), linear.Le(x, y), linear.Ne(x, y))
		}
		if param.Link {
			for _, y := range links {
				strong = append(strong, linear.Eq(x, y.Plus(linear.Const(1))), linear.Eq(y, x.Plus(linear.Const(1))))
			}
			links = append(links, x)
		}
		numbers = append(numbers, x)
		for _, n := range param.Constants {
			strong, weak = append(strong, linear.Eq(x, linear.Const(n))), append(weak, linear.Le(linear.Const(n), x), linear.Ne(x, linear.Const(n)))
		}
	}
	c.templates = slices.Concat(strong, weak)
	c.refuters, c.key = make([][]uint64, len(c.templates)), make([]byte, (len(c.templates)+7)/8)
	for _, l := range c.templates {
		c.tests = append(c.tests, l.Numbered(func(name string) int {
			return slices.IndexFunc(p.Params, func(q horn.Param) bool { return q.Name == name })
		}))
	}
	return c
}

// falsehoods returns the templates that are false in s.
func (c *candidates) falsehoods(s horn.State) (found []int) {
	for n, l := range c.tests {
		if !l.Holds(s) {
			found = append(found, n)
		}
	}
	return found
}

// observe makes s one of the states that every lemma must be true of, and reports
// whether that drops any in use.
func (c *candidates) observe(s horn.State) bool {
	key := c.key
	clear(key)
	for n := range c.tests {
		if !c.tests[n].Holds(s) {
			key[n/8] |= 1 << (n % 8)
		}
	}
	fails := func(n int) uint64 { return uint64(key[n/8] >> (n % 8) & 1) }
	if c.seen[string(key)] {
		return false
	}
	word, bit := len(c.seen)/64, len(c.seen)%64
	c.seen[string(key)] = true
	for n := range c.refuters {
		if bit == 0 {
			c.refuters[n] = append(c.refuters[n], 0)
		}
		c.refuters[n][word] |= fails(n) << bit
	}
	before := len(c.lemmas)
	refuted := func(l lemma) bool { return !slices.ContainsFunc(l, func(n int) bool { return fails(n) == 0 }) }
	c.lemmas, c.spare = slices.DeleteFunc(c.lemmas, refuted), slices.DeleteFunc(c.spare, refuted)
	return len(c.lemmas) < before
}

// usesIndexWithElement reports whether l, if it has k, also has the element at k. Since k is
// arbitrary, a lemma such as "k < head or tail <= k" only says tail <= head at greater length.
func (c *candidates) usesIndexWithElement(l lemma) bool {
	about := func(name string) bool {
		return slices.ContainsFunc(l, func(n int) bool { return c.templates[n].Mentions(name) })
	}
	return !about(symbolic.IndexVar) || slices.ContainsFunc(c.fields, about)
}

// evidence returns how well the states seen bear l out: the least, over its literals, of the
// number of states in which only that one is true. A lemma that holds by chance has few.
func (c *candidates) evidence(l lemma) int {
	fewest := len(c.seen)
	for k := 0; k < len(l) && len(l) > 1; k++ {
		count := 0
		for w := range c.refuters[l[k]] {
			othersFail := ^uint64(0)
			for _, n := range l {
				if n != l[k] {
					othersFail &= c.refuters[n][w]
				}
			}
			count += bits.OnesCount64(othersFail)
		}
		fewest = min(fewest, count)
	}
	return fewest
}

// exclude returns the candidate of the given size that is false in s and has the most
// evidence, or nil if there is none.
func (c *candidates) exclude(s horn.State, size int) (best lemma, evidence int) {
	words := (len(c.seen) + 63) / 64
	// all[n] holds the states in which the first n literals chosen are all false.
	all := make([][]uint64, size+1)
	for n := range all {
		all[n] = slices.Repeat([]uint64{^uint64(0)}, words)
	}
	var extend func(chosen lemma, rest []int)
	extend = func(chosen lemma, rest []int) {
		so, next := all[len(chosen)], all[len(chosen)+1]
		for k, n := range rest {
			refuters := c.refuters[n]
			if len(chosen)+1 == size {
				w := 0
				for w < words && so[w]&refuters[w] == 0 {
					w++
				}
				l := chosen[:size]
				if l[size-1] = n; w == words && c.usesIndexWithElement(l) {
					if found := c.evidence(l); best == nil || found > evidence {
						best, evidence = slices.Clone(l), found
					}
				}
				continue
			}
			for w := range next {
				next[w] = so[w] & refuters[w]
			}
			extend(append(chosen, n), rest[k+1:])
		}
	}
	extend(make(lemma, 0, size), c.falsehoods(s))
	return best, evidence
}
