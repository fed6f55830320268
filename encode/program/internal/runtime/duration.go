package runtime

import "time"

// TimeDuration is time.Duration. Its methods are exact.
type TimeDuration int64

const longest = TimeDuration(1<<63 - 1)

// Nanoseconds is d itself.
func (d TimeDuration) Nanoseconds() int64 { return int64(d) }

// Microseconds rounds towards zero.
func (d TimeDuration) Microseconds() int64 { return int64(d) / int64(time.Microsecond) }

// Milliseconds rounds towards zero.
func (d TimeDuration) Milliseconds() int64 { return int64(d) / int64(time.Millisecond) }

// in converts the whole units and the rest apart, which loses the least.
func (d TimeDuration) in(unit time.Duration) float64 {
	return float64(time.Duration(d)/unit) + float64(time.Duration(d)%unit)/float64(unit)
}

// Seconds keeps the fraction.
func (d TimeDuration) Seconds() float64 { return d.in(time.Second) }

// Minutes keeps the fraction.
func (d TimeDuration) Minutes() float64 { return d.in(time.Minute) }

// Hours keeps the fraction.
func (d TimeDuration) Hours() float64 { return d.in(time.Hour) }

// Abs takes the least Duration to the greatest.
func (d TimeDuration) Abs() TimeDuration { return max(d, -max(d, -longest)) }

// Truncate rounds towards zero.
func (d TimeDuration) Truncate(unit TimeDuration) TimeDuration {
	if unit > 0 {
		d -= d % unit
	}
	return d
}

// Round takes a half away from zero, and stops at the ends of the range.
func (d TimeDuration) Round(unit TimeDuration) TimeDuration {
	inner := d.Truncate(unit)
	switch rest := (d - inner).Abs(); {
	case unit <= 0 || rest < unit-rest:
		return inner
	case d > 0:
		return min(inner, longest-unit) + unit
	}
	return max(inner, -longest-1+unit) - unit
}
