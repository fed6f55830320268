package clock_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
	"github.com/qproof/qproof/history/format/internal/text/clock"
)

var spelledTimes = map[string]string{
	"2024-05-01 14:00:01.5 +0200 CEST m=+0.000012345": "12:00:01.5",
	"2024-05-01 17:45:01 +0545 +0545":                 "12:00:01",
	"2024-05-01 12:00:01.5 UTC":                       "12:00:01.5",
	"2024-05-01T14:00:01.5+02:00[Europe/Paris]":       "12:00:01.5",
	"2024-05-01T12:00Z[UTC]":                          "12:00:00",
	"2024-05-01\u00a012:00:01\u00a0UTC":               "12:00:01",
	"20240501T140001.5+0200":                          "12:00:01.5",
	"2024.05.01_12:00:01":                             "12:00:01",
	"01/May/2024:14:00:01 +0200":                      "12:00:01",
	"2024-05-01T12:01":                                "12:01:00",
	"2024-05-01 12:00:01.0":                           "12:00:01",
	"2024/05/01 9:00:01.25":                           "09:00:01.25",
	"Wed May 01 05:00:01 PDT 2024":                    "12:00:01",
	"Wed May 01 14:00:01 GMT+02:00 2024":              "12:00:01",
	"Wed May  1 12:00:01 2024":                        "12:00:01",
	"Wed, 01 May 2024 12:00:01 GMT":                   "12:00:01",
	"Wed May 01 2024 14:00:01 GMT+0200 (Summer Time)": "12:00:01",
	"May 1, 2024, 12:00:01\u202fAM":                   "00:00:01",
	"May 1, 2024 1:00:01 PM":                          "13:00:01",
}

func callOf(t *testing.T, text string) int64 {
	t.Helper()
	return formattest.MustRead(t, `{"op":"deq","call":"`+text+`"}`).Ops[0].Call
}

func TestSpelledTimes(t *testing.T) {
	for text, utc := range spelledTimes {
		if want, err := time.Parse(time.RFC3339, "2024-05-01T"+utc+"Z"); err != nil || callOf(t, text) != want.UnixNano() {
			t.Errorf("%s is %s, %v", text, time.Unix(0, callOf(t, text)).UTC(), err)
		}
	}
	for text, want := range map[string]time.Duration{
		"12:00:01.5": 12*time.Hour + 1500*time.Millisecond, "9:00:00": 9 * time.Hour, "1:00:00 pm": 13 * time.Hour,
		"3:04PM": 15*time.Hour + 4*time.Minute, "10:00:00+02:00": 8 * time.Hour, "00:00:01:500": 1500 * time.Millisecond,
		"May  1 09:00:00.000": 9 * time.Hour, "5/1/24, 1:00:00 PM": 13 * time.Hour, "21.05.2024 09:00:00": 9 * time.Hour,
		"1m2.5s": 62500 * time.Millisecond, "1.5µs": 1500, "PT1M2.5S": 62500 * time.Millisecond, "-1.5 ms": -1500 * time.Microsecond,
	} {
		if got := time.Duration(callOf(t, text)); got != want {
			t.Errorf("%s is %s", text, got)
		}
	}
	for _, text := range []string{"12:30", "24:00:00", "12:60:00", "May 1 12:00:00 UTC", "13/13/2024 12:00:00", "12:30+02:00", "1:02:03:04", "Feb 30 2024 12:00:00", "2024-05-01T12:00:00+2", "2024-05-01T12:00:00 +0200 12", "2024-13-01T12:00:00Z"} {
		formattest.WantError(t, strings.NewReader(`{"op":"deq","call":"`+text+`"}`), format.Options{}, fmt.Sprintf("h:1: the call time %q is neither", text))
	}
}

func TestWordyDatesEqualLibrary(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	layouts := []string{time.RubyDate, time.RFC1123Z, "2006-01-02 15:04:05 -0700 MST", "Monday, January 2, 2006 at 3:04:05 PM -07:00"}
	for range 2000 {
		date := time.Unix(r.Int64N(8e9)-4e9, 0).In(time.FixedZone("", 900*(r.IntN(96)-48)))
		var m clock.Moment
		if text := date.Format(layouts[r.IntN(len(layouts))]); m.Parse([]byte(text), "", 0) != nil || m.Whole != date.Unix() {
			t.Fatalf("%s is %d, not %d", text, date.Unix(), m.Whole)
		}
	}
}

