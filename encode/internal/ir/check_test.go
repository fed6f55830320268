package ir

import (
	"strings"
	"testing"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func TestEachOpHasASignature(t *testing.T) {
	seen := map[string]bool{"": true}
	for op := range RUnlock + 1 {
		if name := signatureOf(op).name; seen[name] {
			t.Errorf("Op %d has the name %q", op, name)
		} else {
			seen[name] = true
		}
	}
}

func TestCheckFindsEachFault(t *testing.T) {
	wantError(t, CheckProgram(newSample().Program), "")
	for _, c := range []struct {
		from  Stage // the first at which it is a fault
		want  string
		spoil func(s sample, enq, deq []Instr)
	}{
		{Lowered, "enq has no code", func(s sample, _, _ []Instr) { s.Enqueue.Code = nil }},
		{Lowered, "enq has 6 parameters in 5 registers", func(s sample, _, _ []Instr) { s.Enqueue.Params = 6 }},
		{Lowered, "1 (Load): successor 6 or 0 is out of range", func(_ sample, enq, _ []Instr) { enq[1].Next = 6 }},
		{Lowered, "4 (Branch): successor 5 or -1", func(_ sample, enq, _ []Instr) { enq[4].Else = -1 }},
		{Lowered, "0 (Op200): no such Op", func(_ sample, enq, _ []Instr) { enq[0].Op = 200 }},
		{Lowered, "3 (CompareAndSwap): has no Type", func(_ sample, enq, _ []Instr) { enq[3].Type = nil }},
		{Lowered, "1 (Load): does not apply to <pair>", func(s sample, enq, _ []Instr) { enq[1].Type = s.pair }},
		{Lowered, "2 (Call): has no Callee", func(_ sample, enq, _ []Instr) { enq[2].Callee = nil }},
		{Lowered, "6 (Panic): has no Text", func(_ sample, _, deq []Instr) { deq[6].Text = "" }},
		{Lowered, "3 (CompareAndSwap): is not marked Atomic", func(_ sample, enq, _ []Instr) { enq[3].Atomic = false }},
		{Lowered, "1 (Load): register 5 is out of range", func(_ sample, enq, _ []Instr) { enq[1].Dst[0] = 5 }},
		{Lowered, "1 (Load): register -2 is out of range", func(_ sample, enq, _ []Instr) { enq[1].Args[0] = reg(-2) }},
		{Lowered, "4 (Assert): sets register 5 twice", func(_ sample, _, deq []Instr) { deq[4].Dst[2] = 5 }},
		{Lowered, "has 2 operands and 1 results, want 3 and 1", func(_ sample, enq, _ []Instr) { enq[3].Args = enq[3].Args[:2] }},
		{Lowered, "has 1 operands and 0 results, want 1 and 1", func(_ sample, enq, _ []Instr) { enq[1].Dst = nil }},
		{Lowered, "(Assert): has 1 operands and 2 results, want 1 and 3", func(_ sample, _, deq []Instr) { deq[4].Dst = regs(4, 6) }},
		{Lowered, "(Box): has 1 operands and 1 results, want 2 and 1", func(s sample, _, deq []Instr) { deq[2].Type = s.pair }},
		{Lowered, "(Move): has 2 operands and 1 results, want 1 and 1", func(_ sample, enq, _ []Instr) { enq[2].Op = Move }},
		{Lowered, "(Move): operand 0 has the wrong type", func(_ sample, enq, _ []Instr) { enq[1].Op = Move }},
		{Lowered, "(CallFunc): has 0 operands", func(_ sample, _, deq []Instr) { deq[1].Args = nil }},
		{Lowered, "(Branch): operand 0 has the wrong type", func(_ sample, enq, _ []Instr) { enq[4].Args[0] = reg(1) }},
		{Lowered, "(Branch): operand 0 has the wrong type", func(_ sample, enq, _ []Instr) { enq[4].Args[0] = number(2) }},
		{Lowered, "(Load): operand 0 has the wrong type", func(_ sample, enq, _ []Instr) { enq[1].Args[0] = Constant(StringAt(1)) }},
		{Lowered, "(Box): operand 0 has the wrong type", func(_ sample, _, deq []Instr) { deq[2].Args[0] = Constant(PointerTo(2)) }},
		{Lowered, "(Box): operand 0 has the wrong type", func(s sample, _, deq []Instr) { deq[2].Type, deq[2].Args[0] = s.small, number(256) }},
		{Lowered, "(Call): operand 0 has the wrong type", func(_ sample, enq, _ []Instr) {
			enq[2].Args[0].Register, enq[2].Args[0].Constant.Data = NoRegister, true
		}},
		{Lowered, "(Load): result 0 has the wrong type", func(s sample, enq, _ []Instr) { enq[1].Type = s.small }},
		{Lowered, "returns 0 values, and another Return 2", func(_ sample, _, deq []Instr) { deq[6].Op = Return }},
		{Lowered, "2 (Call): may use register 3 before it is set", func(_ sample, enq, _ []Instr) { enq[2].Args[0] = reg(3) }},
		{Lowered, "3 (CompareAndSwap): may use register 3 before", func(_ sample, enq, _ []Instr) {
			enq[1] = Instr{Op: Branch, Args: operands(number(1)), Next: 2, Else: 3} // one path skips the Call
			enq[2].Args[0], enq[3].Args[1] = reg(1), reg(1)
		}},
		{Lowered, "leads neither to an end nor to a Loop", func(_ sample, enq, _ []Instr) { enq[3].Next = 1 }},
		{LaidOut, "6 (Op200): is unreachable", func(s sample, _, _ []Instr) { s.Enqueue.Code = append(s.Enqueue.Code, Instr{Op: 200, Next: 99}) }},
		{Finished, "0 (Nop): is left in a finished function", func(_ sample, enq, _ []Instr) { enq[0].Op = Nop }},
		{Finished, "4 (Branch): Live is [4], want [0 1 4]", func(_ sample, enq, _ []Instr) { enq[4].Live = regs(4) }},
		{Finished, "5 (Return): Live is [1], want []", func(_ sample, enq, _ []Instr) { enq[5].Live = regs(1) }},
		{Finished, "0 (Loop): Live is [1 0], want [0 1]", func(_ sample, enq, _ []Instr) { enq[0].Live = regs(1, 0) }},
		{Finished, "2 (Call): Saved is [0 1 2 3], want [0 1 2]", func(_ sample, enq, _ []Instr) { enq[2].Saved = regs(0, 1, 2, 3) }},
		{Finished, "1 (Load): Saved is [0], want []", func(_ sample, enq, _ []Instr) { enq[1].Saved = regs(0) }},
	} {
		t.Run(c.want, func(t *testing.T) {
			s := newSample()
			c.spoil(s, s.Enqueue.Code, s.Dequeue.Code)
			for stage := range Finished + 1 {
				err, want := Check(s.Enqueue, stage), ""
				if err == nil {
					err = Check(s.Dequeue, stage)
				}
				if stage >= c.from {
					want = c.want
				}
				wantError(t, err, want)
			}
			DumpProgram(s.Program, ShowAll) // a failure shows the dump, so this must not panic
		})
	}
}

func TestCheckLayout(t *testing.T) {
	for _, c := range []struct {
		name       string
		successors [][]int32
		want       string
	}{
		{"diamond", [][]int32{{1, 2}, {3}, {3}, {}}, ""},
		{"self loop", [][]int32{{0, 1}, {}}, ""},
		{"nested loops", [][]int32{{1}, {2}, {1, 3}, {0, 4}, {}}, ""},
		{"loop with two entries", [][]int32{{1, 2}, {2}, {1, 3}, {}}, ""},
		{"join before an arm", [][]int32{{1, 3}, {2}, {}, {2}}, "3 (Loop): goes back to 2, which heads no loop"},
		{"exit inside a loop", [][]int32{{1, 2}, {}, {0}}, "0 (Branch): its loop, which ends at 2, is not contiguous"},
		{"outer code inside an inner loop", [][]int32{{1, 4}, {2, 3}, {0}, {1}, {}}, "1 (Branch): its loop, which ends at 3"},
		{"join before an arm, in a loop", [][]int32{{1, 2}, {0}, {1, 3}, {}}, "2 (Branch): goes back to 1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := &Function{Params: 1, Registers: []Variable{{Type: &Type{Kind: Bool}}}}
			for _, next := range c.successors {
				switch len(next) {
				case 0:
					f.Code = append(f.Code, Instr{Op: Return})
				case 1:
					f.Code = append(f.Code, Instr{Op: Loop, Next: next[0]})
				default:
					f.Code = append(f.Code, Instr{Op: Branch, Args: operands(reg(0)), Next: next[0], Else: next[1]})
				}
			}
			wantError(t, Check(f, Lowered), "")
			wantError(t, Check(f, LaidOut), c.want)
		})
	}
}

