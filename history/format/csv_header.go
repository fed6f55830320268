package format

import (
	"bytes"
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

// columnName returns the name in a cell of a header, which may be a comment.
func columnName(cell []byte) []byte { return bytes.TrimLeft(cell, "# ") }

// namesOwnKeys accepts two known names, so that a header that lacks a column is
// told so. It returns how many there are.
func namesOwnKeys(r *row) int {
	var keys key
	for i := range r.ends {
		keys |= ownKey(columnName(r.cell(i)))
	}
	if keys&(opKey|callKey) == 0 {
		return 0
	}
	return bits.OnesCount8(uint8(keys))
}

// namesOtherKeys asks for more, since a title could have some of the other names.
func namesOtherKeys(r *row) int {
	var keys key
	for i := range r.ends {
		if cell := r.cell(i); at(cell, 0)-'0' >= 10 {
			keys |= parseLabel(cell).meaning()
		}
	}
	if n := bits.OnesCount8(uint8(keys)); n >= len(requiredNames)-1 {
		return n
	}
	return 0
}

// separatorOf returns the one of separators under which line is most like a header, or 0.
func separatorOf(line, separators []byte, known func(*row) int) byte {
	best, most := byte(0), 1
	for _, separator := range separators {
		if bytes.IndexByte(line, separator) < 0 {
			continue
		}
		r := row{separator: separator}
		if r.scan(line) != nil {
			continue
		}
		if n := known(&r); n > most {
			best, most = separator, n
		}
	}
	return best
}

// findHeader returns the separator of the table that starts with head, or 0,
// and how many lines stand above its header.
func findHeader(head []byte) (separator byte, above int) {
	if separator, above = findRow(head, namesOwnKeys); separator == 0 {
		return findRow(head, namesOtherKeys)
	}
	return separator, above
}

func findRow(head []byte, known func(*row) int) (separator byte, above int) {
	var declared []byte
	for line := range bytes.Lines(head) {
		for _, separators := range [][]byte{declared, []byte(",;\t|")} {
			if separator = separatorOf(line, separators, known); separator != 0 {
				return separator, above
			}
		}
		if text := bytes.Trim(line, "\ufeff\"\r\n"); len(text) > 4 && isKeyword(text[:4], "sep=") {
			declared = text[4:5]
		}
		above++
	}
	return 0, 0
}

func isCSV(head []byte) bool {
	separator, _ := findHeader(head)
	return separator != 0 && separator != '\t'
}

func isTSV(head []byte) bool {
	separator, _ := findHeader(head)
	return separator == '\t'
}

// repeatsHeader reports whether the row is the header again, as in files that
// were joined.
func (t *table) repeatsHeader() bool {
	for i, k := range t.columns[:t.width] {
		if i >= len(t.row.ends) || t.naming.key(columnName(t.row.cell(i))) != k {
			return false
		}
	}
	return true
}

func (t *table) readHeader() (err error) {
	names := make([][]byte, len(t.row.ends))
	for i := range names {
		names[i] = columnName(t.row.cell(i))
	}
	if t.naming, err = newNaming(names); err != nil {
		return err
	}
	var present key
	for i, name := range names {
		k := t.naming.key(name)
		if present&k != 0 {
			return fmt.Errorf("the header has the column %s twice", quote(t.row.cell(i)))
		}
		if t.columns, present = append(t.columns, k), present|k; k != 0 {
			t.width = i + 1
		}
		if k == 0 && len(name) <= maxLabel && suggestsReturn(name) {
			t.spares = append(t.spares, spareColumn{i, bytes.Clone(name)})
		}
		if len(t.row.cell(i)) > 0 {
			t.named = i + 1
		}
	}
	// Without its returns, every operation would be pending and every table pass.
	for _, name := range requiredNames {
		if present&keyByName[name] == 0 {
			return fmt.Errorf("the header has no %q column; it needs op, value, call and return%s", name, t.naming.unknown(names))
		}
	}
	return nil
}

// A spareColumn is not read, but its name suggests a return. Joining tables that
// name their returns differently makes one.
type spareColumn struct {
	position int
	name     []byte
}

func (t *table) noteSpares(r *record) error {
	for _, c := range t.spares {
		if c.position >= len(t.row.ends) {
			break
		}
		var m moment
		switch cell := bytes.TrimPrefix(t.row.cell(c.position), []byte{guard}); {
		case isMissingTime(cell):
		case r.returned:
			t.extras.besideReturn(c.name)
		case m.parse(cell, "", 0) == nil:
			if err := t.extras.suspect(r, c.name, &m, int32(t.start), !isKeyword(t.cell(returnKey), "null")); err != nil {
				return err
			}
		}
	}
	return nil
}

// unknown returns a clause that lists the first few names that stand for no key.
func (n *naming) unknown(names [][]byte) string {
	const most = 5
	var list []string
	for _, name := range names {
		if len(list) < most && len(name) > 0 && n.key(name) == 0 && !slices.Contains(list, quote(name)) {
			list = append(list, quote(name))
		}
	}
	if list == nil {
		return ""
	}
	return " (not recognised: " + strings.Join(list, ", ") + ")"
}
