package ir

import "slices"

// A Layout is the shape of an object: Count values of one Type.
type Layout struct {
	Type  *Type
	Count int64
}

// Cells returns the size of the object.
func (l Layout) Cells() int64 { return l.Count * l.Type.Cells }

// Cell returns the type of the cell at offset, or nil if there is none.
func (l Layout) Cell(offset int64) *Type {
	if offset < 0 || offset >= l.Cells() {
		return nil
	}
	return l.Type.Cell(offset % l.Type.Cells)
}

// Holds reports whether something laid out like t starts at offset.
func (l Layout) Holds(offset int64, t *Type) bool {
	if t.Cells == 0 {
		return true
	}
	if offset+t.Cells > l.Cells() {
		return false
	}
	for part, rest := l.Type, offset%l.Type.Cells; part != nil; part, rest = part.Part(rest) {
		if rest == 0 && (part.SameLayout(t) || part == l.Type && t.Kind == Array && part.SameLayout(t.Elem)) {
			return true
		}
	}
	return false
}

// Displaced returns the offset of the cell that lies some bytes after the one at offset. It
// reports false unless the two have the same place in elements of one array.
func (l Layout) Displaced(offset, bytes int64) (int64, bool) {
	elem, count, within := l.Type, l.Count, offset
	for elem != nil && elem.Cells > 0 && elem.Bytes > 0 {
		if steps := bytes / elem.Bytes; bytes%elem.Bytes == 0 && -count < steps && steps < count {
			if to := within/elem.Cells + steps; 0 <= to && to < count {
				return offset + steps*elem.Cells, true
			}
		}
		// Padding takes no cells, so a pointer to it looks like one to the field after it.
		if within %= elem.Cells; slices.ContainsFunc(elem.Fields, func(f Field) bool { return f.Cells == 0 && f.Type.Bytes > 0 && f.Offset == within }) {
			break
		}
		if elem.Kind == Array {
			elem, count = elem.Elem, elem.Len
		} else {
			elem, within = elem.Part(within)
			count = 1
		}
	}
	return 0, false
}

// A Heap is memory as the initialisers and the constructor left it.
type Heap struct {
	Queue   []Value           // the first arguments of Enqueue and Dequeue
	Objects []Layout          // by Object; there is no object zero
	Unknown []string          // by Object: why its contents are not known, if they are not
	Cells   map[Address]Value // those that are not zero
	Tuples  [][]Value         // the cells of each struct or array in an interface, by Value.Offset

	Span *Span // nil unless the heap stands for a range of capacities
}
