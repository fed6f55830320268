package peers

import (
	"bufio"
	"fmt"
	"math"
	"math/bits"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/output"
)

// fptlinProcesses is how many processes fptlin has room for: a bit for each.
const fptlinProcesses = 32

const queueHeader = "# queue\n"

var (
	fastlinNames = output.KindNames{history.Enq: "enq", history.Deq: "deq"}
	fptlinNames  = output.KindNames{history.Enq: "ENQ", history.Deq: "DEQ"}
)

// WriteFastlin refuses pending operations and repeated values.
func WriteFastlin(w *bufio.Writer, h *history.History) error {
	if err := refusePending(h, "fastlin"); err != nil {
		return err
	}
	if err := refuseRepeats(h); err != nil {
		return err
	}
	times, value := rankEvents(h), integerValues(h, math.MaxInt64)
	return fastlinNames.WriteLines(w, h, queueHeader, func(b []byte, i int) []byte {
		op := h.Ops[i]
		return appendFields(append(b, fastlinNames[op.Kind]...), value(op.Value), times.call[i], times.ret[i])
	})
}

// WriteFptlin refuses pending operations, and more than 32 at a time.
func WriteFptlin(w *bufio.Writer, h *history.History) error {
	if err := refusePending(h, "fptlin"); err != nil {
		return err
	}
	times, value := rankEvents(h), integerValues(h, math.MaxInt32)
	lanes, err := assignLanes(h, times)
	if err != nil {
		return err
	}
	return fptlinNames.WriteLines(w, h, queueHeader, func(b []byte, i int) []byte {
		op := h.Ops[i]
		b = appendFields(strconv.AppendInt(b, int64(lanes[i]), 10), times.call[i], times.ret[i])
		return appendFields(append(append(b, ' '), fptlinNames[op.Kind]...), value(op.Value))
	})
}

func appendFields(b []byte, fields ...int64) []byte {
	for _, n := range fields {
		b = strconv.AppendInt(append(b, ' '), n, 10)
	}
	return b
}

// mention names operation i in a message.
func mention(h *history.History, i int) string {
	if line := h.Ops[i].Line; line > 0 {
		return fmt.Sprintf("%s on line %d", h.Describe(history.Index(i)), line)
	}
	return fmt.Sprintf("%s (operation %d)", h.Describe(history.Index(i)), i)
}

func refusePending(h *history.History, format string) error {
	for i, op := range h.Ops {
		if op.Pending {
			return fmt.Errorf("%s cannot hold pending operations, such as %s; to drop or complete them could change the verdict", format, mention(h, i))
		}
	}
	return nil
}

func refuseRepeats(h *history.History) error {
	seen := make([]bool, h.Values.Len())
	for i, op := range h.Ops {
		if op.Kind == history.Enq && seen[op.Value] {
			return fmt.Errorf("fastlin takes repeated values for a violation, and %s repeats one; fptlin allows them", mention(h, i))
		}
		seen[op.Value] = seen[op.Value] || op.Kind == history.Enq
	}
	return nil
}

// integerValues keeps the values if all are integers within most, none being
// the mark of an empty queue. Otherwise it numbers them all from 1.
func integerValues(h *history.History, most int64) func(history.Value) int64 {
	usable := true
	for _, op := range h.Ops {
		n, ok := h.Values.AsInt(op.Value)
		usable = usable && (op.Value == history.Null || ok && n != emptyMark && -most <= n && n <= most)
	}
	return func(v history.Value) int64 {
		if v == history.Null {
			return emptyMark
		}
		if n, _ := h.Values.AsInt(v); usable {
			return n
		}
		return int64(v)
	}
}

// eventRanks gives each call and return a time of its own, from 1 up, so that
// no rule for equal times applies.
type eventRanks struct {
	call, ret []int64
	order     []history.Index // at t-1, the operation whose call or return is at t
}

func rankEvents(h *history.History) eventRanks {
	n := len(h.Ops)
	s := eventRanks{make([]int64, n), make([]int64, n), make([]history.Index, 0, 2*n)}
	for i, isCall := range output.Events(h) {
		if s.order = append(s.order, i); isCall {
			s.call[i] = int64(len(s.order))
		} else {
			s.ret[i] = int64(len(s.order))
		}
	}
	return s
}

// assignLanes gives each operation the lowest process that is free at its call.
func assignLanes(h *history.History, s eventRanks) ([]uint8, error) {
	lanes := make([]uint8, len(h.Ops))
	var busy uint64
	for t, i := range s.order {
		if s.call[i] == int64(t+1) {
			if lanes[i] = uint8(bits.TrailingZeros64(^busy)); lanes[i] == fptlinProcesses {
				return nil, fmt.Errorf("fptlin has room for %d operations at a time, and %s is one more", fptlinProcesses, mention(h, int(i)))
			}
		}
		busy ^= 1 << lanes[i]
	}
	return lanes, nil
}
