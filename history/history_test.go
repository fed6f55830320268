package history

import (
	"slices"
	"strings"
	"testing"
)

func TestValidate(t *testing.T) {
	var h History
	v := h.Values.Int(1)
	good := []Op{
		{Kind: Enq, Value: v, Call: 3, Return: 3},
		{Kind: Enq, Value: v, Return: Never, Pending: true},
		{Kind: Deq, Return: Never, Pending: true},
		{Kind: Deq, Value: v, Return: Never},
		{Kind: Deq, Process: h.Processes.String("p")},
	}
	if h.Ops = good; h.Validate() != nil {
		t.Fatal(h.Validate())
	}
	for want, op := range map[string]Op{
		"neither an enqueue":   {Kind: 9},
		"its value is not":     {Value: v + 1},
		"history's Values":     {Value: -1},
		"its process is not":   {Value: v, Process: 2},
		"before its call at 2": {Value: v, Call: 2, Return: 1},
		"enqueues null":        {},
		"has a return time":    {Value: v, Pending: true},
		"has a value":          {Kind: Deq, Value: v, Return: Never, Pending: true},
	} {
		h.Ops = append(slices.Clone(good), op)
		if err := h.Validate(); err == nil || !strings.HasPrefix(err.Error(), "operation 5: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", op, err, want)
		}
	}
}

func TestEqualTimesOverlap(t *testing.T) {
	a := Op{Call: 1, Return: 2}
	if a.Precedes(Op{Call: 2}) || !a.Precedes(Op{Call: 3}) || (Op{Return: Never}).Precedes(Op{Call: Never}) {
		t.Error("an operation must precede exactly those called after its return")
	}
}

func TestSelectAndDistinct(t *testing.T) {
	var h History
	v := h.Values.Int(1)
	h.Add(Op{Kind: Enq, Value: v})
	h.Add(Op{Kind: Deq, Value: v})
	h.Add(Op{Kind: Deq})
	h.Add(Op{Kind: Deq, Pending: true})
	h.Add(Op{Kind: Deq, Value: v})
	if took, empty := h.Select(Op.Took), h.Select(Op.Empty); !slices.Equal(took, []Index{1, 4}) || !slices.Equal(empty, []Index{2}) {
		t.Errorf("took %v, empty %v", took, empty)
	}
	if !h.Distinct() {
		t.Error("a value dequeued twice counts as enqueued twice")
	}
	if h.Add(Op{Kind: Enq, Value: v, Pending: true}); h.Distinct() {
		t.Error("a pending enqueue does not count")
	}
}
