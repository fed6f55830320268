package program

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A privateObject is memory that only one operation can reach. Object ^i is
// the runner's i-th.
type privateObject struct {
	layout ir.Layout
	cells  []Cell // those that are not zero, by offset
	owned  bool   // false while a State shares cells
}

func (o *privateObject) find(offset int32) (int, bool) {
	return slices.BinarySearchFunc(o.cells, offset, func(c Cell, offset int32) int { return cmp.Compare(c.Offset, offset) })
}

func (o *privateObject) own() {
	if !o.owned {
		o.cells, o.owned = slices.Clone(o.cells), true
	}
}

func (o *privateObject) get(offset int32) Value {
	if i, ok := o.find(offset); ok {
		return o.cells[i].Value
	}
	return Value{}
}

func (o *privateObject) set(offset int32, v Value) {
	if v == (Value{}) {
		o.replace(offset, 1, nil)
	} else {
		o.replace(offset, 1, []Cell{{offset, v}})
	}
}

// replace makes cells the contents of the n cells from offset on.
func (o *privateObject) replace(offset, n int32, cells []Cell) {
	o.own()
	from, _ := o.find(offset)
	to, _ := o.find(offset + n)
	o.cells = slices.Replace(o.cells, from, to, cells...)
}

func (r *runner) renameCells(o *privateObject, to func(Object) Object) {
	for i, c := range o.cells {
		if v := r.rename(c.Value, to); v != c.Value {
			o.own()
			o.cells[i].Value = v
		}
	}
}

// publish makes shared the private objects that v leads to, and returns v as
// other threads will see it.
func (r *runner) publish(v Value) (Value, []Publication) {
	if !r.isPrivate(v) {
		return v, nil
	}
	var order []Object
	ids := make([]Object, len(r.private))
	share := func(o Object) Object {
		if ids[^o] == 0 {
			ids[^o], order = r.sharedID(r.private[^o].layout), append(order, o)
		}
		return ids[^o]
	}
	v = r.rename(v, share)
	var published []Publication
	for len(published) < len(order) {
		old := order[len(published)]
		o := &r.private[^old]
		r.renameCells(o, share)
		published = append(published, Publication{ids[^old], slices.Clone(o.cells)})
		r.noteBoxed(published[len(published)-1])
	}
	r.forward(func(o Object) Object { return cmp.Or(ids[^o], o) })
	return v, published
}

// noteBoxed keeps the contents of an object of one cell, for Show.
func (m *Machine) noteBoxed(p Publication) {
	if o := &m.objects[p.Object]; o.layout.Cells() == 1 {
		if o.boxed = (Value{}); len(p.Cells) > 0 {
			o.boxed = p.Cells[0].Value
		}
	}
}

// forward renames objects wherever the thread refers to them.
func (r *runner) forward(to func(Object) Object) {
	r.eachLive(func(v *Value) { *v = r.rename(*v, to) })
	for i := range r.private {
		r.renameCells(&r.private[i], to)
	}
	for i, p := range r.held {
		r.held[i] = r.rename(p, to)
	}
}

// sharedID returns the id of the next object of a layout that the thread publishes.
func (r *runner) sharedID(layout ir.Layout) Object {
	i, ok := slices.BinarySearchFunc(r.tallies, layout, func(t tally, l ir.Layout) int {
		return cmp.Or(cmp.Compare(t.layout.Type.ID, l.Type.ID), cmp.Compare(t.layout.Count, l.Count))
	})
	if !ok {
		r.tallies = slices.Insert(r.tallies, i, tally{layout: layout})
	}
	o := origin{r.thread, layout, r.tallies[i].count}
	r.tallies[i].count++
	if r.published[o] == 0 {
		r.published[o] = r.newObject(o)
	}
	return r.published[o]
}
