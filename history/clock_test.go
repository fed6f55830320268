package history_test

import (
	"math"
	"testing"
	"time"

	"github.com/qproof/qproof/history"
)

func TestClock(t *testing.T) {
	for _, c := range []struct {
		clock         history.Clock
		time          int64
		when, between string
	}{
		{history.Clock{}, 1500, "1500", "1500"},
		{history.Clock{Unit: time.Millisecond}, 1500, "1.5s", "1.5s"},
		{history.Clock{Unit: time.Nanosecond}, 1_288_375_674, "1.288376s", "1.288s"},
		{history.Clock{Unit: time.Second, UTC: true}, 86_400 + 61, "00:01:01 UTC", "24h1m0s"},
		{history.Clock{Unit: time.Second, Readings: []int64{10, 12, 19}}, 2, "19s", "9s"},
		{history.Clock{Unit: time.Second}, math.MaxInt64, "9223372036854775807", "9223372036854775807"},
	} {
		if when, between := c.clock.When(c.time), c.clock.Between(0, c.time); when != c.when || between != c.between {
			t.Errorf("%+v at %d: got %s and %s", c.clock, c.time, when, between)
		}
	}
}

func TestNearestNote(t *testing.T) {
	h := &history.History{Notes: []history.Note{{Text: "c", Time: 30}, {Text: "a", Time: 10}, {Text: "b", Time: 20}}}
	for at, want := range map[int64]string{5: "a", 10: "a", 25: "b", 26: "c", 99: "c"} {
		if got, _ := h.NearestNote(at); got.Text != want {
			t.Errorf("at %d: got %q, want %q", at, got.Text, want)
		}
	}
	if _, found := new(history.History).NearestNote(0); found {
		t.Error("a history with no notes has a nearest one")
	}
}
