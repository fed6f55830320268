package format

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"unicode/utf8"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// guard, before a number or a boolean, keeps a spreadsheet from changing it.
const guard = '\''

// usualMarks gives the decimal mark that a separator implies. Spreadsheets write
// tabs whichever mark they use.
var usualMarks = map[byte]byte{',': '.', '|': '.', ';': ','}

// A cellReader turns cells into values and times. Some cells are ambiguous only
// in the light of others, so it remembers what it has seen.
type cellReader struct {
	usual byte // the decimal mark that goes with the separator, or 0

	mark    byte  // the decimal mark of the times so far
	doubt   error // of the first time in which it may separate thousands
	settled bool  // in some time it cannot

	rounding error // of the first long time that may be rounded, or only shortened
	inFull   bool  // some long time has all its digits, so none is rounded

	spellings []uint32        // by value, a checksum of how an enqueue spelled it; 0 if none did
	blanks    []history.Index // for each word that may mean "empty", the first dequeue of it
}

func isNullCell(text []byte) bool { return len(text) == 0 || len(text) == 4 && isKeyword(text, "null") }

// mayMeanEmpty reports whether some tool writes word for a missing value.
func mayMeanEmpty(word []byte) bool {
	var buffer foldBuffer
	switch string(buffer.fold(word)) {
	case "empty", "nil", "<nil>", "none", "na", "n/a", "#n/a", "<na>", "nan", "undefined", "-", `\n`:
		return true
	}
	return false
}

// rounded reports whether d may have lost digits before its decimal point to an
// exponent, as in 1.7E+18.
func (d *decimal) rounded() bool { return d.exponent > len(d.fraction) }

// shortened reports whether text, which spells d, is how R writes a round number,
// such as 1e+05. R keeps 15 digits, and uses an exponent only where that is shorter.
func shortened(d *decimal, text []byte) bool {
	_, unsigned := cutSign(text)
	digits := 1 + d.exponent
	return len(d.whole) == 1 && len(unsigned) < digits && digits <= 15 && len(text) > 4 && hasPrefix(text[len(text)-4:], "e+")
}

// manyDigits is how long a number must be for C's %g, which rounds it to six
// digits, to look like R's shortening: 1.71457e+11.
const manyDigits = 12

func surelyShortened(d *decimal, text []byte) bool {
	return shortened(d, text) && (1+d.exponent < manyDigits || len(d.fraction) == 0)
}

func errRounded(text []byte) error {
	return fmt.Errorf("the number %s looks rounded, as by a spreadsheet; save it with all its digits, or as text", quote(text))
}

func isJSON(text []byte) bool {
	end, err := jsontext.Skip(text, 0)
	return err == nil && end == len(text)
}

// value reads a cell into a zero token: null, JSON, or else a string.
func (c *cellReader) value(t *token, text []byte) error {
	if isNullCell(text) {
		return nil
	}
	guarded := len(text) > 1 && text[0] == guard && mayBeJSON(text[1:]) && isJSON(text[1:])
	if guarded {
		text = bytes.TrimSpace(text[1:])
	}
	if n, end := scanInt(text, 0); end == len(text) {
		*t = token{kind: intToken, n: n}
		return nil
	}
	if !utf8.Valid(text) {
		return errors.New("the text is not valid UTF-8; save the file as UTF-8")
	}
	*t = token{kind: wordToken, text: text}
	var d decimal
	switch isNumber := d.parse(text); {
	case guarded, !isNumber && startsJSON(text) && isJSON(text):
		t.kind = jsonToken
	case !isNumber, d.scientific && !bytes.ContainsAny(text, ".,") && !bytes.ContainsAny(text[1:], "+-"):
		// 12e45 is more likely a hexadecimal name than a number.
	case surelyShortened(&d, text):
		var m moment
		err := m.set(&d)
		*t = token{kind: intToken, n: m.whole}
		return err
	case d.rounded():
		return errRounded(text)
	case d.mark == ',' && c.usual == ',':
		if number := bytes.Replace(text, []byte(","), []byte("."), 1); isJSON(number) {
			*t = token{kind: jsonToken, text: number}
		}
	case isJSON(text):
		t.kind = jsonToken
	}
	return nil
}

