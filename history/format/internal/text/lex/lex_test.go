package lex

import (
	"fmt"
	"slices"
	"testing"
)

func TestScanInt(t *testing.T) {
	for text, want := range map[string]string{
		"0": "0", "-12,": "-12", "1.5": "1", "9223372036854775807": "9223372036854775807",
		"": "", "-": "", "07": "", "+1": "", "9223372036854775808": "", "18446744073709551617": "",
	} {
		if n, end := ScanInt([]byte(text), 0); text[:end] != want || end > 0 && fmt.Sprint(n) != want {
			t.Errorf("%q gives %d, up to %d", text, n, end)
		}
	}
}

func TestResembles(t *testing.T) {
	for word, slips := range map[string]int{"queue": 0, "qeue": 1, "queues": 1, "qeuue": 1, "quexe": 1, "que": 2, "uqeeu": 2} {
		if !Resembles(word, "queue", slips) || slips > 0 && Resembles(word, "queue", slips-1) {
			t.Errorf("%q is not %d slips from queue", word, slips)
		}
	}
}

func TestWords(t *testing.T) {
	if got := Words([]byte("endTime (ms)_2")); !slices.Equal(got, []string{"end", "time", "ms", "2"}) {
		t.Errorf("got %q", got)
	}
}