func TestCheckProgramFindsEachFault(t *testing.T) {
	for _, c := range []struct {
		want  string
		spoil func(s sample, enq, deq []Instr)
	}{
		{"type <int> is wrongly listed at 1", func(s sample, _, _ []Instr) { s.integer.ID = 2 }},
		{"function sum#0 is wrongly listed at 1", func(s sample, _, _ []Instr) { s.Functions[1].ID = 0 }},
		{"entry point ? is not in the program", func(s sample, _, _ []Instr) { s.Initialisers[0].Code = nil }},
		{"(Nop): is left", func(_ sample, enq, _ []Instr) { enq[0].Op = Nop }},
		{"(Load): type <int> is not in the program", func(s sample, enq, _ []Instr) { enq[1].Type = new(*s.integer) }},
		{"(Call): callee sum#1 is not in the program", func(_ sample, enq, _ []Instr) { enq[2].Callee = new(*enq[2].Callee) }},
		{"(Store): operand 0 is a string or a global", func(s sample, _, _ []Instr) { s.Globals = nil }},
		{"(Store): operand 1 is a string or a global", func(s sample, _, _ []Instr) { s.Strings = s.Strings[:1] }},
		{"(Call): passes 3 values to sum, which takes 2", func(_ sample, enq, _ []Instr) { enq[2].Args = append(enq[2].Args, number(1)) }},
		{"(CallFunc): passes 1 values to sum", func(_ sample, _, deq []Instr) { deq[0].Args = nil }},
		{"(Invoke): passes 1 values to sum", func(_ sample, _, deq []Instr) { deq[3].Args = deq[3].Args[:1] }},
		{"(Call): argument 0 has the wrong type for sum", func(_ sample, enq, _ []Instr) { enq[2].Args[0] = reg(0) }},
		{"(Call): its results are not those that sum returns", func(s sample, _, _ []Instr) {
			end := &s.Functions[1].Code[1]
			end.Args = append(end.Args, number(1))
		}},
	} {
		t.Run(c.want, func(t *testing.T) {
			s := newSample()
			c.spoil(s, s.Enqueue.Code, s.Dequeue.Code)
			wantError(t, CheckProgram(s.Program), c.want)
			DumpProgram(s.Program, ShowAll)
		})
	}
}
