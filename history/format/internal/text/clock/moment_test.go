package clock

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"testing"
)

func TestNumbersAreExact(t *testing.T) {
	for _, whole := range []string{"0", "-0", "7", "-12", "9223372036854775807", "-9223372036854775808", "18446744073709551615"} {
		for _, tail := range []string{"", ".0", ".5", "e-1", ".000000000000000001", ".0000000000000000001", ".12345678901234567e-05", "e-36"} {
			var m Moment
			err := m.Parse([]byte(whole+tail), "", 0)
			got, _ := new(big.Rat).SetString(fmt.Sprintf("%de-18", m.fraction[0]))
			low, _ := new(big.Rat).SetString(fmt.Sprintf("%de-36", m.fraction[1]))
			if got.Add(got, low).Add(got, big.NewRat(m.Whole, 1)); m.huge {
				got.Sub(got, big.NewRat(math.MinInt64, 1))
			}
			if want, _ := new(big.Rat).SetString(whole + tail); err != nil || got.Cmp(want) != 0 {
				t.Errorf("%s is read as %s, %v", whole+tail, got.FloatString(36), err)
			}
		}
	}
}

func TestTabBeforeAZoneIsAnError(t *testing.T) {
	if err := new(Moment).Parse([]byte("May 1 2024 12:00:00 \tUTC"), "call", 0); !errors.Is(err, errNotTime) {
		t.Errorf("got %v", err)
	}
}
