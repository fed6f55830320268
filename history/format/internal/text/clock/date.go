package clock

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// parseSpelt reads a time that is not a number. Fractions are read here, since
// package time stops at nanoseconds.
func (m *Moment) parseSpelt(text []byte) error {
	for _, unbreakable := range [...]string{"\u00a0", "\u202f"} {
		if bytes.IndexByte(text, unbreakable[0]) >= 0 {
			text = bytes.ReplaceAll(text, []byte(unbreakable), []byte(" "))
		}
	}
	switch {
	case isDate(text):
		return m.parseDate(text)
	case isCompactDate(text):
		return m.parseDate(fmt.Appendf(nil, "%s-%s-%s:%s:%s", text[:4], text[4:6], text[6:11], text[11:13], text[13:]))
	case isShortDate(text):
		return m.parseShortDate(text)
	case lex.At(text, 1) == ':' || lex.At(text, 2) == ':':
		return m.parseTimeOfDay(text)
	case bytes.IndexByte(text, ':') > 0:
		return m.parseWordyDate(text)
	}
	return m.parseElapsed(text)
}

func isDate(text []byte) bool {
	return (lex.At(text, 4) == '-' || lex.At(text, 4) == '/' || lex.At(text, 4) == '.') && lex.At(text, 7) == text[4]
}

// isCompactDate looks for the basic form of ISO 8601: 20240501T120000Z.
func isCompactDate(text []byte) bool {
	return len(text) >= len("20060102T150405") && text[8] == 'T' && natural(text[4:8]) >= 0 && natural(text[11:15]) >= 0
}

// parseDate reads RFC 3339, and what languages, databases and spreadsheets make of it.
func (m *Moment) parseDate(text []byte) error {
	const size = len("2006-01-02")
	if c := lex.At(text, size); c != 'T' && c != 't' && c != ' ' && c != '_' {
		return errNotTime
	}
	rest, err := m.cutClock(text[size+1:])
	if err != nil {
		return err
	}
	if err := m.addDay(natural(text[:4]), natural(text[5:7]), natural(text[8:size])); err != nil {
		return err
	}
	if zone, uptime, found := bytes.Cut(rest, []byte(" m=")); found {
		if rest, err = zone, m.parseUptime(uptime); err != nil {
			return err
		}
	}
	return m.applyZone(bytes.TrimSpace(rest))
}

// natural returns the number that up to four digits spell, or -1.
func natural(text []byte) (n int) {
	if len(text) == 0 || len(text) > 4 {
		return -1
	}
	for _, c := range text {
		if c-'0' >= 10 {
			return -1
		}
		n = 10*n + int(c-'0')
	}
	return n
}

// cutClock sets m to the time of day that text starts with, such as 9:30:01.5 PM.
// Java leaves out seconds that are zero.
func (m *Moment) cutClock(text []byte) (rest []byte, err error) {
	hours, rest := lex.CutDigits(text)
	hour, second := natural(hours), 0
	minute, rest := cutSixtieths(rest)
	var d Decimal
	if lex.At(rest, 0) == ':' {
		if second, rest = cutSixtieths(rest); lex.At(rest, 0) == '.' || lex.At(rest, 0) == ',' {
			d.Fraction, rest = lex.CutDigits(rest[1:])
		} else if lex.At(rest, 0) == ':' { // Java's pattern HH:mm:ss:SSS
			if d.Fraction, rest = lex.CutDigits(rest[1:]); len(d.Fraction) != 3 {
				return nil, errNotTime
			}
		}
	}
	if half := bytes.TrimLeft(rest, " "); len(half) >= 2 && !lex.IsLetter(rune(lex.At(half, 2))) && 1 <= hour && hour <= 12 {
		if lex.IsKeyword(half[:2], "am") {
			hour, rest = hour%12, half[2:]
		} else if lex.IsKeyword(half[:2], "pm") {
			hour, rest = hour%12+12, half[2:]
		}
	}
	if hour < 0 || hour > 23 || minute < 0 || second < 0 {
		return nil, errNotTime
	}
	err = m.Set(&d)
	m.Whole = int64(3600*hour + 60*minute + second)
	return rest, err
}

// cutSixtieths reads a colon and two digits below 60. If text has none, n is -1.
func cutSixtieths(text []byte) (n int, rest []byte) {
	if len(text) < 3 || text[0] != ':' || text[1] > '5' {
		return -1, nil
	}
	return natural(text[1:3]), text[3:]
}

func (m *Moment) addDay(year, month, day int) error {
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if year < 0 || month < 1 || month > 12 || midnight.Day() != day {
		return errNotTime
	}
	m.Whole += midnight.Unix()
	return nil
}

// parseUptime reads the seconds of Go's monotonic clock.
func (m *Moment) parseUptime(text []byte) error {
	seconds, err := strconv.ParseFloat(string(text), 64)
	if err != nil || math.IsNaN(seconds) {
		return errNotTime
	}
	m.uptime = 1 + uint32(min(max(seconds*1000, 0), math.MaxUint32-1))
	return nil
}

func (m *Moment) parseTimeOfDay(text []byte) error {
	zone, err := m.cutClock(text)
	if err != nil {
		return err
	}
	// Without seconds, AM or PM, 12:30 could as well be minutes and seconds.
	if len(text)-len(zone) <= len("12:30") {
		return errNotTime
	}
	if m.Base = timeOfDay; len(zone) == 0 {
		return nil
	}
	if m.applyZone(bytes.TrimSpace(zone)) != nil || m.Base != zonedTime {
		return errNotTime
	}
	m.Base = zonedTimeOfDay
	return nil
}

