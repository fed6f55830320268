package format

import (
	"bytes"
	"fmt"
	"time"
)

// Some dates do not say which day they are: 5/1/2024 is in May or in January, and
// "May 1" has no year. Times on one such date can still be ordered among themselves,
// so each date is a timeSort of its own: oneDayBit, and its three numbers.
const (
	oneDayBit timeSort = 1 << 31
	dayBits            = 5
	noYear             = 10_000
)

// oneDay marks the time of day in m as being on the date first/second/year.
func (m *moment) oneDay(first, second, year int) error {
	if min(first, second) < 1 || min(first, second) > 12 || max(first, second) > 31 || year < 0 {
		return errNotTime
	}
	m.sort = oneDayBit | timeSort((year<<dayBits|first)<<dayBits|second)
	return nil
}

// dayName undoes oneDay.
func (s timeSort) dayName() string {
	const mask = 1<<dayBits - 1
	first, second, year := s>>dayBits&mask, s&mask, s&^oneDayBit>>(2*dayBits)
	if year == noYear {
		return fmt.Sprintf("%s %d", time.Month(first), second)
	}
	return fmt.Sprintf("%d/%d/%d", first, second, year)
}

// isShortDate looks for numbers with the year last: 5/1/24 or 01.05.2024.
func isShortDate(text []byte) bool {
	first, rest := cutDigits(text)
	c := at(rest, 0)
	return len(first) > 0 && len(first) <= 2 && (c == '/' || c == '.' || c == '-') && at(rest, 1)-'0' < 10 && (at(rest, 2) == c || at(rest, 3) == c)
}

func (m *moment) parseShortDate(text []byte) error {
	first, rest := cutDigits(text)
	separator := rest[:1]
	second, rest := cutDigits(rest[1:])
	year, rest := cutDigits(bytes.TrimPrefix(rest, separator))
	rest, err := m.cutClock(bytes.TrimLeft(rest, ", "))
	if err != nil {
		return err
	} else if len(rest) > 0 {
		return errNotTime
	}
	return m.oneDay(natural(first), natural(second), natural(year))
}
