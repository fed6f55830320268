package modular

import (
	"math/bits"
	"slices"
)

// longestLemma is the most literals in a lemma.
const longestLemma = 3

// A lemma is literals of which at least one holds, as positions in templates.
type lemma []int

// candidates stands for every lemma over a predicate's templates that is true of
// all the states seen. There are too many to list, so it keeps the states, and
// finds a lemma when one is wanted.
type candidates struct {
	templates []literal
	tests     []test     // the same, over states
	fields    []string   // the parameters for the element at k
	refuters  [][]uint64 // by template: the states in which it is false, as a bit set
	seen      map[string]bool
	key       []byte // scratch

	lemmas       []lemma // those in use
	spare        []lemma // those that have ruled out a state, but have not been needed yet
	gained, lost int     // when one was last added, and dropped
}

// prepare makes the templates: each code of each parameter that has codes, each
// comparison between the numbers, 0, the landmarks and a cell's constants, and that one node comes
// next after another. The strongest come first.
func (p *predicate) prepare(fields []string, landmarks []int64) {
	var strong, weak []literal
	numbers, links := []linear{number(0)}, []linear(nil)
	for _, n := range landmarks {
		numbers = append(numbers, number(n))
	}
	for _, param := range p.params {
		x := variable(param.name)
		for code := range param.codes {
			if is := eq(x, number(int64(code))); len(param.codes) > 2 {
				strong, weak = append(strong, is), append(weak, is.not())
			} else {
				strong = append(strong, is)
			}
		}
		if param.codes != nil {
			continue
		}
		for _, y := range numbers {
			strong, weak = append(strong, lt(y, x), lt(x, y), eq(x, y)), append(weak, le(y, x), le(x, y), ne(x, y))
		}
		if param.link {
			for _, y := range links {
				strong = append(strong, eq(x, y.plus(number(1))), eq(y, x.plus(number(1))))
			}
			links = append(links, x)
		}
		numbers = append(numbers, x)
		for _, n := range param.constants {
			strong, weak = append(strong, eq(x, number(n))), append(weak, le(number(n), x), ne(x, number(n)))
		}
	}
	p.candidates = candidates{templates: append(strong, weak...), fields: fields, seen: map[string]bool{}}
	p.refuters, p.key = make([][]uint64, len(p.templates)), make([]byte, (len(p.templates)+7)/8)
	for _, l := range p.templates {
		p.tests = append(p.tests, test{l.numbered(func(name string) int {
			return slices.IndexFunc(p.params, func(q param) bool { return q.name == name })
		}), l.relation})
	}
}

// ranges says that each parameter with codes has one of them, and that the capacity is
// within its bounds. It is part of every invariant.
func (p *predicate) ranges() (g guard) {
	for _, param := range p.params {
		g = append(g, param.bounds...)
		if x := variable(param.name); param.codes != nil {
			g = append(g, le(number(0), x), lt(x, number(int64(len(param.codes)))))
		}
	}
	return g
}

// A state gives the parameters of a predicate their values.
type state []int64

// falsehoods returns the templates that are false in s.
func (c *candidates) falsehoods(s state) (found []int) {
	for n, l := range c.tests {
		if !l.holds(s) {
			found = append(found, n)
		}
	}
	return found
}

// admit makes s one of the states that every lemma must be true of, and reports
// whether that drops any in use.
func (c *candidates) admit(s state) bool {
	key := c.key
	clear(key)
	for n := range c.tests {
		if !c.tests[n].holds(s) {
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

// purposeful reports whether l, if it speaks of k, also speaks of the element there.
func (c *candidates) purposeful(l lemma) bool {
	about := func(name string) bool {
		return slices.ContainsFunc(l, func(n int) bool { return c.templates[n].mentions(name) })
	}
	return !about(anyIndex) || slices.ContainsFunc(c.fields, about)
}

// evidence returns how well the states seen bear l out: the fewest of them that depend on
// any one of its literals. A lemma that holds by chance has few.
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
func (c *candidates) exclude(s state, size int) (best lemma, evidence int) {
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
				if l[size-1] = n; w == words && c.purposeful(l) {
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
