package format

import (
	"bufio"
	"errors"
	"fmt"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/jsontext"
)

var errOpenObject = errors.New("the JSON object does not end; each line must hold a whole one")

func isJSONL(head []byte) bool {
	line, _ := firstLine(head)
	return at(line, 0) == '{' && !isJSONLog(head) || isNativeArray(head)
}

// An objectReader makes a history of native objects.
type objectReader struct {
	*builder

	// The sums of the unknown keys of objects that returned, and the latest of them.
	shapes    map[uint64]bool
	lastShape uint64
}

func readJSONL(in *input) (*history.History, error) {
	head, err := peek(in.text, headSize)
	if err != nil {
		return nil, err
	}
	o := &objectReader{builder: newBuilder(in), shapes: map[uint64]bool{}}
	if o.naming, err = namingOfObjects(head); err != nil {
		_, line := firstLine(head)
		return nil, atLine(line, err)
	}
	if isSpread(head) {
		err = readSpread(o)
	} else {
		err = readLines(in, o.naming.parseRecord, o.take)
	}
	return o.finish(err)
}

func (o *objectReader) take(r *record, line int32) error {
	if r.object != nil {
		if err := o.noteExtras(r, line); err != nil {
			return err
		}
	}
	return o.add(r, line)
}

func (n *naming) parseRecord(line []byte, r *record) error {
	if line[0] == '#' {
		return errSkip
	}
	if err := r.scan(line, n); err != nil {
		if errors.Is(new(record).scan(wholeRunes(line), n), jsontext.ErrCut) {
			return incomplete{errOpenObject}
		}
		return err
	}
	if r.keys&callKey != 0 && r.backwards() {
		return r.errBackwards(memberText(line, callKey, n), memberText(line, returnKey, n))
	}
	err := r.check()
	if err != nil && r.object != nil {
		return fmt.Errorf("%w%s", err, n.unknown(keyNames(line)))
	}
	return err
}

// keyNames returns the first keys of an object that has been scanned.
func keyNames(object []byte) (names [][]byte) {
	_, _ = jsonFields(object, func(key, _ []byte) error {
		name, err := unquoteName(key)
		if len(names) < mostExtraKeys {
			names = append(names, name)
		}
		return err
	})
	return names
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
