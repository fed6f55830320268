package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/qproof/qproof/history"
)

// A table reads CSV or TSV. It takes one line at a time, since only the lines
// before it say whether a line is inside quotes.
type table struct {
	*builder
	blocks  *splitter
	row     row
	cells   cellReader
	columns []key // by position
	spares  []spareColumn
	width   int // up to the last column that is read
	named   int // up to the last column with a name

	above int // lines above the header
	lines int
	start int // the first line of row
	idle  int // bytes since the last operation

	firstCall []byte // the cell of the first operation's call
}

func readTable(in *input) (*history.History, error) {
	head, err := in.head()
	if err != nil {
		return nil, err
	}
	t := table{builder: newBuilder(in), blocks: in.blocks()}
	if t.row.separator, t.above = findHeader(head); t.row.separator == 0 {
		return nil, fmt.Errorf("found no header such as process,op,value,call,return in the first %d KiB", headSize>>10)
	}
	t.cells.usual = usualMarks[t.row.separator]
	if err := t.read(); err != nil {
		return nil, err
	}
	return t.finish(t.cells.finish(t.h))
}

func (t *table) read() error {
	for line := range t.blocks.all {
		if err := t.take(line); err != nil {
			return err
		}
	}
	switch end := t.blocks.err; {
	case !t.row.open:
	case t.start == t.lines && errors.Is(end, io.EOF), errors.Is(end, errCutLine):
		return t.in.cut(t.start)
	case errors.Is(end, io.EOF):
		// To go on would drop every line after what may be a stray quote.
		return atLine(t.start, errors.New("a quote opens in this row and never closes"))
	}
	return t.blocks.finish(t.lines)
}

func (t *table) take(line []byte) error {
	if t.lines == maxLines {
		return errManyLines
	}
	if t.lines++; !t.row.open {
		t.start = t.lines
	}
	switch t.idle += len(line); {
	case t.row.open && len(t.row.text)+len(line) > maxLineSize:
		return atLine(t.start, fmt.Errorf("the row is longer than %d MiB; a quote in it may not be closed", maxLineSize>>20))
	case !t.row.open && t.idle-len(line) > maxLineSize:
		return errIdle
	case !t.row.open && len(trim(line)) == 0:
		return nil
	case t.blocks.held != nil:
		return t.blocks.held
	}
	if err := t.takeRow(line); err != nil {
		return t.blocks.fault(t.start, err)
	}
	return nil
}

func (t *table) takeRow(line []byte) error {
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
	case remark && (t.columns[0] == opKey || len(t.row.ends) < t.width && !t.namesMethod()):
		t.row.open = false
		return nil
	case err != nil || t.row.open || t.row.blankFrom(0):
		return err
	case remark && !t.repeatsHeader():
		return errors.New("the row starts with #, and may be a comment or an operation; delete it, or put its first cell in double quotes")
	}
	var r record
	if err := t.parse(&r); err != nil {
		if t.repeatsHeader() {
			return nil
		}
		return err
	}
	if t.idle = 0; t.firstCall == nil {
		t.firstCall = bytes.Clone(t.timeCell(callKey))
	}
	if err := t.add(&r, int32(t.start)); err != nil {
		return err
	}
	return cmp.Or(t.noteSpares(&r), t.cells.note(&r, t.h))
}

func (t *table) namesMethod() bool {
	for i := range t.row.ends {
		if _, ok := kindOf(t.row.cell(i)); ok && len(t.row.ends) > 2 {
			return true
		}
	}
	return false
}

// cell returns the cell in the given column, or nil if there is none.
func (t *table) cell(k key) []byte {
	if i := slices.Index(t.columns, k); 0 <= i && i < len(t.row.ends) {
		return t.row.cell(i)
	}
	return nil
}

func (t *table) parse(r *record) (err error) {
	n := len(t.row.ends)
	if n >= t.width || slices.Index(t.columns, opKey) < n-1 {
		if r.kind, err = parseKind(t.cell(opKey)); err != nil {
			return err
		}
	}
	switch {
	case n < t.width:
		return incomplete(fmt.Errorf("the row has %d cells, and the header %d; a pending operation needs an empty cell for its return", n, t.named))
	case !t.row.blankFrom(t.named):
		return fmt.Errorf("the row has %d cells, and the header %d; put a cell that holds %q in double quotes", n, t.named, t.row.separator)
	}
	if err := t.times(&r.interval); err != nil {
		return err
	}
	if err := t.cells.value(&r.value, t.cell(valueKey)); err != nil {
		return err
	}
	if r.kind == history.Enq && r.value.kind == nullToken {
		return errors.New("the enqueue has no value; an empty cell or null stands for an empty queue")
	}
	if err := t.cells.value(&r.process, t.cell(processKey)); err != nil {
		return err
	}
	if queue := t.cell(queueKey); len(queue) > 0 {
		r.keys |= queueKey
		return t.cells.value(&r.queue, queue)
	}
	return nil
}

func (t *table) timeCell(k key) []byte { return bytes.TrimPrefix(t.cell(k), []byte{guard}) }

// times reads the cells of the call and the return.
func (t *table) times(v *interval) error {
	call, ret := t.timeCell(callKey), t.timeCell(returnKey)
	if isMissingTime(call) {
		return errors.New(`the operation has no "call" time`)
	}
	if err := t.cells.checkTime(call, t.start); err != nil {
		return err
	}
	var last key // of the cell that a cut would have shortened
	if len(t.row.ends) == t.width {
		last = t.columns[t.width-1]
	}
	if pending := isMissingTime(ret); pending || last == callKey {
		err := v.call.parse(call, "call", t.naming.scales.call)
		if last == callKey {
			err = v.call.unlessCut(call, err, t.firstCall, t.clock.sort)
		}
		if pending || err != nil {
			return err
		}
		v.call = moment{}
	}
	if err := t.cells.checkTime(ret, t.start); err != nil {
		return err
	}
	return v.parseTimes(call, ret, t.naming.scales, last == returnKey)
}
