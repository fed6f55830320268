package peers

import (
	"reflect"
	"testing"

	"github.com/qproof/qproof/history/format/internal/record"
)

func TestUsualFastlinEqualsGeneralParser(t *testing.T) {
	numbers := []string{"", "0", "-0", "7", "07", "-1", "-", "12", " 3", "3\t", "1.5", "2e1", "4 #", "5 6", "9223372036854775807", "9223372036854775808"}
	accepted := 0
	for _, method := range []string{"enq ", "deq ", "ENQ ", "enq", "deq\t", "peek "} {
		for n := range len(numbers) * len(numbers) * len(numbers) {
			pick := func() string { s := numbers[n%len(numbers)]; n /= len(numbers); return s }
			line := []byte(method + pick() + " " + pick() + " " + pick())
			var got, want record.Record
			if scanUsualFastlin(line, &got) {
				accepted++
				if err := Fastlin.parseAny(line, &want, nil); err != nil {
					t.Fatalf("%q is accepted, but: %v", line, err)
				}
			}
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%q: got %+v, want %+v", line, got, want)
			}
		}
	}
	if accepted == 0 {
		t.Error("no line took the fast path")
	}
}
