package table

import (
	"bytes"
	"fmt"

	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// A row is the cells of one row of a table, without their quotes.
//
// encoding/csv would allocate for each row, has no limit on a row's size, and
// refuses spaces round a quoted cell. A test holds the two equal otherwise.
type row struct {
	separator byte
	text      []byte
	ends      []int32 // where in text each cell ends
	open      bool    // the last line ended inside quotes
}

// maxColumns is four times what a spreadsheet has.
const maxColumns = 1 << 16

// cell returns cell i without the white space round it.
func (r *row) cell(i int) []byte {
	if i == 0 {
		return lex.Trim(r.text[:r.ends[0]])
	}
	return bytes.TrimSpace(r.text[r.ends[i-1]:r.ends[i]])
}

// blankFrom reports whether the cells from i on are all empty.
func (r *row) blankFrom(i int) bool {
	for ; i < len(r.ends); i++ {
		if len(r.cell(i)) > 0 {
			return false
		}
	}
	return true
}

// scan reads a line, which starts a new row unless the last one is open.
func (r *row) scan(line []byte) error {
	line = bytes.TrimSuffix(bytes.TrimSuffix(line, []byte("\n")), []byte("\r"))
	if r.open {
		r.text = append(r.text, '\n')
	} else {
		r.text, r.ends, line = r.text[:0], r.ends[:0], bytes.TrimPrefix(line, []byte("\ufeff"))
	}
	for len(r.ends) < maxColumns {
		if !r.open {
			if line = r.skipSpace(line); lex.At(line, 0) == '"' {
				r.open, line = true, line[1:]
			}
		}
		if !r.open {
			line = r.scanPlain(line)
		} else if line = r.skipSpace(r.scanQuoted(line)); r.open {
			return nil
		}
		r.ends = append(r.ends, int32(len(r.text)))
		if len(line) == 0 {
			return nil
		}
		if line[0] != r.separator {
			return fmt.Errorf("found %s after a quoted cell; write a quote inside a cell twice", lex.Quote(line))
		}
		line = line[1:]
	}
	return fmt.Errorf("the row has more than %d cells", maxColumns)
}

func (r *row) skipSpace(line []byte) []byte {
	for len(line) > 0 && line[0] != r.separator && (line[0] == ' ' || line[0] == '\t' || line[0] == '\r') {
		line = line[1:]
	}
	return line
}

func (r *row) scanPlain(line []byte) (rest []byte) {
	end := 0
	for end < len(line) && line[end] != r.separator {
		end++
	}
	r.text = append(r.text, line[:end]...)
	return line[end:]
}

// scanQuoted reads up to the closing quote, or else all of line.
func (r *row) scanQuoted(line []byte) (rest []byte) {
	for {
		text, rest, found := bytes.Cut(line, []byte(`"`))
		r.text = append(r.text, text...)
		if lex.At(rest, 0) != '"' {
			r.open = !found
			return rest
		}
		r.text, line = append(r.text, '"'), rest[1:]
	}
}
