package table

import (
	"bytes"
	"encoding/csv"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestRowEqualsLibrary(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		text := []byte("x")
		for range r.IntN(12) {
			text = append(text, "a,,\"\"\n"[r.IntN(6)])
		}
		want, err := csv.NewReader(bytes.NewReader(text)).Read()
		if err != nil {
			continue
		}
		got := row{separator: ','}
		for line := range bytes.Lines(text) {
			if err = got.scan(line); err != nil || !got.open {
				break
			}
		}
		if err != nil || len(got.ends) != len(want) || string(got.text) != strings.Join(want, "") {
			t.Fatalf("%q gives %+v, %v", text, got, err)
		}
		for i, cell := range want {
			if string(got.cell(i)) != strings.TrimSpace(cell) {
				t.Fatalf("cell %d of %q is %q", i, text, got.cell(i))
			}
		}
	}
}
