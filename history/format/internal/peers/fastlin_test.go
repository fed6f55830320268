package peers_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/format/internal/testdata/formattest"
)

func TestFastlinSyntax(t *testing.T) {
	for text, want := range map[string]string{
		"# queue\nenq 7 10 20":                      "2: null enq 7 10..19",
		"#Queue\n# remark\nDEQ\t-1  3 4 # remark":   "3: null deq null 3..3",
		"Run 7\n\n# queue\ndeq +007 3 5":            "4: null deq 7 3..4",
		"# results\n# queue\n2 1 4 ENQ -2\n# queue": "3: 2 enq -2 1..3",
	} {
		formattest.WantOps(t, text, want)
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
		h := formattest.MustRead(t, text)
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
		formattest.WantError(t, strings.NewReader(text), format.Options{}, want)
	}
}

func TestCompleteRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		h := formattest.CompleteHistory(r, 1+r.IntN(20))
		for _, f := range formattest.Complete {
			back := formattest.MustRead(t, formattest.MustWrite(t, h, f))
			for i, a := range h.Ops {
				b := back.Ops[i]
				if h.Describe(history.Index(i)) != back.Describe(history.Index(i)) {
					t.Fatalf("%s: %+v became %+v", f, a, b)
				}
				for j, c := range back.Ops {
					if a.Precedes(h.Ops[j]) != b.Precedes(c) {
						t.Fatalf("%s: operations %d and %d changed order", f, i, j)
					}
					if f == format.Fptlin && i != j && b.Process == c.Process && !b.Precedes(c) && !c.Precedes(b) {
						t.Fatalf("operations %d and %d overlap in one process", i, j)
					}
				}
			}
		}
	}
}

func TestUnusableValuesAreRenumbered(t *testing.T) {
	for _, value := range []string{"-1", "a", "4294967296"} {
		h := formattest.MustRead(t, "op,value,call,return\nenq,"+value+",1,2\nenq,1,2,3\ndeq,"+value+",4,4\ndeq,,5,6")
		if got, want := formattest.MustWrite(t, h, format.Fptlin), "# queue\n0 1 3 ENQ 1\n1 2 4 ENQ 2\n0 5 6 DEQ 1\n0 7 8 DEQ -1\n"; got != want {
			t.Errorf("with %s, got\n%s", value, got)
		}
	}
}

func FuzzFastlin(f *testing.F) {
	formattest.FuzzReader(f, format.Fastlin, "title\n# queue\nenq 1 0.5 0.5\ndeq -1 2 18446744073709551615")
}

func FuzzFptlin(f *testing.F) {
	formattest.FuzzReader(f, format.Fptlin, "# queue\n0 2024-05-01T12:00:00Z 2024-05-01T12:00:01.5+00:00 ENQ 1")
}
