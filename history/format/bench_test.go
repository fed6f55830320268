package format

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/history"
)

// steadyHistory has 16 clients, and distinct values that are integers or strings.
func steadyHistory(n int64, values string) *history.History {
	h := new(history.History)
	for i := range n {
		op := history.Op{Call: 10 * i, Return: 10*i + 150, Kind: history.Kind(i % 2), Process: h.Processes.Int(i % 16)}
		if values == "strings" {
			op.Value = h.Values.String(fmt.Sprint("item-", i/2))
		} else {
			op.Value = h.Values.Int(i / 2)
		}
		h.Add(op)
	}
	return h
}

func BenchmarkRead(b *testing.B) {
	for _, f := range tested {
		for _, values := range []string{"integers", "strings"} {
			if values == "strings" && slices.Contains(complete, f) {
				continue // they hold only integers
			}
			for _, n := range []int64{100_000, 1_000_000} {
				b.Run(fmt.Sprintf("%s/%s/%d", f, values, n), func(b *testing.B) {
					text := mustWrite(b, steadyHistory(n, values), f)
					b.SetBytes(int64(len(text)))
					b.ReportAllocs()
					for b.Loop() {
						if _, err := Read(b.Context(), strings.NewReader(text), "h", Options{}); err != nil {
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
					mustRead(b, text)
				}
			})
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	h := steadyHistory(1_000_000, "integers")
	for _, f := range tested {
		b.Run(string(f), func(b *testing.B) {
			for b.Loop() {
				if err := Write(io.Discard, h, f); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkParseRecord(b *testing.B) {
	line := []byte(`{"process":12,"op":"enq","value":123456,"call":2469120,"return":2469270}`)
	b.Run("scanner", func(b *testing.B) {
		o := objectReader{builder: new(builder)}
		for b.Loop() {
			if err := o.parse(line, new(object)); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("library", func(b *testing.B) {
		var r struct {
			Process, Value json.RawMessage
			Op             string
			Call, Return   int64
		}
		for b.Loop() {
			if err := json.Unmarshal(line, &r); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func TestReadAllocatesNothingPerOperation(t *testing.T) {
	skipIfShort(t)
	const n = 20_000
	for _, f := range tested {
		for _, values := range []string{"integers", "strings"} {
			text := mustWrite(t, steadyHistory(n, values), f)
			if allocs := testing.AllocsPerRun(1, func() { mustRead(t, text) }); allocs > n/20 {
				t.Errorf("%s of %s: %v allocations for %d operations", f, values, allocs, n)
			}
		}
	}
}
