package format_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func BenchmarkRead(b *testing.B) {
	for _, f := range formattest.Tested {
		for _, values := range []string{"integers", "strings"} {
			if values == "strings" && slices.Contains(formattest.Complete, f) {
				continue // they hold only integers
			}
			for _, n := range []int64{100_000, 1_000_000} {
				b.Run(fmt.Sprintf("%s/%s/%d", f, values, n), func(b *testing.B) {
					text := formattest.MustWrite(b, formattest.SteadyHistory(n, values), f)
					b.SetBytes(int64(len(text)))
					b.ReportAllocs()
					for b.Loop() {
						if _, err := format.Read(b.Context(), strings.NewReader(text), "h", format.Options{}); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}

func BenchmarkReadSpellings(b *testing.B) {
	for name, spell := range map[string]func(time int64) string{
		"array":     func(time int64) string { return fmt.Sprint(time) },
		"fractions": func(time int64) string { return fmt.Sprintf("%d.%03d", time/1000, time%1000) },
		"dates":     func(t int64) string { return time.Unix(1.7e9, t*1001).UTC().Format(`"` + time.RFC3339Nano + `"`) },
	} {
		for _, n := range []int64{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", name, n), func(b *testing.B) {
				lines := make([]string, n)
				for i := range n {
					lines[i] = fmt.Sprintf(`{"op":"%s","value":%d,"call":%s,"return":%s}`, history.Kind(i%2), i/2, spell(10*i), spell(10*i+150))
				}
				text := strings.Join(lines, "\n")
				if name == "array" {
					text = "[" + strings.Join(lines, ",") + "]"
				}
				b.ReportAllocs()
				for b.Loop() {
					formattest.MustRead(b, text)
				}
			})
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	h := formattest.SteadyHistory(1_000_000, "integers")
	for _, f := range formattest.Tested {
		b.Run(string(f), func(b *testing.B) {
			for b.Loop() {
				if err := format.Write(io.Discard, h, f); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestReadAllocatesNothingPerOperation(t *testing.T) {
	formattest.SkipIfShort(t)
	const n = 20_000
	for _, f := range formattest.Tested {
		for _, values := range []string{"integers", "strings"} {
			text := formattest.MustWrite(t, formattest.SteadyHistory(n, values), f)
			if allocs := testing.AllocsPerRun(1, func() { formattest.MustRead(t, text) }); allocs > n/20 {
				t.Errorf("%s of %s: %v allocations for %d operations", f, values, allocs, n)
			}
		}
	}
}

// BenchmarkReadBroker reads a million operations, of which a third are acks, and the same
// with a note and a final drain.
func BenchmarkReadBroker(b *testing.B) {
	var lines strings.Builder
	for i := range 1_000_000 {
		fmt.Fprintf(&lines, `{"process":%d,"op":"%s","value":%d,"call":%d,"return":%d}`+"\n", i%16, history.Kind(i%3), i/3, 10*i, 10*i+150)
	}
	for name, text := range map[string]string{
		"acks":  lines.String(),
		"drain": lines.String() + formattest.Objects(`note 5 - "value":"kill"|drain 20000000 20000001 "values":[1,2]`),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := format.Read(b.Context(), strings.NewReader(text), "h", format.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
