package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/clock"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// A reader reads CSV or TSV. It takes one line at a time, since only the lines
// before it say whether a line is inside quotes.
type reader struct {
	*record.Builder
	blocks         *input.Blocks
	row            row
	cells          cellReader
	columns        []record.Field // by position
	spares         []spareColumn
	listColumn     int  // the position of "values", or noColumn
	hasValueColumn bool // there is a column for single values
	width          int  // up to the last column that is read
	named          int  // up to the last column with a name

	above int // lines above the header
	lines int
	start int // the first line of row
	idle  int // bytes since the last operation

	firstCall []byte // the cell of the first operation's call
}

const noColumn = -1

// Read reads a table with whatever separator its header has.
func Read(in *input.Input) (*history.History, error) {
	t := reader{Builder: record.NewBuilder(in), blocks: in.Blocks(), listColumn: noColumn}
	if t.row.separator, t.above = findHeader(in.Head()); t.row.separator == 0 {
		return nil, fmt.Errorf("found no header such as process,op,value,call,return in the first %d KiB", input.HeadSize>>10)
	}
	t.cells.usual = usualMarks[t.row.separator]
	if err := t.read(); err != nil {
		return nil, err
	}
	return t.Finish(t.cells.finish(t.History))
}

func (t *reader) read() error {
	for line := range t.blocks.Lines {
		if err := t.take(line); err != nil {
			return err
		}
	}
	switch end := t.blocks.Err; {
	case !t.row.open:
	case t.start == t.lines && errors.Is(end, io.EOF), errors.Is(end, input.ErrCutLine):
		return t.Input.Cut(t.start)
	case errors.Is(end, io.EOF):
		// To go on would drop every line after what may be a stray quote.
		return input.AtLine(t.start, errors.New("a quote opens in this row and never closes"))
	}
	return t.blocks.Finish(t.lines)
}

func (t *reader) take(line []byte) error {
	if t.lines == input.MaxLines {
		return input.ErrManyLines
	}
	if t.lines++; !t.row.open {
		t.start = t.lines
	}
	switch t.idle += len(line); {
	case t.row.open && len(t.row.text)+len(line) > input.MaxLineSize:
		return input.AtLine(t.start, fmt.Errorf("the row is longer than %d MiB; a quote in it may not be closed", input.MaxLineSize>>20))
	case !t.row.open && t.idle-len(line) > input.MaxLineSize:
		return input.ErrIdle
	case !t.row.open && len(lex.Trim(line)) == 0:
		return nil
	case t.blocks.Held != nil:
		return t.blocks.Held
	}
	if err := t.takeRow(line); err != nil {
		return t.blocks.Fault(t.start, err)
	}
	return nil
}

func (t *reader) takeRow(line []byte) error {
	remark := !t.row.open && line[0] == '#' && (t.columns != nil || t.lines <= t.above)
	err := t.row.scan(line)
	switch {
	case t.lines <= t.above:
		if t.row.open = false; !remark && t.namesMethod() {
			return errors.New("this looks like an operation, but stands above the header")
		}
		return nil
	case t.columns == nil && (err != nil || !t.row.open):
		return cmp.Or(err, t.readHeader())
	case remark && (t.columns[0] == record.OpField || len(t.row.ends) < t.width && !t.namesMethod()):
		t.row.open = false
		return nil
	case err != nil || t.row.open || t.row.blankFrom(0):
		return err
	case remark && !t.repeatsHeader():
		return errors.New("the row starts with #, and may be a comment or an operation; delete it, or put its first cell in double quotes")
	}
	var r record.Record
	if err := t.parse(&r); err != nil {
		if errors.Is(err, input.ErrSkip) || t.repeatsHeader() {
			return nil
		}
		return err
	}
	if t.idle = 0; t.firstCall == nil && r.Form != record.Skipped {
		t.firstCall = bytes.Clone(t.timeCell(record.CallField))
	}
	if !t.IsPlain(&r) {
		return t.addAny(&r)
	}
	if err := t.Add(&r, int32(t.start)); err != nil {
		return err
	}
	return cmp.Or(t.noteSpares(&r), t.cells.note(&r, t.History))
}

// addAny adds a row that may be a batch, a drain or a note, or be skipped.
func (t *reader) addAny(r *record.Record) error {
	if r.Form == record.Skipped || r.Form == record.Note {
		return t.AddAny(r, t.list(), int32(t.start))
	}
	before, list := len(t.History.Ops), t.list()
	if lex.At(list, 0) == '[' && !isJSON(list) {
		list = jsontext.AppendString(nil, string(list)) // it is only text
	}
	if err := cmp.Or(t.AddAny(r, list, int32(t.start)), t.noteSpares(r)); err != nil {
		return err
	}
	if len(t.History.Ops) != before+1 || r.Value.Kind == record.NullToken {
		return nil
	}
	return t.cells.note(r, t.History)
}

