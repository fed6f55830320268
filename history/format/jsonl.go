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

// An object is a record as a JSON object gives it.
type object struct {
	record

	// If it has unknown keys: its text, and the sum of their hashes.
	text  []byte
	shape uint64
}

// An objectReader makes a history of native objects.
type objectReader struct {
	*builder

	// The sums of the unknown keys of objects that returned, and the latest of them.
	shapes    map[uint64]bool
	lastShape uint64
}

func readJSONL(in *input) (*history.History, error) {
	head, err := in.head()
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
		err = readLines(in, o.parse, o.take)
	}
	return o.finish(err)
}

func (o *objectReader) take(r *object, line int32) error {
	if r.text != nil {
		if err := o.noteExtras(r, line); err != nil {
			return err
		}
	}
	return o.add(&r.record, line)
}

func (o *objectReader) parse(line []byte, r *object) error {
	if line[0] == '#' {
		return errSkip
	}
	n := &o.naming
	if err := r.scan(line, n); err != nil {
		if errors.Is(new(object).scan(wholeRunes(line), n), jsontext.ErrCut) {
			return incomplete(errOpenObject)
		}
		return err
	}
	if r.keys&callKey != 0 && r.backwards() {
		return r.errBackwards(memberText(line, callKey, n), memberText(line, returnKey, n))
	}
	err := r.check()
	if err != nil && r.text != nil {
		return fmt.Errorf("%w%s", err, n.unknown(keyNames(line)))
	}
	return err
}

// keyNames returns the first keys of an object that has been scanned.
func keyNames(text []byte) (names [][]byte) {
	_, _ = jsonFields(text, func(key, _ []byte) error {
		name, err := unquoteName(key)
		if len(names) < mostExtraKeys {
			names = append(names, name)
		}
		return err
	})
	return names
}

func (r *object) check() error {
	switch {
	case r.keys&opKey == 0:
		return errors.New(`the operation has no "op"`)
	case r.keys&callKey == 0:
		return errors.New(`the operation has no "call" time`)
	case r.kind == history.Enq && r.keys&valueKey == 0:
		return errors.New(`the enqueue has no "value"`)
	case r.kind == history.Enq && r.value.kind == nullToken:
		return errEnqueueNull
	case r.kind == history.Deq && r.returned && r.keys&valueKey == 0:
		return errors.New(`the dequeue returned but has no "value"; write "value":null if the queue was empty`)
	}
	return nil
}

var nativeNames = kindNames{history.Enq: "enq", history.Deq: "deq"}

// writeJSONL writes an object a line.
func writeJSONL(w *bufio.Writer, out *output) error {
	return nativeNames.writeLines(w, out.History, "", func(b []byte, i int) []byte { return appendRecord(b, out, i) })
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
	b = append(append(append(b, `"op":"`...), nativeNames[op.Kind]...), '"')
	if op.Kind != history.Deq || !op.Pending { // a pending dequeue has no result
		b = appendValue(append(b, `,"value":`...), &h.Values, op.Value)
	}
	b = strconv.AppendInt(append(b, `,"call":`...), op.Call, 10)
	if !op.Pending {
		b = strconv.AppendInt(append(b, `,"return":`...), op.Return, 10)
	}
	return append(b, '}')
}
