package table

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"slices"
	"unicode/utf8"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/clock"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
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
	certain bool  // in some time it cannot

	rounding error // of the first long time that may be rounded, or only shortened
	inFull   bool  // some long time has all its digits, so none is rounded

	spellings []uint32        // by value, a checksum of how an enqueue spelled it; 0 if none did
	blanks    []history.Index // for each word that may mean "empty", the first dequeue of it
}

func isNullCell(text []byte) bool {
	return len(text) == 0 || len(text) == 4 && bytes.EqualFold(text, []byte("null"))
}

// mayMeanEmpty reports whether some tool writes word for a missing value.
func mayMeanEmpty(word []byte) bool {
	return lex.IsKeyword(word, "empty", "nil", "<nil>", "none", "na", "n/a", "#n/a", "<na>", "nan", "undefined", "-", `\n`)
}

// shortened reports whether text, which spells d, is how R writes a round number,
// such as 1e+05. R keeps 15 digits, and uses an exponent only where that is shorter.
func shortened(d *clock.Decimal, text []byte) bool {
	_, unsigned := lex.CutSign(text)
	digits := 1 + d.Exponent
	return len(d.Whole) == 1 && len(unsigned) < digits && digits <= 15 && len(text) > 4 && lex.HasPrefix(text[len(text)-4:], "e+")
}

// manyDigits is how long a number must be for C's %g, which rounds it to six
// digits, to look like R's shortening: 1.71457e+11.
const manyDigits = 12

func surelyShortened(d *clock.Decimal, text []byte) bool {
	return shortened(d, text) && (1+d.Exponent < manyDigits || len(d.Fraction) == 0)
}

func isJSON(text []byte) bool {
	end, err := jsontext.Skip(text, 0)
	return err == nil && end == len(text)
}

// value reads a cell into a zero token: null, JSON, or else a string.
func (c *cellReader) value(t *record.Token, text []byte) error {
	if isNullCell(text) {
		return nil
	}
	guarded := len(text) > 1 && text[0] == guard && lex.MayBeJSON(text[1:]) && isJSON(text[1:])
	if guarded {
		text = bytes.TrimSpace(text[1:])
	}
	if n, end := lex.ScanInt(text, 0); end == len(text) {
		*t = record.Token{Kind: record.IntToken, Int: n}
		return nil
	}
	if !utf8.Valid(text) {
		return jsontext.ErrUTF8
	}
	*t = record.Token{Kind: record.WordToken, Text: text}
	var d clock.Decimal
	switch isNumber := d.Parse(text); {
	case guarded, !isNumber && lex.StartsJSON(text) && isJSON(text):
		t.Kind = record.JSONToken
	case !isNumber, d.Scientific && !bytes.ContainsAny(text, ".,") && !bytes.ContainsAny(text[1:], "+-"):
		// 12e45 is more likely a hexadecimal name than a number.
	case surelyShortened(&d, text):
		var m clock.Moment
		err := m.Set(&d)
		*t = record.Token{Kind: record.IntToken, Int: m.Whole}
		return err
	case d.Rounded():
		return clock.ErrRounded(text)
	case d.Mark == ',' && c.usual == ',':
		if number := bytes.Replace(text, []byte(","), []byte("."), 1); isJSON(number) {
			*t = record.Token{Kind: record.JSONToken, Text: number}
		}
	case isJSON(text):
		t.Kind = record.JSONToken
	}
	return nil
}

// isMissingTime knows what R, pandas and databases write for no time at all.
func isMissingTime(text []byte) bool {
	if lex.At(text, 0)-'0' < 10 {
		return false
	}
	return isNullCell(text) || lex.IsKeyword(text, "nat") || mayMeanEmpty(text) && text[0] != '#'
}

func (c *cellReader) checkTime(text []byte, line int) error {
	var d clock.Decimal
	switch {
	case !d.Parse(text):
		return nil
	case d.Rounded() && !shortened(&d, text):
		return clock.ErrRounded(text)
	case d.Rounded() && !surelyShortened(&d, text) && c.rounding == nil:
		c.rounding = input.AtLine(line, clock.ErrRounded(text))
	}
	switch c.inFull = c.inFull || len(d.Whole) >= manyDigits; {
	case d.Mark == 0:
		return nil
	case c.mark != 0 && c.mark != d.Mark:
		return fmt.Errorf("the time %s has %q where earlier times have %q; one of them may separate thousands", lex.Quote(text), d.Mark, c.mark)
	}
	c.mark = d.Mark
	if d.Mark == c.usual || d.Scientific || len(d.Fraction) != 3 || len(d.Whole) > 3 || len(d.Whole) == 0 || d.Whole[0] == '0' {
		c.certain = true
	} else if c.doubt == nil {
		c.doubt = input.AtLine(line, fmt.Errorf("in the time %s, %q may mark decimals or thousands; save times without a thousands separator, or with more decimal places", lex.Quote(text), d.Mark))
	}
	return nil
}

// note looks at the value of r, which is the last operation of h.
func (c *cellReader) note(r *record.Record, h *history.History) error {
	last := history.Index(len(h.Ops) - 1)
	v := h.Ops[last].Value
	for len(c.spellings) < h.Values.Len() {
		c.spellings = append(c.spellings, 0)
	}
	switch r.Kind {
	case history.Enq:
		return c.noteSpelling(&r.Value, h, v)
	case history.Deq:
		if r.Returned && r.Value.Kind == record.WordToken && mayMeanEmpty(r.Value.Text) &&
			!slices.ContainsFunc(c.blanks, func(i history.Index) bool { return h.Ops[i].Value == v }) {
			c.blanks = append(c.blanks, last)
		}
	case history.Ack, history.Nack:
	}
	return nil
}

// noteSpelling refuses a number v that is enqueued in two spellings: as names,
// such as producer.sequence, 1.1 and 1.10 would differ.
func (c *cellReader) noteSpelling(t *record.Token, h *history.History, v history.Value) error {
	spelling := uint32(1)
	if t.Kind == record.JSONToken && !lex.StartsJSON(t.Text) {
		spelling = crc32.ChecksumIEEE(t.Text) | 2
	}
	if c.spellings[v] != 0 && c.spellings[v] != spelling {
		return fmt.Errorf(`the number %s was enqueued before in another spelling; spell it one way, or write names as JSON strings, such as """1.10"""`, h.Values.Brief(v))
	}
	c.spellings[v] = spelling
	return nil
}

// finish reports what is still ambiguous at the end of the table.
func (c *cellReader) finish(h *history.History) error {
	if c.doubt != nil && !c.certain {
		return c.doubt
	}
	if c.rounding != nil && !c.inFull {
		return c.rounding
	}
	for _, i := range c.blanks {
		op := h.Ops[i]
		switch text := h.Values.Text(op.Value); {
		case slices.ContainsFunc(h.Ops, func(e history.Op) bool { return e.Kind == history.Enq && e.Value == op.Value }):
		case text == `"NA"`: // what R writes for no value
			readAsEmpty(h, op.Value)
		default:
			return input.AtLine(int(op.Line), fmt.Errorf(`%s is never enqueued, and may mean that the queue was empty; leave the cell empty for that, or write ""%s"" for the string`, text, text))
		}
	}
	return nil
}

// readAsEmpty has the dequeues of v find the queue empty instead.
func readAsEmpty(h *history.History, v history.Value) {
	for i := range h.Ops {
		if h.Ops[i].Value == v && h.Ops[i].Kind == history.Deq {
			h.Ops[i].Value = history.Null
		}
	}
}
