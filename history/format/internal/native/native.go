package native

import (
	"errors"
	"fmt"

	"github.com/qproof/qproof/history"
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

	// If it has unknown keys or "values": its text, and the sum of the unknown keys' hashes.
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
	if o.Naming.Skip = in.Skip; isSpread(head) {
		return o.Finish(readSpread(o))
	}
	return o.Finish(input.ReadLines(in, o.parse, o.take))
}

func (o *objectReader) take(r *object, line int32) error {
	if r.shape != 0 && (r.Form == record.Operation || r.Form == record.Drain) {
		if err := o.noteExtras(r, line); err != nil {
			return err
		}
	}
	if o.IsPlain(&r.Record) {
		return o.Add(&r.Record, line)
	}
	list, err := r.list()
	if err != nil {
		return err
	}
	return o.AddAny(&r.Record, list, line)
}

// list returns what the object has under "values", or nil.
func (r *object) list() (list []byte, err error) {
	if r.Fields&record.ValuesField == 0 || r.Form == record.Skipped {
		return nil, nil
	}
	_, err = lex.JSONFields(r.text, func(key, value []byte) error {
		switch name, _ := lex.UnquoteName(key); {
		case !record.NamesValues(name):
		case list != nil && r.Value.Kind == record.NullToken:
			return fmt.Errorf("the key %s appears twice", key)
		default:
			list = value
		}
		return nil
	})
	return list, err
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
	switch r.Form {
	case record.Skipped:
		return nil
	case record.Note:
		r.Returned = false // a note has only a moment
	case record.Operation, record.Drain:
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
	case r.Value.Kind != record.NullToken, r.Fields&record.ValuesField != 0, r.Form == record.Note:
	case r.Kind != history.Deq && r.Fields&record.ValueField == 0:
		return fmt.Errorf(`%s has no "value"`, input.The(r.Kind))
	case r.Kind != history.Deq:
		return input.ErrNull(r.Kind)
	case r.Form == record.Drain && r.Returned && r.Fields&record.ValueField == 0:
		return errors.New(`the drain returned but has no "values"; write "values":[] if it took none`)
	case r.Returned && r.Fields&record.ValueField == 0:
		return errors.New(`the dequeue returned but has no "value"; write "value":null if the queue was empty`)
	}
	return nil
}
