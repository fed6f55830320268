package format

import (
	"bufio"
	"errors"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/jsontext"
)

func isJSONL(head []byte) bool {
	line, _ := firstLine(head)
	return at(line, 0) == '{' || isNativeArray(head)
}

func readJSONL(in *input) (*history.History, error) {
	head, err := peek(in.text, headSize)
	if err != nil {
		return nil, err
	}
	b := newBuilder(in)
	if isSpread(head) {
		return b.finish(readSpread(b))
	}
	return b.finish(readLines(in, parseRecord, b.add))
}

func parseRecord(line []byte, r *record) error {
	if line[0] == '#' {
		return errSkip
	}
	if err := r.scan(line); err != nil {
		if errors.Is(new(record).scan(wholeRunes(line)), jsontext.ErrCut) {
			return incomplete{errors.New("the JSON object does not end; each line must hold a whole one")}
		}
		return err
	}
	if r.keys&callKey != 0 && r.backwards() {
		return errBackwards(memberText(line, callKey), memberText(line, returnKey))
	}
	return r.check()
}

func (r *record) check() error {
	switch {
	case r.keys&opKey == 0:
		return errors.New(`the operation has no "op"`)
	case r.keys&callKey == 0:
		return errors.New(`the operation has no "call" time`)
	case r.kind == history.Enq && r.keys&valueKey == 0:
		return errors.New(`the enqueue has no "value"`)
	case r.kind == history.Enq && r.value.kind == nullToken:
		return errEnqueueNull
	case r.returned && r.keys&valueKey == 0:
		return errors.New(`the dequeue returned but has no "value"; write "value":null if the queue was empty`)
	}
	return nil
}

func writeJSONL(w *bufio.Writer, out *output) error {
	for i := range out.Ops {
		if _, err := w.Write(appendRecord(w.AvailableBuffer(), out, i)); err != nil {
			return err
		}
	}
	return nil
}

func appendRecord(b []byte, h *output, i int) []byte {
	op := h.Ops[i]
	b = append(b, '{')
	if h.queueOf != nil {
		b = append(appendValue(append(b, `"queue":`...), &h.queues, h.queueOf[i]), ',')
	}
	if op.Process != history.Null {
		b = append(appendValue(append(b, `"process":`...), &h.Processes, op.Process), ',')
	}
	b = append(append(append(b, `"op":"`...), op.Kind.String()...), '"')
	if op.Kind == history.Enq || !op.Pending {
		b = appendValue(append(b, `,"value":`...), &h.Values, op.Value)
	}
	b = strconv.AppendInt(append(b, `,"call":`...), op.Call, 10)
	if !op.Pending {
		b = strconv.AppendInt(append(b, `,"return":`...), op.Return, 10)
	}
	return append(b, "}\n"...)
}