// list returns the cell under "values", or nil if it says nothing.
func (t *reader) list() []byte {
	if t.listColumn == noColumn || t.listColumn >= len(t.row.ends) {
		return nil
	}
	if cell := t.row.cell(t.listColumn); !isNullCell(cell) && !mayMeanEmpty(cell) {
		return cell
	}
	return nil
}

func (t *reader) namesMethod() bool {
	for i := range t.row.ends {
		if _, ok := record.KindOf(t.row.cell(i)); ok && len(t.row.ends) > 2 {
			return true
		}
	}
	return false
}

// cell returns the cell in the given column, or nil if there is none.
func (t *reader) cell(k record.Field) []byte {
	if i := slices.Index(t.columns, k); 0 <= i && i < len(t.row.ends) {
		return t.row.cell(i)
	}
	return nil
}

func (t *reader) parse(r *record.Record) (err error) {
	n := len(t.row.ends)
	if n >= t.width || slices.Index(t.columns, record.OpField) < n-1 {
		if r.Verb, err = record.AllVerbs.Parse(t.cell(record.OpField), t.Input.Skip); err != nil {
			return err
		}
	}
	switch {
	case n < t.width:
		return input.Incomplete(fmt.Errorf("the row has %d cells, and the header %d; a pending operation needs an empty cell for its return", n, t.named))
	case !t.row.blankFrom(t.named):
		return fmt.Errorf("the row has %d cells, and the header %d; put a cell that holds %q in double quotes", n, t.named, t.row.separator)
	case r.Form == record.Skipped:
		return nil
	}
	if err := t.times(&r.Interval); err != nil {
		return err
	}
	if err := t.value(r); err != nil {
		return err
	}
	if err := t.cells.value(&r.Process, t.cell(record.ProcessField)); err != nil {
		return err
	}
	if queue := t.cell(record.QueueField); len(queue) > 0 && (r.Form != record.Note || string(queue) != "NA") {
		r.Fields |= record.QueueField
		return t.cells.value(&r.Queue, queue)
	}
	return nil
}

// value reads the cell of the value, and sees whether there is a list.
func (t *reader) value(r *record.Record) error {
	cell := t.cell(record.ValueField)
	if t.list() != nil {
		r.Fields |= record.ValuesField
	}
	if string(cell) == "NA" && (r.Form == record.Drain || lex.At(t.list(), 0) == '[') {
		cell = nil // what R writes for no value
	}
	if len(cell) > 0 {
		r.Fields |= record.ValueField
	} else if t.hasValueColumn {
		r.Fields |= record.BlankValueField
	}
	if err := t.cells.value(&r.Value, cell); err != nil && (r.Form != record.Note || !utf8.Valid(cell)) {
		return err
	}
	if r.Kind != history.Deq && r.Form != record.Note && r.Value.Kind == record.NullToken && r.Fields&record.ValuesField == 0 {
		return fmt.Errorf("%s has no value; an empty cell or null stands for an empty queue", input.The(r.Kind))
	}
	return nil
}

func (t *reader) timeCell(k record.Field) []byte { return bytes.TrimPrefix(t.cell(k), []byte{guard}) }

// times reads the cells of the call and the return.
func (t *reader) times(v *clock.Interval) error {
	call, ret := t.timeCell(record.CallField), t.timeCell(record.ReturnField)
	if isMissingTime(call) {
		return errors.New(`the operation has no "call" time`)
	}
	if err := t.cells.checkTime(call, t.start); err != nil {
		return err
	}
	var last record.Field // of the cell that a cut would have shortened
	if len(t.row.ends) == t.width {
		last = t.columns[t.width-1]
	}
	if pending := isMissingTime(ret); pending || last == record.CallField {
		err := v.Call.Parse(call, "call", t.Naming.Scales.Call)
		if last == record.CallField {
			err = v.Call.UnlessCut(call, err, t.firstCall, t.Clock.Base)
		}
		if pending || err != nil {
			return err
		}
		v.Call = clock.Moment{}
	}
	if err := t.cells.checkTime(ret, t.start); err != nil {
		return err
	}
	return v.ParseTimes(call, ret, t.Naming.Scales, last == record.ReturnField)
}
