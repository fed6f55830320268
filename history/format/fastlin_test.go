package format

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
)

// completeHistory has equal times, no pending operation and no value twice.
func completeHistory(r *rand.Rand, n int) *history.History {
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

func TestFastlinSyntax(t *testing.T) {
	for text, want := range map[string]string{
		"# queue\nenq 7 10 20":                      "2: null enq 7 10..19",
		"#Queue\n# remark\nDEQ\t-1  3 4 # remark":   "3: null deq null 3..3",
		"Run 7\n\n# queue\ndeq +007 3 5":            "4: null deq 7 3..4",
		"# results\n# queue\n2 1 4 ENQ -2\n# queue": "3: 2 enq -2 1..3",
	} {
		wantOps(t, text, want)
	}
}

func TestReturnPrecedesEqualCall(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	times := []uint64{0, 1, 2, 3, math.MaxInt64 - 1, math.MaxInt64, math.MaxInt64 + 1, math.MaxUint64}
	for range 2000 {
		text, some := "# queue\n", times[:2+r.IntN(len(times)-1)]
		var spans [][2]uint64
		for range 3 {
			a, b := some[r.IntN(len(some))], some[r.IntN(len(some))]
			spans = append(spans, [2]uint64{min(a, b), max(a, b)})
			text += fmt.Sprintln("deq -1", min(a, b), max(a, b))
		}
		h := mustRead(t, text)
		for i, a := range spans {
			for j, b := range spans {
				if want := a[1] <= b[0] && b[1] > a[0]; h.Ops[i].Precedes(h.Ops[j]) != want {
					t.Fatalf("lines %d and %d changed order:\n%s", i+2, j+2, text)
				}
			}
		}
	}
}

func TestFastlinErrors(t *testing.T) {
	for text, want := range map[string]string{
		"# stack\npush 1 1 2":                `h:1: unsupported data type "stack"`,
		"# bag\nadd 1 1 2":                   `h:1: unsupported data type "bag"`,
		"# rmw\n0 1 2 READ_MODIFY_WRITE 1 2": `h:1: unsupported data type "rmw"`,
		"# queue\nenq 1 1 2\n# set":          `h:3: unsupported data type "set"`,
		"# queue\npeek 1 1 2":                `h:2: unsupported operation "peek"`,
		"# queue\n0 1 2 PEEK 1":              `h:2: unsupported operation "PEEK"`,
		"# queue\nenq -1 1 2":                "h:2: an enqueue of -1",
		"# queue\nenq a 1 2":                 `h:2: the value must be a 64-bit integer, not "a"`,
		"# queue\nenq 1 2 1":                 "h:2: the operation returns at 1",
		"# queue\nenq 1 1,000 1,001":         `h:2: in the time "1,000"`,
		"# queue\nenq 1 1.7e+09 1.7e+09":     `h:2: the number "1.7e+09" looks rounded`,
		"# queue\nenq 1 2\nenq 2 3 4":        "h:2: expected METHOD VALUE CALL RETURN",
		"# queue\nenq 1 2 3 4":               "h:2: expected METHOD VALUE CALL RETURN",
		"# queue\n":                          "h: the file has no queue operations",
	} {
		wantError(t, strings.NewReader(text), Options{}, want)
	}
}

func TestCompleteRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		h := completeHistory(r, 1+r.IntN(20))
		for _, f := range complete {
			back := mustRead(t, mustWrite(t, h, f))
			for i, a := range h.Ops {
				b := back.Ops[i]
				if h.Describe(history.Index(i)) != back.Describe(history.Index(i)) {
					t.Fatalf("%s: %+v became %+v", f, a, b)
				}
				for j, c := range back.Ops {
					if a.Precedes(h.Ops[j]) != b.Precedes(c) {
						t.Fatalf("%s: operations %d and %d changed order", f, i, j)
					}
					if f == Fptlin && i != j && b.Process == c.Process && !b.Precedes(c) && !c.Precedes(b) {
						t.Fatalf("operations %d and %d overlap in one process", i, j)
					}
				}
			}
		}
	}
}

func TestUnusableValuesAreRenumbered(t *testing.T) {
	for _, value := range []string{"-1", "a", "4294967296"} {
		h := mustRead(t, "op,value,call,return\nenq,"+value+",1,2\nenq,1,2,3\ndeq,"+value+",4,4\ndeq,,5,6")
		if got, want := mustWrite(t, h, Fptlin), "# queue\n0 1 3 ENQ 1\n1 2 4 ENQ 2\n0 5 6 DEQ 1\n0 7 8 DEQ -1\n"; got != want {
			t.Errorf("with %s, got\n%s", value, got)
		}
	}
}

func TestWritersRefuse(t *testing.T) {
	for _, c := range []struct {
		format     Format
		rows, want string
	}{
		{Fastlin, "q,enq,1,1,", "cannot hold pending operations, such as enq 1 on line 2"},
		{Fptlin, "q,deq,,1,", "cannot hold pending operations"},
		{Fastlin, "q,enq,1,1,2\nq,enq,1,3,4", "repeated values"},
		{Fptlin, strings.Repeat("q,enq,1,1,2\n", 33), "room for 32 operations at a time, and enq 1 on line 34"},
		{Fastlin, "q,enq,1,1,2\nr,enq,2,3,4", "holds one queue"},
		{Violin, "q,enq,1,1,2\nr,enq,2,3,4", "holds one queue"},
	} {
		var text strings.Builder
		err := WriteQueues(&text, mustReadQueues(t, "queue,op,value,call,return\n"+c.rows, Options{}), c.format)
		if err == nil || !strings.Contains(err.Error(), c.want) || text.Len() > 0 {
			t.Errorf("%s: wrote %q with the error %v, want %s", c.format, text.String(), err, c.want)
		}
	}
}

func FuzzFastlin(f *testing.F) {
	fuzzReader(f, Fastlin, "title\n# queue\nenq 1 0.5 0.5\ndeq -1 2 18446744073709551615")
}

func FuzzFptlin(f *testing.F) {
	fuzzReader(f, Fptlin, "# queue\n0 2024-05-01T12:00:00Z 2024-05-01T12:00:01.5+00:00 ENQ 1")
}
