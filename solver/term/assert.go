package term

import "slices"

const endOfClause Term = -1

type comment struct {
	before int // offset in clauses of the assertion that follows
	text   string
}

// Assert requires t to hold.
func (f *Formula) Assert(t Term) { f.Clause(t) }

// Clause requires at least one of lits, which may be any Boolean terms, to
// hold. It makes no term, so it is cheaper than asserting an Or. It neither
// keeps nor changes lits.
func (f *Formula) Clause(lits ...Term) {
	if !f.wantBool(lits...) || slices.Contains(lits, True) {
		return
	}
	f.clauses = reserve(f.clauses, len(lits)+1)
	for _, t := range lits {
		if t != False {
			f.use(t)
			f.clauses = append(f.clauses, t)
		}
	}
	f.clauses = append(f.clauses, endOfClause)
}

// clauseAt returns the clause that starts at an offset in f.clauses, and the
// offset of the next.
func (f *Formula) clauseAt(at int) (lits []Term, next int) {
	end := at + slices.Index(f.clauses[at:], endOfClause)
	return f.clauses[at:end], end + 1
}

// Comment puts text in the script, after the assertions made so far. Whatever
// it contains, it stays a comment.
func (f *Formula) Comment(text string) {
	f.comments = append(f.comments, comment{len(f.clauses), text})
}

// maxPairwise is the most literals for which n(n-1)/2 clauses are a better
// bargain than 3n-5 clauses and n-2 new variables.
const maxPairwise = 7

// AtMostOne requires that no two of lits hold. A term given twice counts twice.
func (f *Formula) AtMostOne(lits ...Term) {
	if len(lits) <= maxPairwise {
		for i, a := range lits {
			for _, b := range lits[:i] {
				f.Clause(b.Not(), a.Not())
			}
		}
		return
	}
	seen := lits[0] // implied by each literal so far
	for _, t := range lits[1 : len(lits)-1] {
		next := f.Bool("")
		f.Clause(seen.Not(), t.Not())
		f.Clause(seen.Not(), next)
		f.Clause(t.Not(), next)
		seen = next
	}
	f.Clause(seen.Not(), lits[len(lits)-1].Not())
}
