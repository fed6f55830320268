package history

import (
	"hash/maphash"
	"sort"
	"strconv"

	"github.com/qproof/qproof/history/internal/jsontext"
	"github.com/qproof/qproof/history/internal/pages"
)

// A Value stands for one JSON value in a table of Values. Values are dense,
// so they can index a slice, and equal exactly when they mean the same.
type Value int32

// Null stands for JSON's null in every table.
const Null Value = 0

// Values numbers JSON values by meaning: 1, 1.0 and 1e0 are one value, as are
// objects that differ in the order of their keys. Numbers are exact at any
// size. The zero Values is ready to use. Int, String and JSON change it, and
// so are not safe for concurrent use.
type Values struct {
	// For Value v, payload[v-1] is the integer itself, or if isText[v-1] a
	// position in ends. No value holds a pointer, so a million of them cost
	// the collector nothing.
	payload []int64
	isText  []bool
	ends    []int // where each text ends, counted over all sheets

	// Texts are canonical JSON, one after another. They fill one sheet at a time,
	// since doubling a single array would take four times their size.
	sheet  sheet
	sheets []sheet // the full ones

	small []Value // indexed by integer; most histories count up from 0

	// The other values are in a hash table with linear probing. A map would
	// allocate each key on its own.
	slots  []slot // the length is 0 or a power of two
	hashed int    // how many slots are in use

	// If any integer is in a slot, all those are in this range.
	hashedInts      bool
	least, greatest int64
}

type sheet struct {
	start int // the bytes on earlier sheets
	texts []byte
}

const sheetSize = 16 << 20

type slot struct {
	hash  uint32
	value Value // Null if the slot is free
}

var hashSeed = maphash.MakeSeed()

// Len returns one more than the greatest Value in the table.
func (t *Values) Len() int { return len(t.payload) + 1 }

// Size returns how many bytes of text the table holds. Integers that fit 64 bits
// take none.
func (t *Values) Size() int { return t.sheet.start + len(t.sheet.texts) }

func (t *Values) has(v Value) bool { return uint(v) < uint(t.Len()) }

// Int returns the Value of n, adding it if it is new.
func (t *Values) Int(n int64) Value {
	if uint64(n) < uint64(len(t.small)) && t.small[n] != Null {
		return t.small[n]
	}
	isSmall := 0 <= n && n <= 8*int64(t.Len())+64
	// What counts as small grows with the table, so n may have been hashed.
	if !isSmall || t.hashedInts && t.least <= n && n <= t.greatest {
		s := t.find(maphash.Comparable(hashSeed, n), func(v Value) bool { return !t.isText[v-1] && t.payload[v-1] == n })
		if s.value == Null && !isSmall {
			s.value = t.add(n, false)
			t.hashed++
			if !t.hashedInts {
				t.hashedInts, t.least, t.greatest = true, n, n
			}
			t.least, t.greatest = min(t.least, n), max(t.greatest, n)
		}
		if s.value != Null {
			return s.value
		}
	}
	if grow := int(n) + 1 - len(t.small); grow > 0 {
		size := len(t.small) + max(grow, len(t.small))
		t.small = pages.Grow(t.small, size)[:size]
	}
	t.small[n] = t.add(n, false)
	return t.small[n]
}

// String returns the Value of the JSON string s, adding it if it is new.
func (t *Values) String(s string) Value {
	return t.canonical(jsontext.AppendString(t.scratch(len(s)+len(`""`)), s))
}

// JSON returns the Value that text spells, adding it if it is new.
func (t *Values) JSON(text []byte) (Value, error) {
	text, err := jsontext.Canonical(t.scratch(len(text)), text)
	if err != nil {
		return Null, err
	}
	return t.canonical(text), nil
}

// scratch lends the room after the last text, where a new one would go anyway.
func (t *Values) scratch(size int) []byte {
	s := &t.sheet
	if len(s.texts)+size > cap(s.texts) && len(s.texts) > sheetSize/2 {
		t.sheets = append(t.sheets, *s)
		*s = sheet{t.Size(), pages.Grow([]byte(nil), max(sheetSize, size))}
	}
	s.texts = reserve(s.texts, size)
	return s.texts[len(s.texts):]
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
	s := t.find(maphash.Bytes(hashSeed, text), func(v Value) bool { return t.isText[v-1] && string(t.text(v)) == string(text) })
	if s.value == Null {
		s.value = t.add(int64(len(t.ends)), true)
		t.hashed++
		t.scratch(len(text))
		t.sheet.texts = append(t.sheet.texts, text...)
		t.ends = append(reserve(t.ends, 1), t.Size())
	}
	return s.value
}

// find returns the slot of the value that matches, or else a free one for it.
func (t *Values) find(hash uint64, matches func(Value) bool) *slot {
	if t.hashed >= len(t.slots)/4*3 {
		t.rehash()
	}
	for i := uint32(hash); ; i++ {
		s := &t.slots[i&uint32(len(t.slots)-1)]
		if s.value == Null {
			s.hash = uint32(hash)
			return s
		}
		if s.hash == uint32(hash) && matches(s.value) {
			return s
		}
	}
}

func (t *Values) rehash() {
	old := t.slots
	t.slots = make([]slot, max(16, 2*len(old)))
	for _, s := range old {
		if s.value != Null {
			*t.find(uint64(s.hash), func(Value) bool { return false }) = s
		}
	}
}

func (t *Values) add(payload int64, isText bool) Value {
	t.payload = append(reserve(t.payload, 1), payload)
	t.isText = append(reserve(t.isText, 1), isText)
	return Value(len(t.payload))
}

// reserve makes room for n more elements by doubling. The smaller steps of
// append leave four times a large slice's size behind as garbage.
func reserve[E any](s []E, n int) []E {
	if len(s)+n <= cap(s) {
		return s
	}
	return pages.Grow(s, 2*len(s)+n)
}

func (t *Values) text(v Value) []byte {
	i := t.payload[v-1]
	start, s := 0, &t.sheet
	if i > 0 {
		start = t.ends[i-1]
	}
	if start < s.start {
		s = &t.sheets[sort.Search(len(t.sheets), func(n int) bool { return t.sheets[n].start > start })-1]
	}
	return s.texts[start-s.start : t.ends[i]-s.start]
}

// Text returns v as JSON, in one spelling for each meaning. Control characters
// are escaped, so the text is safe to print on a terminal.
func (t *Values) Text(v Value) string {
	switch {
	case v == Null:
		return "null"
	case t.isText[v-1]:
		return string(t.text(v))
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
