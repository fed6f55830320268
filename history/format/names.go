package format

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A key is a key of the native format, or a set of them. Unknown keys are 0.
type key uint8

const (
	processKey key = 1 << iota
	opKey
	valueKey
	callKey
	returnKey
	queueKey
)

var keyByName = map[string]key{"process": processKey, "op": opKey, "value": valueKey, "call": callKey, "return": returnKey, "queue": queueKey}

// requiredNames is in the order in which errors list them.
var requiredNames = []string{"op", "value", "call", "return"}

// otherNames lists what a file may call a key that it lacks.
var otherNames = map[key][]string{
	opKey:     strings.Fields("op operation method action kind type optype opname"),
	valueKey:  strings.Fields("value val item element elem payload"),
	callKey:   strings.Fields("call called start started begin began invoke invoked invocation inv request enter"),
	returnKey: strings.Fields("return returned ret end ended finish finished stop stopped complete completed completion done response responded resp exit"),
}

// A unit is a unit of time. The zero unit is unknown.
type unit uint8

const (
	seconds unit = 1 + iota
	milliseconds
	microseconds
	nanoseconds
)

var unitNames = [...][]string{
	seconds:      strings.Fields("s sec secs second seconds"),
	milliseconds: strings.Fields("ms msec msecs milli millis millisecond milliseconds"),
	microseconds: strings.Fields("us \u00b5s \u03bcs usec usecs micro micros microsecond microseconds"),
	nanoseconds:  strings.Fields("ns nsec nsecs nano nanos nanosecond nanoseconds"),
}

// A label is the name of a key or a column, taken apart: "endTime (ms)" has the
// stem "end" and a unit.
type label struct {
	stem  string
	unit  unit
	timed bool // it has a unit, or a word such as "time"
}

const maxLabel = 64

var timeWords = strings.Fields("time timestamp ts t at in date unix epoch utc clock tick ticks cycles tsc")

func parseLabel(name []byte) (l label) {
	if len(name) > maxLabel {
		return l
	}
	for _, word := range unglue(words(name)) {
		switch u := slices.IndexFunc(unitNames[:], func(names []string) bool { return slices.Contains(names, word) }); {
		case u > 0:
			l.unit, l.timed = unit(u), true
		case slices.Contains(timeWords, word):
			l.timed = true
		default:
			stem, timed := strings.CutSuffix(word, "time")
			l.stem, l.timed = l.stem+stem, l.timed || timed
		}
	}
	return l
}

// unglue splits the name of a time that is written as one word: "tstart", "endns".
func unglue(name []string) []string {
	if len(name) != 1 {
		return name
	}
	isTime := func(word string) bool {
		return slices.Contains(otherNames[callKey], word) || slices.Contains(otherNames[returnKey], word)
	}
	if rest, found := strings.CutPrefix(name[0], "t"); found && isTime(rest) {
		return []string{"t", rest}
	}
	for _, suffix := range [...]string{"ms", "us", "ns", "ts"} {
		if rest, found := strings.CutSuffix(name[0], suffix); found && isTime(rest) {
			return []string{rest, suffix}
		}
	}
	return name
}

// words splits a name at punctuation and at the humps of camelCase, and puts it in
// lower case.
func words(name []byte) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range string(name) {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			r = ' '
		} else if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.Fields(spaced.String())
}

// meaning returns the key that l is another name for, or 0.
func (l label) meaning() key {
	for k, names := range otherNames {
		if slices.Contains(names, l.stem) && (!l.timed || k == callKey || k == returnKey) {
			return k
		}
	}
	return 0
}

// resembles reports whether a slip or two of the fingers would make word of name.
// A slip adds, drops or changes a letter, or swaps two.
func resembles(word, name string, slips int) bool {
	for len(word) > 0 && len(name) > 0 && word[0] == name[0] {
		word, name = word[1:], name[1:]
	}
	if len(word) == 0 || len(name) == 0 {
		return len(word)+len(name) <= slips
	}
	if slips--; slips < 0 {
		return false
	}
	swapped := len(word) > 1 && len(name) > 1 && word[0] == name[1] && word[1] == name[0]
	return swapped && resembles(word[2:], name[2:], slips) ||
		resembles(word[1:], name[1:], slips) || resembles(word[1:], name, slips) || resembles(word, name[1:], slips)
}

// A naming says what the other names in one file stand for. The zero naming has none.
type naming struct {
	keys   map[string]key
	scales scales

	strayQueue   string // a name such as "queue_id"
	unsureReturn string // the stand-in for "return", if it may hold something else, or another unit
}

// newNaming finds stand-ins among names for the required keys that are not among
// them. Where a key has its own name, any other is just an extra.
func newNaming(names [][]byte) (n naming, err error) {
	var present key
	for _, name := range names {
		present |= ownKey(name)
	}
	spelling, units := map[key][]byte{}, map[key]unit{}
	for _, name := range names {
		l := parseLabel(name)
		switch k := l.meaning(); {
		case k == 0 || ownKey(name) != 0 || bytes.Equal(spelling[k], name):
		case k == returnKey && present&(callKey|returnKey) == returnKey:
			// Beside "start" and "end", "return" may well hold a result.
			return n, errTwoNames([]byte("return"), name, k)
		case present&k != 0:
		case spelling[k] != nil:
			return n, errTwoNames(spelling[k], name, k)
		default:
			spelling[k], units[k] = name, l.unit
		}
	}
	n.noteDoubts(names, spelling[returnKey], units[callKey])
	n.keys = map[string]key{}
	for k, name := range spelling {
		n.keys[string(name)] = k
	}
	if call, ret := int(units[callKey]), int(units[returnKey]); call != 0 && ret != 0 {
		n.scales = scales{call: 3 * max(ret-call, 0), ret: 3 * max(call-ret, 0)}
	}
	return n, nil
}

func errTwoNames(a, b []byte, k key) error {
	return fmt.Errorf("both %s and %s may stand for %q; keep one, under that name", quote(a), quote(b), otherNames[k][0])
}

// ownKey returns the key that has this very name, in any letter case.
func ownKey(name []byte) key {
	var buffer foldBuffer
	return keyByName[string(buffer.fold(name))]
}

func (n *naming) key(name []byte) key {
	if k := ownKey(name); k != 0 {
		return k
	}
	return n.keys[string(name)]
}
