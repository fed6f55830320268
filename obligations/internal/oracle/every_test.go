package oracle_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations/internal/oracle"
)

// signature is equal for two histories exactly when they differ only in names,
// times and the order of Ops: it is the least description of any permutation.
func signature(ops []history.Op, fixed int) string {
	if fixed == len(ops) {
		var text []byte
		for _, op := range ops {
			name := slices.IndexFunc(ops, func(o history.Op) bool { return o.Value == op.Value })
			text = append(text, byte(op.Kind), byte(name), bit(op.Pending), bit(op.Empty()))
			for _, other := range ops {
				text = append(text, bit(op.Precedes(other)))
			}
		}
		return string(text)
	}
	var all []string
	for i := fixed; i < len(ops); i++ {
		ops[fixed], ops[i] = ops[i], ops[fixed]
		all = append(all, signature(ops, fixed+1))
		ops[fixed], ops[i] = ops[i], ops[fixed]
	}
	return slices.Min(all)
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}

func TestEveryIsCompleteAndMinimal(t *testing.T) {
	seen := map[string]int{}
	// The numbers of interval orders on 1 to 4 points.
	for i, wantOrders := range []int{1, 2, 5, 15} {
		orders, total := map[string]bool{}, 0
		oracle.Every(i+1, func(h *history.History) {
			judge(t, h)
			total++
			seen[signature(h.Ops, 0)]++
			if !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return !op.Empty() }) {
				orders[signature(h.Ops, 0)] = true
			}
		})
		t.Logf("%d operations: %d histories", i+1, total)
		if len(orders) != wantOrders {
			t.Errorf("%d operations: %d orders, want %d", i+1, len(orders), wantOrders)
		}
	}
	for s, n := range seen {
		if n != 2 {
			t.Fatalf("%q came %d times, want 2", s, n)
		}
	}
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 5000 {
		h := generate.Small(r, generate.SmallConfig{Operations: 4, Values: i % 4, Pending: true, EqualTimes: true, Empties: true})
		if seen[signature(h.Ops, 0)] == 0 {
			t.Fatalf("never yielded: %+v", h.Ops)
		}
	}
}

func ExampleEvery() {
	oracle.Every(1, func(h *history.History) {
		if op := h.Ops[0]; !op.Pending {
			fmt.Println(op.Kind, h.Values.Text(op.Value), op.Call, op.Return)
		}
	})
	// Output:
	// deq null 0 0
	// deq null 0 1
	// enq 1 0 0
	// enq 1 0 1
	// deq 1 0 0
	// deq 1 0 1
}
