package jepsen

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/jepsen/edn"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

var errNoKey = errors.New("with --keyed, a dequeue or drain that finds its queue empty must name it, as in [key nil]")

// asJSON returns text as canonical JSON, valid until the next call. No text is null.
func (r *run) asJSON(text []byte, isEDN bool) (_ []byte, err error) {
	switch _, end := lex.ScanInt(text, 0); {
	case len(text) == 0:
		return []byte("null"), nil
	case end == len(text):
		return text, nil
	case isEDN:
		r.scratch, err = edn.ToJSON(r.scratch[:0], text)
	default:
		r.scratch, err = jsontext.Canonical(r.scratch[:0], text)
	}
	return r.scratch, err
}

func (r *run) intern(table *history.Values, text []byte, isEDN bool) (_ history.Value, err error) {
	if n, end := lex.ScanInt(text, 0); end == len(text) && end > 0 {
		return table.Int(n), nil
	}
	if isEDN {
		if text, err = r.asJSON(text, true); err != nil {
			return history.Null, err
		}
	}
	return input.InternJSON(table, text, &r.in.Budget)
}

// payload returns the event's value as JSON. If values have keys, it moves the
// key to call.
func (r *run) payload(e *event, call *clientCall) ([]byte, error) {
	text, err := r.asJSON(e.value, e.isEDN)
	if err != nil || !r.in.Keyed || string(text) == "null" {
		return text, err
	}
	key, value, ok := lex.CutPair(text)
	if !ok {
		return nil, fmt.Errorf("with --keyed, a value must have the form [key value], not %s", lex.Quote(e.value))
	}
	queue, err := r.intern(&r.in.Keys, key, false)
	if err != nil {
		return nil, err
	}
	if call.queue != input.NoQueue && call.queue != queue {
		return nil, fmt.Errorf("the value has the key %s, but the invoke has the key %s", r.in.Keys.Brief(queue), r.in.Keys.Brief(call.queue))
	}
	call.queue = queue
	return value, nil
}

// noteKey is payload for an event whose value may be anything, such as the
// reason for a failure. It returns nil unless the value has a fitting key.
func (r *run) noteKey(e *event, call *clientCall) []byte {
	if !r.in.Keyed {
		return nil
	}
	value, _ := r.payload(e, call)
	return value
}

func isNil(text []byte) bool {
	return len(text) == 0 || string(text) == "nil" || string(text) == "null"
}

// bareName strips a keyword or a string down to its name.
func bareName(text []byte) []byte {
	if len(text) >= 2 && text[0] == '"' {
		text = bytes.TrimSpace(text[1 : len(text)-1])
	}
	return bytes.TrimPrefix(text, []byte(":"))
}

// arrayOf returns the array that canonical JSON is, or that it holds as a set.
func arrayOf(text []byte) (array []byte, ok bool) {
	if rest, isSet := bytes.CutPrefix(text, []byte(edn.SetPrefix)); isSet {
		text = rest
	}
	return text, lex.At(text, 0) == '['
}

// A pairCensus looks for the signs of jepsen.independent among enqueued values.
type pairCensus struct {
	keys   history.Values
	pairs  int
	others bool
}

func (c *pairCensus) count(value []byte) {
	if c.others {
		return
	}
	key, _, ok := lex.CutPair(value)
	if ok {
		_, err := c.keys.JSON(key)
		ok = err == nil
	}
	c.pairs, c.others = c.pairs+1, !ok
}

func (c *pairCensus) suggestKeys() bool {
	return !c.others && c.pairs > 1 && 2*(c.keys.Len()-1) <= c.pairs
}
