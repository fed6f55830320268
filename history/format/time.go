package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"
)

// A moment is a time as a file gives it, exactly. For a date, whole is the
// seconds since 1970.
type moment struct {
	whole int64
	fine
	sort timeSort
}

// A fine is the part of a moment that an int64 has no room for.
type fine struct {
	fraction [2]int64 // limbDigits decimal places each, with the sign of the number
	huge     bool     // the number is 2^63 more than whole
}

const limbDigits = 18

// A timeSort is a set of times that can be compared with each other.
type timeSort uint8

const (
	numberTime timeSort = iota
	zonedTime
	localTime
)

func (s timeSort) String() string {
	return [...]string{"a number", "a date with a time zone", "a date without a time zone"}[s]
}

func (m moment) compare(n moment) int {
	switch {
	case m.huge && !n.huge:
		return 1
	case n.huge && !m.huge:
		return -1
	}
	return cmp.Or(cmp.Compare(m.whole, n.whole), cmp.Compare(m.fraction[0], n.fraction[0]), cmp.Compare(m.fraction[1], n.fraction[1]))
}

// An interval is when an operation ran.
type interval struct {
	call, ret moment
	returned  bool
}

// backwards reports whether the operation returns before its call.
func (v *interval) backwards() bool {
	if !v.returned || v.call.whole < v.ret.whole && !v.call.huge {
		return false
	}
	return v.call.sort == v.ret.sort && v.call.compare(v.ret) > 0 // for two sorts, the clock has a better message
}

// parseTimes reads both times of an operation that returned. If the return ends
// its line, one that is too early and too short may have lost its last digits.
func (v *interval) parseTimes(call, ret []byte, endsLine bool) error {
	if err := v.call.parse(call, "call"); err != nil {
		return err
	}
	v.returned = true
	err := v.ret.parse(ret, "return")
	if err == nil && v.backwards() {
		err = errBackwards(call, ret)
	}
	if err != nil && endsLine && len(ret) < len(call) && ret[0]-'0' < 10 {
		return incomplete{err}
	}
	return err
}

func errComma(text []byte) error {
	return fmt.Errorf("in the time %s, ',' may mark decimals or thousands", quote(text))
}

func errBackwards(call, ret []byte) error {
	return fmt.Errorf("the operation returns at %.60s, before its call at %.60s", ret, call)
}

var (
	errNotTime   = errors.New("is neither a number nor an RFC 3339 time such as 2024-05-01T12:00:00.25Z")
	errTimeRange = fmt.Errorf("does not fit 64 bits and %d decimal places", 2*limbDigits)
)

// parse reads a decimal number or a date into a zero moment. A comma counts as
// a decimal point: a caller for whom it may be something else must check first.
func (m *moment) parse(text []byte, name string) (err error) {
	if n, end := scanInt(text, 0); end == len(text) && end > 0 {
		m.whole = n
		return nil
	}
	if isDate(text) {
		err = m.parseDate(text)
	} else {
		err = m.parseNumber(text)
	}
	if err != nil {
		return fmt.Errorf("the %s time %s %w", name, quote(text), err)
	}
	return nil
}

func isDate(text []byte) bool { return at(text, 4) == '-' && at(text, 7) == '-' }

// A decimal is the parts of a number's spelling.
type decimal struct {
	whole, fraction []byte
	exponent        int
	mark            byte // '.' or ',', or 0 if there is none
	negative        bool
	scientific      bool
}

func cutDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && text[n]-'0' < 10 {
		n++
	}
	return text[:n], text[n:]
}

func cutSign(text []byte) (negative bool, rest []byte) {
	if c := at(text, 0); c == '-' || c == '+' {
		return c == '-', text[1:]
	}
	return false, text
}

// parse reports whether all of text is a number.
func (d *decimal) parse(text []byte) bool {
	d.negative, text = cutSign(text)
	d.whole, text = cutDigits(text)
	if c := at(text, 0); c == '.' || c == ',' {
		d.mark = c
		d.fraction, text = cutDigits(text[1:])
	}
	if c := at(text, 0); c == 'e' || c == 'E' {
		negative, rest := cutSign(text[1:])
		var digits []byte
		if digits, text = cutDigits(rest); len(digits) == 0 {
			return false
		}
		for _, c := range digits {
			d.exponent = min(10*d.exponent+int(c-'0'), 2*maxLineSize) // more than any digits can make up for
		}
		if d.scientific = true; negative {
			d.exponent = -d.exponent
		}
	}
	return len(text) == 0 && len(d.whole)+len(d.fraction) > 0
}

var powersOfTen = func() (p [20]uint64) {
	p[0] = 1
	for i := 1; i < len(p); i++ {
		p[i] = 10 * p[i-1]
	}
	return p
}()

func (m *moment) parseNumber(text []byte) error {
	var d decimal
	if !d.parse(text) {
		return errNotTime
	}
	return m.set(&d)
}

func (m *moment) set(d *decimal) error {
	var whole uint64
	power := len(d.whole) + d.exponent
	for _, digits := range [...][]byte{d.whole, d.fraction} {
		for _, c := range digits {
			switch digit := uint64(c - '0'); {
			case digit == 0:
			case power > len(powersOfTen), power <= -2*limbDigits:
				return errTimeRange
			case power <= 0:
				m.fraction[-power/limbDigits] += int64(digit * powersOfTen[limbDigits-1+power%limbDigits])
			case digit > (math.MaxUint64-whole)/powersOfTen[power-1]:
				return errTimeRange
			default:
				whole += digit * powersOfTen[power-1]
			}
			power--
		}
	}
	if !d.negative {
		m.whole, m.huge = int64(whole&math.MaxInt64), whole > math.MaxInt64
		return nil
	}
	if whole > 1<<63 {
		return errTimeRange
	}
	m.whole, m.fraction = int64(-whole), [2]int64{-m.fraction[0], -m.fraction[1]}
	return nil
}

// parseDate reads RFC 3339 and what date(1), databases and spreadsheets make of
// it. The fraction is read here, since package time stops at nanoseconds.
func (m *moment) parseDate(text []byte) error {
	const size = len("2006-01-02T15:04:05")
	if len(text) < size || text[10] != 'T' && text[10] != 't' && text[10] != ' ' {
		return errNotTime
	}
	var d decimal
	zone := text[size:]
	if c := at(zone, 0); c == '.' || c == ',' {
		d.fraction, zone = cutDigits(zone[1:])
	}
	if err := m.set(&d); err != nil {
		return err
	}
	if m.sort = zonedTime; len(zone) == 0 {
		m.sort = localTime
	}
	var buffer [size + len("+07:00")]byte
	plain := appendZone(append(buffer[:0], text[:size]...), bytes.TrimSpace(zone))
	plain[10] = 'T'
	var t time.Time
	if t.UnmarshalText(plain) != nil || t.Nanosecond() != 0 {
		return errNotTime
	}
	m.whole = t.Unix()
	return nil
}

// appendZone respells a time zone as RFC 3339 has it.
func appendZone(b, zone []byte) []byte {
	switch {
	case len(zone) == 0 || isKeyword(zone, "z") || isKeyword(zone, "utc"):
		return append(b, 'Z')
	case len(zone) == len("+07"):
		return append(append(b, zone...), ":00"...)
	case len(zone) == len("+0700"):
		return append(append(append(b, zone[:3]...), ':'), zone[3:]...)
	}
	return append(b, zone...)
}
