package format

import (
	"bufio"
	"errors"
	"fmt"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/jsontext"
)

func isJSONL(head []byte) bool {
	line, _ := firstLine(head)
	return at(line, 0) == '{'
}

// A record is one line of the native format.
type record struct {
	value, process, queue token
	call, ret             int64
	kind                  history.Kind
	keys                  key // those that the line has
	returned              bool
}

func readJSONL(in *input) (*history.History, error) {
	h := new(history.History)
	return h, readLines(in, parseRecord, func(r *record, line int32) (err error) {
		op := history.Op{Call: r.call, Return: r.ret, Line: line, Kind: r.kind, Pending: !r.returned}
		if op.Value, err = r.value.intern(&h.Values); err != nil {
			return err
		}
		if op.Process, err = r.process.intern(&h.Processes); err != nil {
			return err
		}
		if op.Pending && op.Kind == history.Deq && !in.options.Keyed {
			op.Value = history.Null
		}
		if r.keys&queueKey == 0 {
			return in.add(h, op)
		}
		queue, err := r.queue.intern(&in.queues)
		if err != nil {
			return err
		}
		return in.addKeyed(h, op, queue)
	})
}

func parseRecord(line []byte, r *record) error {
	if err := r.scan(line); err != nil {
		if errors.Is(err, jsontext.ErrCut) {
			return incomplete{errors.New("the line is cut off; each line must hold one whole JSON object")}
		}
		return err
	}
	return r.check()
}

func (r *record) check() error {
	switch {
	case r.keys&opKey == 0:
		return errors.New(`the operation has no "op"`)
	case r.keys&callKey == 0:
		return errors.New(`the operation has no "call" time`)
	case r.returned && r.ret < r.call:
		return fmt.Errorf("the operation returns at %d, before its call at %d", r.ret, r.call)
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
