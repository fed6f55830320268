package clock

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// A Moment is a time as a file gives it, exactly. For a date, Whole is the
// seconds since 1970, and for a time of day those since midnight.
type Moment struct {
	Whole int64
	remainder
	Base Base

	// uptime is 1 more than the milliseconds on Go's monotonic clock, or 0.
	uptime uint32
}

// A remainder is the part of a moment that an int64 has no room for.
type remainder struct {
	fraction [2]int64 // limbDigits decimal places each, with the sign of the number
	huge     bool     // the number is 2^63 more than whole
}

const limbDigits = 18

// A Base is what times count from. Only those of one base can be compared. The
// bases that are not listed here come from namedZone and oneDay.
type Base uint32

const (
	numberTime Base = iota
	zonedTime
	localTime
	timeOfDay
	zonedTimeOfDay
	elapsedTime
)

func (s Base) String() string {
	if s&oneDayBit != 0 {
		return "on " + s.dayName() + ", a date that does not say which day it is (write it as 2024-05-01)"
	}
	if s > elapsedTime {
		return "a date in the zone " + s.zoneName() + ", whose offset is not known"
	}
	return [...]string{"a number", "a date with a time zone", "a date without a time zone", "a time of day", "a time of day with a time zone", "a duration"}[s]
}

func (s Base) wrapsAtMidnight() bool { return s == timeOfDay || s == zonedTimeOfDay }

// Compare orders two moments of one base.
func (m Moment) Compare(n Moment) int {
	switch {
	case m.huge && !n.huge:
		return 1
	case n.huge && !m.huge:
		return -1
	}
	return cmp.Or(cmp.Compare(m.Whole, n.Whole), cmp.Compare(m.fraction[0], n.fraction[0]), cmp.Compare(m.fraction[1], n.fraction[1]))
}

// An Interval is when an operation ran.
type Interval struct {
	Call, Return Moment
	Returned     bool
}

// Backwards reports whether the operation returns before its call.
func (v *Interval) Backwards() bool {
	if !v.Returned || v.Call.Whole < v.Return.Whole && !v.Call.huge {
		return false
	}
	return v.Call.Base == v.Return.Base && v.Call.Compare(v.Return) > 0 // for two bases, the clock has a better message
}

// Scales says how many places to move the decimal points of calls and returns,
// to bring them to one unit.
type Scales struct{ Call, Return int }

// ParseTimes reads both times of an operation that returned. If the return ends
// its line, it may have been cut off.
func (v *Interval) ParseTimes(call, ret []byte, s Scales, endsLine bool) error {
	if err := v.Call.Parse(call, "call", s.Call); err != nil {
		return err
	}
	v.Returned = true
	err := v.Return.Parse(ret, "return", s.Return)
	switch {
	case err == nil && v.Backwards():
		// One that is too early and too short may have lost its last digits.
		if err = v.ErrBackwards(call, ret); endsLine && len(ret) < len(call) && ret[0]-'0' < 10 {
			return input.Incomplete(err)
		}
	case endsLine:
		return v.Return.UnlessCut(ret, err, call, v.Call.Base)
	}
	return err
}

// UnlessCut returns err, the result of parsing m from text at the end of a line, unless
// text may be cut off. whole is another time of the file, with the given base. Beside
// 2024-05-01T12:00:09Z, both 2024 and 2024-05-01T12:00:10 are incomplete.
func (m *Moment) UnlessCut(text []byte, err error, whole []byte, base Base) error {
	if err == nil && m.Base == base && base != numberTime && endsInAMOrPM(whole) && !endsInAMOrPM(text) {
		return input.Incomplete(fmt.Errorf("the time %s has no AM or PM, unlike %s", lex.Quote(text), lex.Quote(whole)))
	}
	if err == nil && m.Base == base || len(whole) == 0 {
		return err
	}
	alike := text[0]-'0' < 10 && whole[0]-'0' < 10 || lex.IsLetter(rune(text[0])) && lex.IsLetter(rune(whole[0]))
	switch {
	case !alike, base == numberTime && (err == nil || len(text) >= len(whole)), isDate(whole) && text[0] != whole[0]:
		return err
	case err == nil:
		err = fmt.Errorf("the time %s is %s, unlike %s", lex.Quote(text), m.Base, lex.Quote(whole))
	}
	return input.Incomplete(err)
}

func endsInAMOrPM(text []byte) bool { return lex.IsKeyword(text[max(len(text)-2, 0):], "am", "pm") }