var (
	monthNames   = strings.Fields("january february march april may june july august september october november december")
	weekdayNames = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
)

// numberOfName returns the place, from 1, of the name that word is or shortens, or 0.
func numberOfName(names []string, word []byte) int {
	return 1 + slices.IndexFunc(names, func(name string) bool {
		return len(word) >= 3 && len(word) <= len(name) && lex.IsKeyword(word, name[:len(word)])
	})
}

// parseWordyDate reads a date that names its month, with its parts in any order,
// such as Java's "Wed May 01 12:00:00 UTC 2024" or "May 1, 2024, 9:30:00 PM".
func (m *Moment) parseWordyDate(text []byte) (err error) {
	year, month, day, hasClock := -1, 0, -1, false
	var zone []byte
	if isLogDate(text) {
		text = bytes.Join([][]byte{text[:2], text[3:6], text[7:11], text[12:]}, []byte(" "))
	}
	for text, _, _ = bytes.Cut(text, []byte(" (")); len(text) > 0; text = bytes.TrimLeft(text, ", ") {
		end := bytes.IndexAny(text, ", ")
		if end < 0 {
			end = len(text)
		}
		switch word := text[:end]; {
		case !hasClock && text[0]-'0' < 10 && bytes.IndexByte(word, ':') > 0:
			if text, err = m.cutClock(text); err != nil {
				return err
			}
			hasClock, end = true, 0
		case day < 0 && len(word) <= 2 && natural(word) >= 0:
			day = natural(word)
		case year < 0 && len(word) == 4 && natural(word) >= 0:
			year = natural(word)
		case month == 0 && numberOfName(monthNames, word) > 0:
			month = numberOfName(monthNames, word)
		case !hasClock && (numberOfName(weekdayNames, word) > 0 || string(word) == "at"):
		case hasClock && zone == nil:
			zone = word
		default:
			return errNotTime
		}
		text = text[end:]
	}
	if hasClock && year < 0 && zone == nil && month > 0 { // as in syslog, and Go's time.Stamp
		return m.oneDay(month, day, noYear)
	}
	if !hasClock || m.addDay(year, month, day) != nil {
		return errNotTime
	}
	return m.applyZone(zone)
}

// isLogDate looks for 01/May/2024:12:00:00 or 01-May-2024 12:00:00, as web servers log them.
func isLogDate(text []byte) bool {
	return len(text) > 12 && (text[2] == '/' || text[2] == '-') && text[6] == text[2] && (text[11] == ':' || text[11] == ' ')
}

// parseElapsed reads a duration as Go or Java prints it, such as 1.5ms or PT1M2S.
func (m *Moment) parseElapsed(text []byte) error {
	spelt := string(text)
	if rest, isISO := strings.CutPrefix(spelt, "PT"); isISO {
		spelt = strings.ToLower(rest)
	}
	d, err := time.ParseDuration(strings.Replace(spelt, " ", "", 1))
	if err != nil {
		return errNotTime
	}
	m.Base, m.Whole, m.fraction[0] = elapsedTime, int64(d/time.Second), int64(d%time.Second)*1e9
	return nil
}

// Some dates do not say which day they are: 5/1/2024 is in May or in January, and
// "May 1" has no year. Times on one such date can still be ordered among themselves,
// so each date is a Base of its own: oneDayBit, and its three numbers.
const (
	oneDayBit Base = 1 << 31
	dayBits        = 5
	noYear         = 10_000
)

// oneDay marks the time of day in m as being on the date first/second/year.
func (m *Moment) oneDay(first, second, year int) error {
	if min(first, second) < 1 || min(first, second) > 12 || max(first, second) > 31 || year < 0 {
		return errNotTime
	}
	m.Base = oneDayBit | Base((year<<dayBits|first)<<dayBits|second)
	return nil
}

// dayName undoes oneDay.
func (s Base) dayName() string {
	const mask = 1<<dayBits - 1
	first, second, year := s>>dayBits&mask, s&mask, s&^oneDayBit>>(2*dayBits)
	if year == noYear {
		return fmt.Sprintf("%s %d", time.Month(first), second)
	}
	return fmt.Sprintf("%d/%d/%d", first, second, year)
}

// isShortDate looks for numbers with the year last: 5/1/24 or 01.05.2024.
func isShortDate(text []byte) bool {
	first, rest := lex.CutDigits(text)
	c := lex.At(rest, 0)
	return len(first) > 0 && len(first) <= 2 && (c == '/' || c == '.' || c == '-') && lex.At(rest, 1)-'0' < 10 && (lex.At(rest, 2) == c || lex.At(rest, 3) == c)
}

func (m *Moment) parseShortDate(text []byte) error {
	first, rest := lex.CutDigits(text)
	separator := rest[:1]
	second, rest := lex.CutDigits(rest[1:])
	year, rest := lex.CutDigits(bytes.TrimPrefix(rest, separator))
	rest, err := m.cutClock(bytes.TrimLeft(rest, ", "))
	if err != nil {
		return err
	} else if len(rest) > 0 {
		return errNotTime
	}
	return m.oneDay(natural(first), natural(second), natural(year))
}
