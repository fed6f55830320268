package program_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// describes reports whether a heap that stands for a Span is right about the queue that the
// interpreter has made for the capacity n.
func describes(h, made *ir.Heap, n int64) bool {
	allows := func(v ir.Value, number int64) bool {
		f := h.Span.Formula(v)
		return f.Least <= number && number <= f.Greatest && (!f.Linear || number == f.First+f.Slope*(n-h.Span.Least))
	}
	const fields, stride = 4, 2
	for offset := range int32(fields) {
		v, want := h.Cells[ir.Address{Object: h.Queue[0].Object, Offset: offset}], made.Cells[ir.Address{Object: made.Queue[0].Object, Offset: offset}]
		if !allows(v, new(ir.Span).Formula(want).First) {
			return false
		}
		for cell := int32(0); want.Form == ir.FormSlice && cell < int32(min(want.Len(), 300))*stride; cell++ {
			if made.Cells[ir.Address{Object: want.Object, Offset: cell}] != h.Cells[ir.Address{Object: v.Object, Offset: cell % stride}] {
				return false
			}
		}
	}
	return h.Span.Least <= n && n <= h.Span.Greatest
}

func startAll(t *testing.T, constructor string) (*program.Program, []*program.Machine, error) {
	p, err := program.Load(t.Context(), "./testdata/constructors", program.Options{New: constructor})
	if err != nil {
		t.Fatal(err)
	}
	machines, err := p.StartAll(math.MinInt64, math.MaxInt64, ir.NewCommonMemory())
	return p, machines, err
}

func TestStartAllAgreesWithStart(t *testing.T) {
	for _, name := range []string{"Plain", "Modes", "Wraps", "Unsigned", "Narrow", "Halves", "Checked", "Doubles", "Rounds", "Fills", "FillsByCount"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p, machines, err := startAll(t, name)
			if err != nil {
				t.Fatal(err)
			}
			centres, made := []int64{math.MinInt64 + 5, math.MinInt32, 0, 8, 100, 200, 1000, 1 << 12}, 0
			if name != "Fills" && name != "FillsByCount" { // which would take long
				centres = append(centres, math.MaxUint16, math.MaxInt32, 1<<40, math.MaxInt64/3)
			}
			if name != "Doubles" { // which would never return
				centres = append(centres, math.MaxInt64-5)
			}
			for _, centre := range centres {
				for offset := range int64(11) {
					n := centre + offset - 5
					m, err := p.Start(int(n))
					if err != nil {
						continue
					}
					if made++; !slices.ContainsFunc(machines, func(all *program.Machine) bool { return describes(all.Heap(), m.Heap(), n) }) {
						t.Errorf("none of %d heaps is right for the capacity %d", len(machines), n)
					}
				}
			}
			if made < 4 {
				t.Errorf("only %d capacities were compared", made)
			}
		})
	}
}

func TestStartAllRefusesElementsThatDiffer(t *testing.T) {
	for _, name := range []string{"Numbers", "SkipsFirst", "FillsTwo", "FillsHalf", "MarksFirst"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, machines, err := startAll(t, name)
			if _, refused := errors.AsType[*program.UnsupportedError](err); !refused {
				t.Errorf("got %d heaps and %v, want a refusal", len(machines), err)
			}
		})
	}
}
