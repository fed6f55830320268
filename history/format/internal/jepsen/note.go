package jepsen

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/pages"
)

const (
	mostNotes      = 1_000_000
	mostNoteLength = 80 // in characters
)

// note keeps an event of the nemesis. It returns input.ErrSkip, as that is no client's.
func (r *run) note(e *event, line int32) error {
	if r.in.Skip.Has(bareName(e.fText)) || r.in.Skip.Has([]byte("note")) {
		return input.ErrSkip
	}
	if r.notes++; r.notes == mostNotes+1 {
		r.in.Warn(int(line), fmt.Errorf("the nemesis has more than %d events; the rest are not shown", mostNotes))
	}
	if r.notes <= mostNotes {
		if _, timed := e.reading(); timed { // it needs a position only to have a reading
			r.tick(e)
		}
		r.in.AddNote(r.h, history.Note{Text: r.noteText(e), Time: r.time, Line: line}, input.NoQueue)
	}
	return input.ErrSkip
}

// noteText returns the words of an event's :f and :value, such as "start kill n1". If
// its :f is :note, and its value a string, that is the text.
func (r *run) noteText(e *event) string {
	const enough = 16 * mostNoteLength
	if lex.IsKeyword(bareName(e.fText), "note") && len(e.value) <= enough {
		var text string
		if value, err := r.asJSON(e.value, e.isEDN); err == nil && value[0] == '"' && json.Unmarshal(value, &text) == nil {
			return text
		}
	}
	var words []string
	for word := range bytes.FieldsFuncSeq(slices.Concat(e.fText[:min(len(e.fText), enough)], []byte(" "), e.value[:min(len(e.value), enough)]), isPunctuation) {
		if word = bytes.Trim(word, ":#"); !isNil(word) {
			words = append(words, string(word))
		}
	}
	text := []rune(cmp.Or(strings.Join(words, " "), "nemesis"))
	if len(text) > mostNoteLength {
		return string(text[:mostNoteLength]) + "..."
	}
	return string(text)
}

func isPunctuation(r rune) bool { return strings.ContainsRune(" \t\r\n,\"()[]{}", r) }

// reading returns the :time of e, if it is an integer.
func (e *event) reading() (_ int64, ok bool) {
	t, end := lex.ScanInt(e.time, 0)
	return t, end > 0 && end == len(e.time)
}

// tick gives e the next position, and notes its reading. An event with none, or with one
// that is out of order, has that of the event before.
func (r *run) tick(e *event) {
	r.time++
	t, timed := e.reading()
	c := &r.h.Clock
	switch n := len(c.Readings); {
	case n == 0 && timed:
		c.Unit, c.Readings = cmp.Or(r.in.Unit, time.Nanosecond), slices.Repeat([]int64{t}, int(r.time)+1)
	case n > 0:
		if n == cap(c.Readings) {
			c.Readings = pages.Grow(c.Readings, r.in.LikelySize(n))
		}
		if !timed || t < c.Readings[n-1] {
			t = c.Readings[n-1]
		}
		c.Readings = append(c.Readings, t)
	}
}
