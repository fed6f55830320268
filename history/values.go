package history

import (
	"strconv"

	"github.com/qproof/qproof/history/internal/jsontext"
)

// A Value stands for one JSON value in a table of Values. Values are dense,
// so they can index a slice, and equal exactly when they mean the same.
type Value int32

// Null stands for JSON's null in every table.
const Null Value = 0

// Values numbers JSON values by meaning: 1, 1.0 and 1e0 are one value, as are
// objects that differ in the order of their keys. Numbers are exact at any
// size. The zero Values is ready to use. Adding to it is not safe for
// concurrent use.
type Values struct {
	// For Value v, payload[v-1] is the integer itself, or if isText[v-1] a
	// position in texts.
	payload []int64
	isText  []bool
	texts   []string

	small  []Value // indexed by integer; most histories count up from 0
	large  map[int64]Value
	byText map[string]Value
}

// Len returns one more than the greatest Value in the table.
func (t *Values) Len() int { return len(t.payload) + 1 }

func (t *Values) has(v Value) bool { return uint(v) < uint(t.Len()) }

// Int returns the Value of n, adding it if it is new.
func (t *Values) Int(n int64) Value {
	if uint64(n) < uint64(len(t.small)) && t.small[n] != Null {
		return t.small[n]
	}
	if v, ok := t.large[n]; ok {
		return v
	}
	v := t.add(n, false)
	if n < 0 || n > 8*int64(t.Len())+1<<12 {
		if t.large == nil {
			t.large = map[int64]Value{}
		}
		t.large[n] = v
		return v
	}
	if grow := int(n) + 1 - len(t.small); grow > 0 {
		t.small = append(t.small, make([]Value, max(grow, len(t.small)))...)
	}
	t.small[n] = v
	return v
}

// String returns the Value of the JSON string s, adding it if it is new.
func (t *Values) String(s string) Value {
	return t.canonical(jsontext.AppendString(nil, s))
}

// JSON returns the Value that text spells, adding it if it is new.
func (t *Values) JSON(text []byte) (Value, error) {
	if v, ok := t.byText[string(text)]; ok {
		return v, nil
	}
	var buffer [64]byte
	text, err := jsontext.Canonical(buffer[:0], text)
	if err != nil {
		return Null, err
	}
	return t.canonical(text), nil
}

func (t *Values) canonical(text []byte) Value {
	if string(text) == "null" {
		return Null
	}
	if text[0] == '-' || '0' <= text[0] && text[0] <= '9' {
		if n, err := strconv.ParseInt(string(text), 10, 64); err == nil {
			return t.Int(n)
		}
	}
	if v, ok := t.byText[string(text)]; ok {
		return v
	}
	if t.byText == nil {
		t.byText = map[string]Value{}
	}
	v, s := t.add(int64(len(t.texts)), true), string(text)
	t.texts = append(t.texts, s)
	t.byText[s] = v
	return v
}

func (t *Values) add(payload int64, isText bool) Value {
	t.payload = append(t.payload, payload)
	t.isText = append(t.isText, isText)
	return Value(len(t.payload))
}

// Text returns v as JSON, in one spelling for each meaning. Control characters
// are escaped, so the text is safe to print on a terminal.
func (t *Values) Text(v Value) string {
	switch {
	case v == Null:
		return "null"
	case t.isText[v-1]:
		return t.texts[t.payload[v-1]]
	}
	return strconv.FormatInt(t.payload[v-1], 10)
}

// AsInt returns the integer that v stands for, if it is one that fits.
func (t *Values) AsInt(v Value) (n int64, ok bool) {
	if v == Null || t.isText[v-1] {
		return 0, false
	}
	return t.payload[v-1], true
}
