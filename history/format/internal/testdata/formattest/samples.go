package formattest

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/klauspost/compress/zstd"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
)

// General lists the formats that hold any history of one queue, and complete
// those that hold only what has returned.
var (
	General  = []format.Format{format.JSONL, format.Violin, format.CSV, format.TSV}
	Complete = []format.Format{format.Fastlin, format.Fptlin}
	Tested   = slices.Concat(General, Complete)
)

// SampleText spells a random history of n operations that f can hold.
func SampleText(t testing.TB, f format.Format, seed uint64, n int) string {
	r := rand.New(rand.NewPCG(seed, seed))
	if slices.Contains(Complete, f) {
		return MustWrite(t, CompleteHistory(r, n), f)
	}
	return MustWrite(t, RandomHistory(t, r, n), f)
}

// RandomHistory has equal and extreme times, and values that are easily confused.
func RandomHistory(t testing.TB, r *rand.Rand, n int) *history.History {
	values := []string{
		`1`, `"1"`, `-1`, `1.5`, `1e99`, `-9223372036854775808`, `9223372036854775808`, `true`, `"true"`, `"empty"`, `"null"`,
		`""`, `" a "`, `"a)"`, `"(a"`, `"]"`, `"a\nb\r"`, `"\ud800"`, `"😀\u0085"`, `"# @object stack"`, `[]`, `[1,"a"]`, `{"a":null}`,
		`"a"`, `"=1+1"`, `"'1"`, `"007"`, `"1,5"`, `"a;b\t"`, `false`, `-0.5`, `1e-50`, `"none"`, `"op"`, `"#"`,
	}
	times := []int64{math.MinInt64, -1, 0, 1, 2, 3, 4, history.Never}
	h := new(history.History)
	pick := func(table *history.Values) history.Value {
		v, err := table.JSON([]byte(values[r.IntN(len(values))]))
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	for range n {
		a, b := times[r.IntN(len(times))], times[r.IntN(len(times))]
		op := history.Op{Call: min(a, b), Return: max(a, b), Kind: history.Kind(r.IntN(2)), Pending: r.IntN(5) == 0}
		if op.Kind == history.Enq || !op.Pending && r.IntN(3) > 0 {
			op.Value = pick(&h.Values)
		}
		if r.IntN(2) == 0 {
			op.Process = pick(&h.Processes)
		}
		op.Line = int32(len(h.Ops) + 1)
		h.Add(op)
	}
	return h
}

// CompleteHistory has equal times, no pending operation and no value twice.
func CompleteHistory(r *rand.Rand, n int) *history.History {
	h := new(history.History)
	for i := range int64(n) {
		op := history.Op{Call: i + r.Int64N(4) - 5, Kind: history.Kind(r.IntN(2))}
		op.Return = op.Call + r.Int64N(4)
		if op.Kind == history.Enq {
			op.Value = h.Values.Int(i)
		} else if r.IntN(3) > 0 {
			op.Value = h.Values.Int(r.Int64N(int64(n)))
		}
		h.Add(op)
	}
	return h
}

// SteadyHistory has 16 clients, and distinct values that are integers or strings.
func SteadyHistory(n int64, values string) *history.History {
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

const ViolinSample = `# @object queue
[1] call add(1)
[2] call remove
[1] return
[3] call remove
[2] return 1
[3] return empty
[4] call add(b)
`

// EDN turns events such as "0 invoke enqueue 1", parted by "|", into EDN.
func EDN(events string) string {
	var text strings.Builder
	for event := range strings.SplitSeq(events, "|") {
		f := append(strings.SplitN(event, " ", 4), "nil")
		fmt.Fprintf(&text, "{:process %s, :type :%s, :f :%s, :value %s}\n", f[0], f[1], f[2], f[3])
	}
	return text.String()
}

// Objects spells native records, given as "op call return members|...". A return of - is left out.
func Objects(records string) string {
	var text strings.Builder
	for record := range strings.SplitSeq(records, "|") {
		f := strings.SplitN(record, " ", 4)
		fmt.Fprintf(&text, `{"op":%q,"call":%s`, f[0], f[1])
		if f[2] != "-" {
			text.WriteString(`,"return":` + f[2])
		}
		if len(f) > 3 {
			text.WriteString("," + f[3])
		}
		text.WriteString("}\n")
	}
	return text.String()
}

// BrokerSample has every sort of native record.
var BrokerSample = Objects(`enq 1 2 "values":[1,"a"]|deq 3 4 "value":1|nack 5 6 "value":1|note 7 - "value":"kill"|` +
	`deq 8 - "values":[1]|ack 8 - "values":[1]|drain 9 12 "values":["a"]|drain 10 -`)

// Layouts spells one enqueue in each form of file that has names.
func Layouts(names [4]string, call, ret string) []string {
	object := fmt.Sprintf(`{%q:"offer",%q:7,%q:%s,%q:%s}`, names[0], names[1], names[2], call, names[3], ret)
	table := strings.Join(names[:], ",") + "\noffer,7," + call + "," + ret
	return []string{object, "# a remark\n[\n# another\n" + object + "] # a third", table, strings.ReplaceAll(table, ",", "\t")}
}

func Gzipped(text string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = io.WriteString(z, text) // a Buffer cannot fail
	_ = z.Close()
	return b.String()
}

// InZstd compresses each of the pieces as a block of its own.
func InZstd(t testing.TB, pieces ...string) string {
	t.Helper()
	var b strings.Builder
	z, err := zstd.NewWriter(&b, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<16))
	if err != nil {
		t.Fatal(err)
	}
	for _, piece := range pieces {
		_, _ = io.WriteString(z, piece) // a Builder cannot fail
		_ = z.Flush()
	}
	_ = z.Close()
	return b.String()
}

func InUTF16(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

// Endless is a line that never ends.
type Endless struct{}

func (Endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = 'a'
	}
	return len(p), nil
}
