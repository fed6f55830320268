package clock_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func rational(text string) *big.Rat {
	n, _ := new(big.Rat).SetString(text)
	return n
}

func TestNumbersKeepTheirOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	wholes := []string{"0", "-0", "1", "-1", "2", "1700000000", "9223372036854775807", "-9223372036854775808", "9223372036854775808", "18446744073709551615"}
	tails := []string{"", ".0", ".5", ".25", "e-1", ".000000001", ".000000000000000001", ".0000000000000000001", ".12345678901234567e-05"}
	for range 1000 {
		var text strings.Builder
		var times []*big.Rat
		someWholes, someTails := wholes[:1+r.IntN(len(wholes))], tails[:1+r.IntN(len(tails))]
		for range 5 {
			number := someWholes[r.IntN(len(someWholes))] + someTails[r.IntN(len(someTails))]
			fmt.Fprintf(&text, `{"op":"enq","value":1,"call":%s,"return":"%[1]s"}`+"\n", number)
			times = append(times, rational(number))
		}
		h := formattest.MustRead(t, text.String()+`{"op":"deq","call":0}`)
		for i, a := range times {
			for j, b := range times {
				if h.Ops[i].Precedes(h.Ops[j]) != (a.Cmp(b) < 0) {
					t.Fatalf("lines %d and %d changed order:\n%s", i+1, j+1, text.String())
				}
			}
		}
	}
}

func TestDatesEqualLibrary(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	layouts := []string{time.RFC3339Nano, "2006-01-02 15:04:05.000000000 -0700", "2006-01-02t15:04:05,000000000-07"}
	for range 1000 {
		date := time.Unix(r.Int64N(8e9)-4e9, r.Int64N(1e9)).In(time.FixedZone("", 3600*(r.IntN(24)-12)))
		text := date.Format(layouts[r.IntN(len(layouts))])
		if got := formattest.MustRead(t, `{"op":"deq","call":"`+text+`"}`).Ops[0].Call; got != date.UnixNano() {
			t.Fatalf("%s is %d, not %d", text, date.UnixNano(), got)
		}
	}
}

func TestTimesInEveryFormat(t *testing.T) {
	const early, late = "2024-05-01T12:00:00.0000000001Z", "2024-05-01T14:00:00.0000000002+02:00"
	formattest.WantOps(t, "op,value,call,return\nenq,1,"+early+","+late, "2: null enq 1 1..2")
	formattest.WantOps(t, "# queue\nenq 1 0.5 1.25", "2: null enq 1 50..124")
	formattest.WantOps(t, "# queue\n3 "+early+" "+late+" ENQ 1", "2: 3 enq 1 1..1")
}

func TestTimeErrors(t *testing.T) {
	for times, want := range map[string]string{
		"3,4":                    "a time is a number, but the call on line 2 is a date with a time zone",
		"2024-05-01T12:00:00Z,4": "a time is a number",
		"2024-05-01 12:00:00,":   "a time is a date without a time zone",
		"2024-02-30T12:00:00Z,":  `the call time "2024-02-30T12:00:00Z" is neither`,
		"01/02/2024 12:00,":      `a time is on 1/2/2024, a date that does not say which day it is`,
		"1e-37,":                 `the call time "1e-37" does not fit`,
		"1.5,1.25":               "the operation returns at 1.25, before its call at 1.5",
	} {
		formattest.WantError(t, strings.NewReader("op,value,call,return\ndeq,,2024-05-01T12:00:00Z,\nenq,1,"+times), format.Options{}, "h:3: "+want)
	}
}