// ErrBackwards refuses a return before its call, given how the file spells them.
func (v *Interval) ErrBackwards(call, ret []byte) error {
	advice := ""
	if v.Call.Base.wrapsAtMidnight() {
		advice = "; if the run passed midnight, give the times with their dates"
	}
	return fmt.Errorf("the operation returns at %s, before its call at %s%s", lex.Unquoted(ret), lex.Unquoted(call), advice)
}

var (
	errNotTime   = errors.New("is neither a number nor a time such as 2024-05-01T12:00:00.25Z or 12:00:00.25")
	errTimeRange = fmt.Errorf("does not fit 64 bits and %d decimal places", 2*limbDigits)
)

// Parse reads a time into a zero moment, and multiplies a number by ten to the
// power scale. A comma counts as a decimal point: a caller for whom it may be
// something else must check first.
func (m *Moment) Parse(text []byte, name string, scale int) (err error) {
	if n, end := lex.ScanInt(text, 0); end == len(text) && end > 0 && scale == 0 {
		m.Whole = n
		return nil
	}
	var d Decimal
	if d.Parse(text) {
		d.Exponent += scale
		err = m.Set(&d)
	} else {
		err = m.parseSpelt(text)
	}
	if err != nil {
		return fmt.Errorf("the %s time %s %w", name, lex.Quote(text), err)
	}
	return nil
}

// ScanJSON reads a time at line[i]: a number in any spelling, or a string that
// holds a number or a date.
func (m *Moment) ScanJSON(line []byte, i int, name string, scale int) (end int, err error) {
	if m.Whole, end = lex.ScanInt(line, i); end > i && scale == 0 && !lex.ContinuesNumber(lex.At(line, end)) {
		return end, nil
	}
	if end, err = jsontext.Skip(line, i); err != nil {
		return 0, err
	}
	text := line[i:end]
	if text[0] == '"' {
		if text, err = lex.UnquoteName(text); err != nil {
			return 0, err
		}
		if bytes.IndexByte(text, ',') >= 0 && bytes.IndexByte(text, ':') < 0 {
			return 0, ErrComma(text)
		}
	}
	return end, m.Parse(text, name, scale)
}

// A Decimal is the parts of a number's spelling.
type Decimal struct {
	Whole, Fraction []byte
	Exponent        int
	Mark            byte // '.' or ',', or 0 if there is none
	negative        bool
	Scientific      bool
}

// Parse reports whether all of text is a number.
func (d *Decimal) Parse(text []byte) bool {
	d.negative, text = lex.CutSign(text)
	d.Whole, text = lex.CutDigits(text)
	if c := lex.At(text, 0); c == '.' || c == ',' {
		d.Mark = c
		d.Fraction, text = lex.CutDigits(text[1:])
	}
	if c := lex.At(text, 0); c == 'e' || c == 'E' {
		negative, rest := lex.CutSign(text[1:])
		var digits []byte
		if digits, text = lex.CutDigits(rest); len(digits) == 0 {
			return false
		}
		for _, c := range digits {
			d.Exponent = min(10*d.Exponent+int(c-'0'), 2*input.MaxLineSize) // more than any digits can make up for
		}
		if d.Scientific = true; negative {
			d.Exponent = -d.Exponent
		}
	}
	return len(text) == 0 && len(d.Whole)+len(d.Fraction) > 0
}

// Rounded reports whether d may have lost digits before its decimal point to an
// exponent, as in 1.7E+18.
func (d *Decimal) Rounded() bool { return d.Exponent > len(d.Fraction) }

// ErrRounded refuses a number such as 1.7E+18.
func ErrRounded(text []byte) error {
	return fmt.Errorf("the number %s looks rounded, as by a spreadsheet; save it with all its digits, or as text", lex.Quote(text))
}

// ErrComma refuses a time such as 1,500.
func ErrComma(text []byte) error {
	return fmt.Errorf("in the time %s, ',' may mark decimals or thousands", lex.Quote(text))
}

var powersOfTen = [20]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}

// Set gives a zero moment the value d, exactly.
func (m *Moment) Set(d *Decimal) error {
	var whole uint64
	power := len(d.Whole) + d.Exponent
	for _, digits := range [...][]byte{d.Whole, d.Fraction} {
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
		m.Whole, m.huge = int64(whole&math.MaxInt64), whole > math.MaxInt64
		return nil
	}
	if whole > 1<<63 {
		return errTimeRange
	}
	m.Whole, m.fraction = int64(-whole), [2]int64{-m.fraction[0], -m.fraction[1]}
	return nil
}
