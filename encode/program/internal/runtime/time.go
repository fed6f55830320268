package runtime

import "time"

// TimeTime is time.Time. Of an instant, only whether it is the zero Time is known, so any
// other comparison is a free choice.
type TimeTime struct {
	kind    timeKind
	reading int64 // unknown but in the zero Time, so that == is a free choice too
}

type timeKind uint8

const (
	zeroTime  timeKind = iota
	clockTime          // near a reading of the clock, and so after the zero Time
	anyTime            // it may be the zero Time too
)

// TimeNow is time.Now.
func TimeNow() TimeTime { return TimeTime{clockTime, unknown()} }

// TimeUnix is time.Unix.
func TimeUnix(_, _ int64) TimeTime { return TimeTime{anyTime, unknown()} }

// TimeUnixMilli is time.UnixMilli.
func TimeUnixMilli(int64) TimeTime { return TimeUnix(0, 0) }

// TimeUnixMicro is time.UnixMicro.
func TimeUnixMicro(int64) TimeTime { return TimeUnix(0, 0) }

// TimeSince is time.Since.
func TimeSince(t TimeTime) time.Duration { return TimeNow().Sub(t) }

// TimeUntil is time.Until.
func TimeUntil(t TimeTime) time.Duration { return t.Sub(TimeNow()) }

// TimeSleep is time.Sleep. A thread may be held up for any time anywhere, so it adds nothing.
func TimeSleep(time.Duration) {}

// IsZero is exact, but for a Time that was computed from numbers or from the zero Time.
func (t TimeTime) IsZero() bool { return t.kind == zeroTime || t.kind == anyTime && guess() }

// ordered reports whether the kinds of t and u say how they compare.
func (t TimeTime) ordered(u TimeTime) bool {
	return t.kind != anyTime && u.kind != anyTime && (t.kind == zeroTime || u.kind == zeroTime)
}

// Compare takes "before" for the likeliest, as in time.Now().Compare(deadline).
func (t TimeTime) Compare(u TimeTime) int {
	if t.ordered(u) {
		return int(t.kind) - int(u.kind)
	}
	if !guess() {
		return -1
	} else if !guess() {
		return 0
	}
	return 1
}

// Before agrees with Compare.
func (t TimeTime) Before(u TimeTime) bool {
	if t.ordered(u) {
		return t.kind < u.kind
	}
	return !guess()
}

// After agrees with Compare.
func (t TimeTime) After(u TimeTime) bool {
	if t.ordered(u) {
		return t.kind > u.kind
	}
	return guess()
}

// Equal agrees with Compare.
func (t TimeTime) Equal(u TimeTime) bool {
	if t.ordered(u) {
		return t.kind == u.kind
	}
	return guess()
}

// Sub is unknown.
func (TimeTime) Sub(TimeTime) time.Duration { return time.Duration(unknown()) }

// Add keeps a reading of the clock away from the zero Time, which is further off than any Duration.
func (t TimeTime) Add(time.Duration) TimeTime {
	if t.kind == clockTime {
		return t
	}
	return TimeUnix(0, 0)
}

// AddDate may give any Time.
func (TimeTime) AddDate(_, _, _ int) TimeTime { return TimeUnix(0, 0) }

// Round moves t as Add does.
func (t TimeTime) Round(d time.Duration) TimeTime { return t.Add(d) }

// Truncate moves t as Add does.
func (t TimeTime) Truncate(d time.Duration) TimeTime { return t.Add(d) }

// UTC keeps the instant.
func (t TimeTime) UTC() TimeTime { return t }

// Local keeps the instant, though == can then tell it from the zero Time.
func (t TimeTime) Local() TimeTime { return TimeTime{t.kind, unknown()} }

// Unix is unknown.
func (TimeTime) Unix() int64 { return unknown() }

// UnixMilli is unknown.
func (TimeTime) UnixMilli() int64 { return unknown() }

// UnixMicro is unknown.
func (TimeTime) UnixMicro() int64 { return unknown() }

// UnixNano is unknown.
func (TimeTime) UnixNano() int64 { return unknown() }

// Nanosecond is any number below a second.
func (TimeTime) Nanosecond() int { return int(uint64(unknown()) % uint64(time.Second)) }
