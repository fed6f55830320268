package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// A moment is a time as a file gives it, exactly. For a date, whole is the
// seconds since 1970, and for a time of day those since midnight.
type moment struct {
	whole int64
	fine
	sort timeSort

	// uptime is 1 more than the milliseconds on Go's monotonic clock, or 0.
	uptime uint32
}

// A fine is the part of a moment that an int64 has no room for.
type fine struct {
	fraction [2]int64 // limbDigits decimal places each, with the sign of the number
	huge     bool     // the number is 2^63 more than whole
}

const limbDigits = 18

// A timeSort is a set of times that can be compared with each other. Those that
// are not listed here come from namedZone and oneDay.
type timeSort uint32

const (
	numberTime timeSort = iota
	zonedTime
	localTime
	timeOfDay
	zonedTimeOfDay
	elapsedTime
)

func (s timeSort) String() string {
	if s&oneDayBit != 0 {
		return "on " + s.dayName() + ", a date that does not say which day it is (write it as 2024-05-01)"
	}
	if s > elapsedTime {
		return "a date in the zone " + s.zoneName() + ", whose offset is not known"
	}
	return [...]string{"a number", "a date with a time zone", "a date without a time zone", "a time of day", "a time of day with a time zone", "a duration"}[s]
}

func (s timeSort) wrapsAtMidnight() bool { return s == timeOfDay || s == zonedTimeOfDay }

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

// scales says how many places to move the decimal points of calls and returns,
// to bring them to one unit.
type scales struct{ call, ret int }

// parseTimes reads both times of an operation that returned. If the return ends
// its line, it may have been cut off.
func (v *interval) parseTimes(call, ret []byte, s scales, endsLine bool) error {
	if err := v.call.parse(call, "call", s.call); err != nil {
		return err
	}
	v.returned = true
	err := v.ret.parse(ret, "return", s.ret)
	switch {
	case err == nil && v.backwards():
		// One that is too early and too short may have lost its last digits.
		if err = v.errBackwards(call, ret); endsLine && len(ret) < len(call) && ret[0]-'0' < 10 {
			return incomplete(err)
		}
	case endsLine:
		return v.ret.unlessCut(ret, err, call, v.call.sort)
	}
	return err
}

// unlessCut judges a time that ends its line, and was parsed from text with the
// error err, by a whole time of the given sort. The start of a date is no time, or
// one of another sort: 2024, or 2024-05-01T12:00:10 without its zone.
func (m *moment) unlessCut(text []byte, err error, whole []byte, sort timeSort) error {
	if err == nil && m.sort == sort && sort != numberTime && endsInAMOrPM(whole) && !endsInAMOrPM(text) {
		return incomplete(fmt.Errorf("the time %s has no AM or PM, unlike %s", quote(text), quote(whole)))
	}
	if err == nil && m.sort == sort || len(whole) == 0 {
		return err
	}
	alike := text[0]-'0' < 10 && whole[0]-'0' < 10 || isLetter(rune(text[0])) && isLetter(rune(whole[0]))
	switch {
	case !alike, sort == numberTime && (err == nil || len(text) >= len(whole)), isDate(whole) && text[0] != whole[0]:
		return err
	case err == nil:
		err = fmt.Errorf("the time %s is %s, unlike %s", quote(text), m.sort, quote(whole))
	}
	return incomplete(err)
}

func endsInAMOrPM(text []byte) bool {
	half := text[max(len(text)-2, 0):]
	return isKeyword(half, "am") || isKeyword(half, "pm")
}

func errComma(text []byte) error {
	return fmt.Errorf("in the time %s, ',' may mark decimals or thousands", quote(text))
}

func (v *interval) errBackwards(call, ret []byte) error {
	advice := ""
	if v.call.sort.wrapsAtMidnight() {
		advice = "; if the run passed midnight, give the times with their dates"
	}
	return fmt.Errorf("the operation returns at %s, before its call at %s%s", unquoted(ret), unquoted(call), advice)
}

var (
	errNotTime   = errors.New("is neither a number nor a time such as 2024-05-01T12:00:00.25Z or 12:00:00.25")
	errTimeRange = fmt.Errorf("does not fit 64 bits and %d decimal places", 2*limbDigits)
)

// parse reads a time into a zero moment, and multiplies a number by ten to the
// power scale. A comma counts as a decimal point: a caller for whom it may be
// something else must check first.
func (m *moment) parse(text []byte, name string, scale int) (err error) {
	if n, end := scanInt(text, 0); end == len(text) && end > 0 && scale == 0 {
		m.whole = n
		return nil
	}
	var d decimal
	if d.parse(text) {
		d.exponent += scale
		err = m.set(&d)
	} else {
		err = m.parseSpelt(text)
	}
	if err != nil {
		return fmt.Errorf("the %s time %s %w", name, quote(text), err)
	}
	return nil
}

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