func startsJSON(text []byte) bool {
	return text[0] == '"' || text[0] == '[' || text[0] == '{' || string(text) == "true" || string(text) == "false"
}

// isMissingTime knows what R, pandas and databases write for no time at all.
func isMissingTime(text []byte) bool {
	if at(text, 0)-'0' < 10 {
		return false
	}
	return isNullCell(text) || isKeyword(text, "nat") || mayMeanEmpty(text) && text[0] != '#'
}

func (c *cellReader) checkTime(text []byte, line int) error {
	var d decimal
	switch {
	case !d.parse(text):
		return nil
	case d.rounded() && !shortened(&d, text):
		return errRounded(text)
	case d.rounded() && !surelyShortened(&d, text) && c.rounding == nil:
		c.rounding = atLine(line, errRounded(text))
	}
	switch c.inFull = c.inFull || len(d.whole) >= manyDigits; {
	case d.mark == 0:
		return nil
	case c.mark != 0 && c.mark != d.mark:
		return fmt.Errorf("the time %s has %q where earlier times have %q; one of them may separate thousands", quote(text), d.mark, c.mark)
	}
	c.mark = d.mark
	if d.mark == c.usual || d.scientific || len(d.fraction) != 3 || len(d.whole) > 3 || len(d.whole) == 0 || d.whole[0] == '0' {
		c.settled = true
	} else if c.doubt == nil {
		c.doubt = atLine(line, fmt.Errorf("in the time %s, %q may mark decimals or thousands; save times without a thousands separator, or with more decimal places", quote(text), d.mark))
	}
	return nil
}

// note looks at the value of r, which is the last operation of h.
func (c *cellReader) note(r *record, h *history.History) error {
	last := history.Index(len(h.Ops) - 1)
	v := h.Ops[last].Value
	for len(c.spellings) < h.Values.Len() {
		c.spellings = append(c.spellings, 0)
	}
	switch r.kind {
	case history.Enq:
		return c.noteSpelling(&r.value, h, v)
	case history.Deq:
		if r.returned && r.value.kind == wordToken && mayMeanEmpty(r.value.text) &&
			!slices.ContainsFunc(c.blanks, func(i history.Index) bool { return h.Ops[i].Value == v }) {
			c.blanks = append(c.blanks, last)
		}
	}
	return nil
}

// noteSpelling refuses a number v that is enqueued in two spellings: as names,
// such as producer.sequence, 1.1 and 1.10 would differ.
func (c *cellReader) noteSpelling(t *token, h *history.History, v history.Value) error {
	spelling := uint32(1)
	if t.kind == jsonToken && !startsJSON(t.text) {
		spelling = crc32.ChecksumIEEE(t.text) | 2
	}
	if c.spellings[v] != 0 && c.spellings[v] != spelling {
		return fmt.Errorf(`the number %s was enqueued before in another spelling; spell it one way, or write names as JSON strings, such as """1.10"""`, h.Values.Brief(v))
	}
	c.spellings[v] = spelling
	return nil
}

// finish reports what is still ambiguous at the end of the table.
func (c *cellReader) finish(h *history.History) error {
	if c.doubt != nil && !c.settled {
		return c.doubt
	}
	if c.rounding != nil && !c.inFull {
		return c.rounding
	}
	for _, i := range c.blanks {
		op := h.Ops[i]
		switch text := h.Values.Text(op.Value); {
		case c.spellings[op.Value] != 0:
		case text == `"NA"`: // what R writes for no value
			readAsEmpty(h, op.Value)
		default:
			return atLine(int(op.Line), fmt.Errorf(`%s is never enqueued, and may mean that the queue was empty; leave the cell empty for that, or write ""%s"" for the string`, text, text))
		}
	}
	return nil
}

// readAsEmpty has the dequeues of v find the queue empty instead.
func readAsEmpty(h *history.History, v history.Value) {
	for i := range h.Ops {
		if h.Ops[i].Value == v {
			h.Ops[i].Value = history.Null
		}
	}
}
