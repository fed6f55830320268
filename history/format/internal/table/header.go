package table

import (
	"bytes"
	"fmt"
	"math/bits"

	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/clock"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// columnName returns the name in a cell of a header, which may be a comment.
func columnName(cell []byte) []byte { return bytes.TrimLeft(cell, "# ") }

// namesOwnFields accepts two known names, so that a header that lacks a column is
// told so. It returns how many there are.
func namesOwnFields(r *row) int {
	var fields record.Field
	for i := range r.ends {
		fields |= record.OwnField(columnName(r.cell(i)))
	}
	if fields&(record.OpField|record.CallField) == 0 {
		return 0
	}
	return bits.OnesCount8(uint8(fields))
}

// namesOtherFields asks for more, since a title could have some of the other names.
func namesOtherFields(r *row) int {
	var fields record.Field
	for i := range r.ends {
		if cell := r.cell(i); lex.At(cell, 0)-'0' >= 10 {
			fields |= record.ParseLabel(cell).Meaning()
		}
	}
	if n := bits.OnesCount8(uint8(fields)); n >= len(record.RequiredNames)-1 {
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
	if separator, above = findRow(head, namesOwnFields); separator == 0 {
		return findRow(head, namesOtherFields)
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
		if text := bytes.Trim(line, "\ufeff\"\r\n"); len(text) > 4 && lex.IsKeyword(text[:4], "sep=") {
			declared = text[4:5]
		}
		above++
	}
	return 0, 0
}

// IsCSV looks for a header with any separator but a tab.
func IsCSV(head []byte) bool {
	separator, _ := findHeader(head)
	return separator != 0 && separator != '\t'
}

// IsTSV looks for a header with tabs.
func IsTSV(head []byte) bool {
	separator, _ := findHeader(head)
	return separator == '\t'
}

// repeatsHeader reports whether the row is the header again, as in files that
// were joined.
func (t *reader) repeatsHeader() bool {
	for i, k := range t.columns[:t.width] {
		if i >= len(t.row.ends) || t.Naming.Field(columnName(t.row.cell(i))) != k {
			return false
		}
	}
	return true
}

func (t *reader) readHeader() (err error) {
	names := make([][]byte, len(t.row.ends))
	for i := range names {
		names[i] = columnName(t.row.cell(i))
	}
	if t.Naming, err = record.NewNaming(names); err != nil {
		return err
	}
	var present record.Field
	for i, name := range names {
		k := t.Naming.Field(name)
		if present&k != 0 {
			return fmt.Errorf("the header has the column %s twice", lex.Quote(t.row.cell(i)))
		}
		if t.columns, present = append(t.columns, k), present|k; k != 0 {
			t.width = i + 1
		}
		if record.NamesValues(name) && t.listColumn == noColumn {
			t.listColumn = i
		}
		if k == 0 && len(name) <= record.MaxLabel && record.SuggestsReturn(name) {
			t.spares = append(t.spares, spareColumn{i, bytes.Clone(name)})
		}
		if len(t.row.cell(i)) > 0 {
			t.named = i + 1
		}
	}
	if t.hasValueColumn = present&record.ValueField != 0; !t.hasValueColumn && t.listColumn != noColumn {
		present, t.width = present|record.ValueField, max(t.width, t.listColumn+1)
	}
	// Without its returns, every operation would be pending and every table pass.
	for _, name := range record.RequiredNames {
		if present&record.OwnField([]byte(name)) == 0 {
			return fmt.Errorf("the header has no %q column; it needs op, value, call and return%s", name, t.Naming.Unknown(names))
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

func (t *reader) noteSpares(r *record.Record) error {
	for _, c := range t.spares {
		if c.position >= len(t.row.ends) {
			break
		}
		var m clock.Moment
		switch cell := bytes.TrimPrefix(t.row.cell(c.position), []byte{guard}); {
		case isMissingTime(cell):
		case r.Returned:
			t.Extras.BesideReturn(c.name)
		case m.Parse(cell, "", 0) == nil:
			if err := t.Extras.Suspect(r, c.name, &m, int32(t.start), !lex.IsKeyword(t.cell(record.ReturnField), "null")); err != nil {
				return err
			}
		}
	}
	return nil
}
