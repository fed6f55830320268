package clock

import (
	"bytes"

	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// zoneHours gives the offsets of the abbreviations that have only one in common
// use. CST, IST and BST, among others, each stand for several zones.
var zoneHours = map[string]int64{
	"z": 0, "utc": 0, "ut": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3,
	"sgt": 8, "hkt": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
	"edt": -4, "est": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8,
}

// applyZone sets the base of a date, and moves it to UTC if its zone says how.
func (m *Moment) applyZone(zone []byte) error {
	if len(zone) == 0 {
		m.Base = localTime
		return nil
	}
	m.Base = zonedTime
	// A name after an offset adds nothing: Java's [Europe/Paris], or Go's CEST.
	offset, name := lex.CutWord(zone)
	name = bytes.TrimSpace(name)
	if start := bytes.IndexByte(zone, '['); start > 0 && zone[len(zone)-1] == ']' {
		zone = zone[:start]
	} else if len(name) > 0 && (isSign(offset[0]) && namedZone(name) != 0 || bytes.HasPrefix(offset, name)) {
		zone = offset
	}
	if len(zone) > 3 && isSign(zone[3]) && (lex.IsKeyword(zone[:3], "gmt", "utc")) {
		zone = zone[3:]
	}
	if isSign(zone[0]) {
		return m.applyOffset(zone)
	}
	var buffer lex.FoldBuffer
	if hours, known := zoneHours[string(buffer.Fold(zone))]; known {
		m.Whole -= 3600 * hours
	} else if m.Base = namedZone(zone); m.Base == 0 {
		return errNotTime
	}
	return nil
}

func isSign(c byte) bool { return c == '+' || c == '-' }

// applyOffset reads +07, +0700 or +07:00.
func (m *Moment) applyOffset(zone []byte) error {
	negative, digits := lex.CutSign(zone)
	if len(digits) < 2 {
		return errNotTime
	}
	hours, minutes := natural(digits[:2]), 0
	if rest := bytes.TrimPrefix(digits[2:], []byte(":")); len(rest) == 2 {
		minutes = natural(rest)
	} else if len(digits) > 2 {
		return errNotTime
	}
	if hours < 0 || hours > 24 || minutes < 0 || minutes > 60 {
		return errNotTime
	}
	if seconds := int64(3600*hours + 60*minutes); negative {
		m.Whole += seconds
	} else {
		m.Whole -= seconds
	}
	return nil
}

const letterBits = 5

// namedZone returns the base of the dates in a zone that is known only by its
// abbreviation, or 0 if name is none. The base is the letters, packed.
func namedZone(name []byte) (base Base) {
	if len(name) < 3 || len(name) > 6 {
		return 0
	}
	for _, c := range name {
		if !lex.IsLetter(rune(c)) {
			return 0
		}
		base = base<<letterBits | Base(c%(1<<letterBits))
	}
	return base
}

// zoneName undoes namedZone.
func (s Base) zoneName() (name string) {
	for ; s > 0; s >>= letterBits {
		name = string(rune('A'-1+s%(1<<letterBits))) + name
	}
	return name
}
