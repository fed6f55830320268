package native

import (
	"bufio"
	"errors"
	"fmt"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/output"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// IsLines reports whether the first line starts an object.
func IsLines(head []byte) bool {
	line, _ := lex.FirstLine(head)
	return lex.At(line, 0) == '{'
}

// An object is a record as a JSON object gives it.
type object struct {
	record.Record

	// If it has unknown keys: its text, and the sum of their hashes.
	text  []byte
	shape uint64
}

// An objectReader makes a history of native objects.
type objectReader struct {
	*record.Builder

	// The sums of the unknown keys of objects that returned, and the latest of them.
	shapes    map[uint64]bool
	lastShape uint64
}

// Read reads objects that come one a line, indented, or in an array.
func Read(in *input.Input) (_ *history.History, err error) {
	head := in.Head()
	o := &objectReader{Builder: record.NewBuilder(in), shapes: map[uint64]bool{}}
	if o.Naming, err = namingOfObjects(head); err != nil {
		_, line := lex.FirstLine(head)
		return nil, input.AtLine(line, err)
	}
	if isSpread(head) {
		return o.Finish(readSpread(o))
	}
	return o.Finish(input.ReadLines(in, o.parse, o.take))
}

func (o *objectReader) take(r *object, line int32) error {
	if r.text != nil {
		if err := o.noteExtras(r, line); err != nil {
			return err
		}
	}
	return o.Add(&r.Record, line)
}

func (o *objectReader) parse(line []byte, r *object) error {
	if line[0] == '#' {
		return input.ErrSkip
	}
	n := &o.Naming
	if err := r.scan(line, n); err != nil {
		if errors.Is(new(object).scan(lex.WholeRunes(line), n), jsontext.ErrCut) {
			return input.Incomplete(lex.ErrOpenObject)
		}
		return err
	}
	if r.Fields&record.CallField != 0 && r.Backwards() {
		return r.ErrBackwards(memberText(line, record.CallField, n), memberText(line, record.ReturnField, n))
	}
	err := r.check()
	if err != nil && r.text != nil {
		return fmt.Errorf("%w%s", err, n.Unknown(keyNames(line)))
	}
	return err
}

// keyNames returns the first keys of an object that has been scanned.
func keyNames(text []byte) (names [][]byte) {
	_, _ = lex.JSONFields(text, func(key, _ []byte) error {
		name, err := lex.UnquoteName(key)
		if len(names) < record.MostExtraKeys {
			names = append(names, name)
		}
		return err
	})
	return names
}

func (r *object) check() error {
	switch {
	case r.Fields&record.OpField == 0:
		return errors.New(`the operation has no "op"`)
	case r.Fields&record.CallField == 0:
		return errors.New(`the operation has no "call" time`)
	case r.Kind == history.Enq && r.Fields&record.ValueField == 0:
		return errors.New(`the enqueue has no "value"`)
	case r.Kind == history.Enq && r.Value.Kind == record.NullToken:
		return input.ErrEnqueueNull
	case r.Kind == history.Deq && r.Returned && r.Fields&record.ValueField == 0:
		return errors.New(`the dequeue returned but has no "value"; write "value":null if the queue was empty`)
	}
	return nil
}

var kindNames = output.KindNames{history.Enq: "enq", history.Deq: "deq"}

// Write writes an object a line.
func Write(w *bufio.Writer, out *output.Output) error {
	return kindNames.WriteLines(w, out.History, "", func(b []byte, i int) []byte { return appendRecord(b, out, i) })
}

func appendRecord(b []byte, h *output.Output, i int) []byte {
	op := h.Ops[i]
	b = append(b, '{')
	if h.KeyOf != nil {
		b = append(output.AppendValue(append(b, `"queue":`...), &h.Keys, h.KeyOf[i]), ',')
	}
	if op.Process != history.Null {
		b = append(output.AppendValue(append(b, `"process":`...), &h.Processes, op.Process), ',')
	}
	b = append(append(append(b, `"op":"`...), kindNames[op.Kind]...), '"')
	if op.Kind != history.Deq || !op.Pending { // a pending dequeue has no result
		b = output.AppendValue(append(b, `,"value":`...), &h.Values, op.Value)
	}
	b = strconv.AppendInt(append(b, `,"call":`...), op.Call, 10)
	if !op.Pending {
		b = strconv.AppendInt(append(b, `,"return":`...), op.Return, 10)
	}
	return append(b, '}')
}
