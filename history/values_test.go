package history

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestValuesEqualAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	var table Values
	known := map[string]Value{}
	for range 100_000 {
		// The middle range is hashed at first, and small once the table has grown.
		n := []int64{r.Int64N(100), r.Int64N(40_000), -r.Int64N(1000), r.Int64N(1000) << 40}[r.IntN(4)]
		text := strconv.FormatInt(n, 10)
		var got Value
		switch r.IntN(4) {
		case 0:
			got = table.Int(n)
		case 1:
			got = mustJSON(t, &table, text+".0")
		case 2:
			got, text = table.String(text), `"`+text+`"`
		case 3:
			text = `"` + text + `"`
			got = mustJSON(t, &table, text)
		}
		if known[text] == Null {
			known[text] = Value(len(known) + 1)
		}
		if got != known[text] || table.Text(got) != text || table.Len() != len(known)+1 {
			t.Fatalf("%s is %d with text %s, want %d", text, got, table.Text(got), known[text])
		}
	}
}

func mustJSON(t *testing.T, table *Values, text string) Value {
	t.Helper()
	v, err := table.JSON([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestAsInt(t *testing.T) {
	var table Values
	for text, want := range map[string]int64{"-0": 0, "1e18": 1e18, "9223372036854775807": math.MaxInt64, "-9223372036854775808.0": math.MinInt64} {
		if n, ok := table.AsInt(mustJSON(t, &table, text)); !ok || n != want {
			t.Errorf("AsInt(%s) = %d, %t", text, n, ok)
		}
	}
	for _, text := range []string{"null", `"1"`, "1.5", "9223372036854775808", "[1]"} {
		v := mustJSON(t, &table, text)
		if _, ok := table.AsInt(v); ok || table.Text(v) != text {
			t.Errorf("%s is an integer, or changed to %s", text, table.Text(v))
		}
	}
}

func TestValuesRefuseBadJSON(t *testing.T) {
	var table Values
	for _, text := range []string{"", " ", "a", "1 2", `{"a":1,"a":1}`} {
		if _, err := table.JSON([]byte(text)); err == nil || table.Len() != 1 {
			t.Errorf("%q was accepted", text)
		}
	}
	if mustJSON(t, &table, " null ") != Null || table.String("null") == Null {
		t.Error(`null and "null" are confused`)
	}
}

func TestTextsOnSeveralSheets(t *testing.T) {
	var table Values
	text := func(n int) string { return strconv.Itoa(n) + strings.Repeat("a", n%3*sheetSize/8) }
	const count = 24
	size := 0
	for range 2 {
		for n := range count {
			if v := table.String(text(n)); v != Value(n+1) || table.Text(v) != `"`+text(n)+`"` {
				t.Fatalf("text %d is value %d", n, v)
			}
			size += len(text(n)) + len(`""`)
		}
	}
	if len(table.sheets) < 2 || table.Size() != size/2 {
		t.Errorf("%d bytes on %d full sheets, want %d bytes", table.Size(), len(table.sheets), size/2)
	}
}
