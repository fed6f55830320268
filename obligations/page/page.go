package page

import (
	"io"
	"slices"
	"sort"

	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/page/internal/view"
	"github.com/qproof/qproof/obligations/report"
)

// A Page collects results, worst first. It keeps only what it will show, so its
// memory does not grow with the histories. The zero Page is ready to use.
type Page struct {
	entries []entry
	added   int
}

type entry struct {
	rank    int
	section view.Section
}

// Add gives each queue of an input a section, if it is among the worst so far.
func (p *Page) Add(q report.Queues) error {
	for _, c := range q {
		p.added++
		r := rank(c)
		at := sort.Search(len(p.entries), func(n int) bool { return p.entries[n].rank > r })
		if at == view.MostSections {
			continue
		}
		s, err := section(c)
		if err != nil {
			return err
		}
		p.entries = slices.Insert(p.entries, at, entry{r, s})
		p.entries = p.entries[:min(len(p.entries), view.MostSections)]
		view.Shed(p.sections())
	}
	return nil
}

// Write writes the page. It is under 5 MB, and says what it leaves out.
func (p *Page) Write(w io.Writer) error {
	return view.Write(w, p.sections(), p.added-len(p.entries))
}

func (p *Page) sections() (sections []view.Section) {
	for _, e := range p.entries {
		sections = append(sections, e.section)
	}
	return sections
}

// rank orders checks as exit codes do: violations by kind, errors, unknowns,
// and then passes, of which those with allowed violations come first.
func rank(c report.Check) int {
	kinds := append(witness.DeliveryKinds(), witness.VWit)
	r, v := c.Result, prose.Shown(c.Result)
	switch {
	case c.Err != nil:
		return len(kinds)
	case r.Accepted && slices.ContainsFunc(r.Aspects, func(a obligations.Aspect) bool { return a.Status == obligations.Violated }):
		return len(kinds) + 2
	case r.Accepted:
		return len(kinds) + 3
	case v != nil:
		return slices.Index(kinds, v.Kind)
	}
	return len(kinds) + 1
}