func TestTimesThatCannotBeOrdered(t *testing.T) {
	const header, day = "process,op,value,call,return\n", "2024-05-01 12:00:"
	for rows, want := range map[string]string{
		"0,enq,1,23:59:58,23:59:59\n0,deq,1,00:00:01,00:00:02":                           "h:3: the times of day span more than 12 hours",
		"0,enq,1,23:59:58,00:00:01":                                                      "h:2: the operation returns at 00:00:01, before its call at 23:59:58; if the run passed midnight",
		"0,deq,,Wed May 01 12:00:01 IST 2024,\n0,deq,,Wed May 01 12:00:01 UTC 2024,":     "h:3: a time is a date with a time zone, but the call on line 2 is a date in the zone IST",
		"0,deq,,5/1/2024 23:59:59,\n0,deq,,5/2/2024 00:00:01,":                           "h:3: a time is on 5/2/2024, a date that does not say which day it is",
		"0,deq,,Dec 31 23:59:59,\n0,deq,,Jan  1 00:00:01,":                               "h:3: a time is on January 1, a date that",
		"0,deq,,23:59:59Z,\n0,deq,,00:00:01Z,":                                           "h:3: the times of day span more than 12 hours",
		"0,deq,,12:00:00Z,\n0,deq,,12:00:01,":                                            "h:3: a time is a time of day, but",
		"0,deq,," + day + "09 +0000 UTC m=+1.0,\n0,deq,," + day + "02 +0000 UTC m=+2.0,": "h:2: the date and the monotonic reading",
	} {
		formattest.WantError(t, strings.NewReader(header+rows), format.Options{}, want)
	}
	// Two programs have monotonic clocks of their own.
	formattest.WantOutline(t, "two programs", header+"0,deq,,"+day+"09 +0000 UTC m=+1.0,\n1,deq,,"+day+"02 +0000 UTC m=+2.0,", format.Options{},
		"warning 2, #0 deq ? 1714564809000000000-, #1 deq ? 1714564802000000000-")
}

func TestCutInsideADate(t *testing.T) {
	for _, c := range [][2]string{
		{"2024-05-01T12:00:09Z", "2024-05-01T12:00:10.123456Z"},
		{"2024-05-01 12:00:09.5 +0000 UTC m=+1.5", "2024-05-01 12:00:10 +0000 UTC m=+2.0"},
		{"2024-05-01T12:00:09+02:00[Europe/Paris]", "2024-05-01T12:00:10+02:00[Europe/Paris]"},
		{"Wed May 01 23:59:59 UTC 2024", "Thu May 02 00:00:10 UTC 2024"},
		{"9:59:59", "10:00:10"},
		{"9:59:59+02:00", "10:00:10.5+02:00"},
		{"20240501T120009Z", "20240501T120010Z"},
		{"5/1/2024 1:00:09 PM", "5/1/2024 1:00:10 PM"},
	} {
		for _, layout := range []string{"op,value,call,return\nenq,1,%[1]s,%[1]s\nenq,2,%[1]s,", "op,value,return,call\nenq,1,%[1]s,%[1]s\nenq,2,,"} {
			start := fmt.Sprintf(layout, c[0])
			whole := formattest.Describe(formattest.MustRead(t, start+c[1]))
			for n := 1; n < len(c[1]); n++ {
				warned := false
				got := formattest.Describe(formattest.MustReadQueues(t, start+c[1][:n], format.Options{AllowCut: true, Warn: func(*format.Error) { warned = true }})[0])
				if !slices.Equal(got, whole) && (!warned || !slices.Equal(got, whole[:1])) {
					t.Errorf("%q gives %q", start+c[1][:n], got)
				}
			}
		}
	}
}

func FuzzTime(f *testing.F) {
	for text := range spelledTimes {
		f.Add([]byte(text))
	}
	f.Add([]byte("2024-05-01T12:00:00.25+02:00"))
	f.Add([]byte("12:00:01.5"))
	f.Add([]byte("5/1/24, 1:00:00 PM"))
	f.Add([]byte("PT1M2.5S"))
	f.Fuzz(func(t *testing.T, text []byte) {
		var m clock.Moment
		err := m.Parse(text, "call", 0)
		if date, libraryErr := time.Parse(time.RFC3339, string(text)); libraryErr == nil && len(text) < 50 && (err != nil || m.Whole != date.Unix()) {
			t.Fatalf("%q is %d, %v, and to package time %d", text, m.Whole, err, date.Unix())
		}
	})
}
