package program

import (
	"fmt"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

// Name describes a shared cell for a person: "q.tail", "q.items[2]", or
// "node#1.next" for a node that thread 1 made. Its second is "node#1b", and
// the constructor's is "node#init".
func (m *Machine) Name(a Address) string {
	name, l, offset := m.objectName(a.Object), m.sharedLayout(a.Object), int64(a.Offset)
	if l.Cells() == 0 {
		return name
	}
	if l.Count > 1 {
		name += fmt.Sprintf("[%d]", offset/l.Type.Cells)
	}
	return name + l.Type.Path(offset%l.Type.Cells)
}

// partName names the struct whose first cell is at a, going no deeper than one field:
// "q.ready" rather than "q.ready.waiters.first".
func (m *Machine) partName(a Address) string {
	object, name := m.objectName(a.Object), m.Name(a)
	if a.Offset == 0 && object != "q" {
		return object
	}
	if fields := strings.Split(strings.TrimPrefix(name, object), "."); len(fields) > 2 {
		return object + fields[0] + "." + fields[1]
	}
	return name
}

func (m *Machine) objectName(id Object) string {
	switch {
	case id > filledObjects:
		return fmt.Sprintf("item{%d}", id-filledObjects)
	case id > clientObjects:
		return fmt.Sprint("item", id-clientObjects)
	case !m.named:
		m.named = true
		m.nameInitialObjects()
	}
	o := m.objects[id]
	if o.name != "" {
		return o.name
	}
	return serialName(o.layout, fmt.Sprint(o.thread), o.serial)
}

func serialName(l ir.Layout, maker string, serial int) string {
	name := l.Type.Name + "#" + maker
	if l.Count > 1 {
		name = fmt.Sprintf("[%d]%s", l.Count, name)
	}
	if serial > 0 {
		name += letters(serial + 1)
	}
	return name
}

// nameInitialObjects calls the queue q, and an array by the first path to it.
// A struct goes by its type, since the pointer to a node usually moves on.
func (m *Machine) nameInitialObjects() {
	var work []Object
	serials, cells := map[ir.Layout]int{}, m.initialCells()
	setName := func(id Object, name string) {
		if o := &m.objects[id]; o.name == "" {
			if o.name = name; name == "" {
				o.name = serialName(o.layout, "init", serials[o.layout])
				serials[o.layout]++
			}
			work = append(work, id)
		}
	}
	if q := m.heap.Queue; len(q) == 1 && q[0].Object != 0 {
		setName(q[0].Object, "q")
	}
	for i := range m.code.Globals {
		work = append(work, ir.GlobalObject(i))
	}
	for ; len(work) > 0; work = work[1:] {
		for _, c := range cells[work[0]] {
			if to := c.Value.Object; c.Value.Form == ir.FormSlice {
				setName(to, m.Name(Address{Object: work[0], Offset: c.Offset}))
			} else if to != 0 {
				setName(to, "")
			}
		}
	}
	for id := range m.heap.Objects {
		setName(Object(id), "")
	}
}
