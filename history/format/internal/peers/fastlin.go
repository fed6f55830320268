package peers

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/clock"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// A Layout says which field of a line holds what. fastlin's files and fptlin's
// differ in nothing else.
type Layout struct {
	process, method, value, call, ret int // process is -1 if there is none
	fields                            int
	usage                             string
}

// The layouts of the two checkers.
var (
	Fastlin = &Layout{process: -1, method: 0, value: 1, call: 2, ret: 3, fields: 4, usage: "METHOD VALUE CALL RETURN"}
	Fptlin  = &Layout{process: 0, call: 1, ret: 2, method: 3, value: 4, fields: 5, usage: "PROCESS CALL RETURN METHOD VALUE"}
)

// emptyMark is the value of a dequeue that found the queue empty.
const emptyMark = -1

// dataType returns the NAME of a line "# NAME".
func dataType(line []byte) []byte {
	name, ok := bytes.CutPrefix(line, []byte("#"))
	if name = bytes.TrimSpace(name); !ok || bytes.ContainsFunc(name, func(r rune) bool { return !lex.IsLetter(r) && r != '_' && r != '-' }) {
		return nil
	}
	return name
}

func isQueueHeader(line []byte) bool { return lex.IsKeyword(dataType(line), "queue") }

func isOtherHeader(line []byte) bool {
	return lex.IsKeyword(dataType(line), "stack", "priorityqueue", "set", "deque", "rmw", "semaphore", "register")
}

func errDataType(line []byte) error {
	return fmt.Errorf("unsupported data type %s; only FIFO queues can be checked", lex.Quote(dataType(line)))
}

// afterHeader returns the first operation below a header, and whether there is
// a header.
func afterHeader(head []byte) (first []byte, ok bool) {
	for line := range bytes.Lines(head) {
		line = lex.Trim(line)
		if ok && len(line) > 0 && line[0] != '#' {
			return line, true
		}
		ok = ok || isQueueHeader(line) || isOtherHeader(line)
	}
	// A data type that is not known here is refused by name if the rest fits.
	if top, _, _ := bytes.Cut(lex.Trim(head), []byte("\n")); !ok && len(dataType(top)) > 0 {
		first, _ = lex.FirstLine(head)
		return first, Fastlin.fits(first) || Fptlin.fits(first)
	}
	return nil, ok
}

// IsFastlin looks for a header above a line that starts with a method.
func IsFastlin(head []byte) bool {
	first, ok := afterHeader(head)
	return ok && (first == nil || lex.IsLetter(rune(first[0])))
}

// IsFptlin looks for a header above a line that starts with a process.
func IsFptlin(head []byte) bool {
	first, ok := afterHeader(head)
	return ok && lex.At(first, 0)-'0' < 10
}

// fits reports whether line has the shape of an operation on any data type.
func (l *Layout) fits(line []byte) bool {
	fields := bytes.Fields(line)
	return len(fields) == l.fields && lex.IsLetter(rune(fields[l.method][0])) &&
		new(clock.Moment).Parse(fields[l.call], "", 0) == nil && new(clock.Moment).Parse(fields[l.ret], "", 0) == nil
}

func (l *Layout) Read(in *input.Input) (*history.History, error) {
	in.SkipTitle(func(line []byte) bool { return isQueueHeader(line) || isOtherHeader(line) }, l.fits)
	if err := checkDataType(in.Head()); err != nil {
		return nil, err
	}
	b := record.NewBuilder(in)
	parse, add := l.parse, b.Add
	if len(in.Skip) > 0 {
		parse = func(line []byte, r *record.Record) error { return l.parseAny(line, r, in.Skip) }
		add = func(r *record.Record, line int32) error { return b.AddAny(r, nil, line) }
	}
	h, err := b.Finish(input.ReadLines(in, parse, add))
	if err == nil {
		closeIntervals(h)
	}
	return h, err
}

// checkDataType refuses a text whose first line names anything but a queue.
func checkDataType(head []byte) error {
	number := 0
	for line := range bytes.Lines(head) {
		number++
		if line = lex.Trim(line); len(dataType(line)) > 0 && !isQueueHeader(line) {
			return input.AtLine(number, errDataType(line))
		} else if len(line) > 0 {
			break
		}
	}
	return nil
}

// splitFields splits line at white space, up to a comment, and returns how many
// fields it has filled in.
func splitFields(line []byte, fields *[6][]byte) (n int) {
	for i := 0; i < len(line) && line[i] != '#' && n < len(fields); n++ {
		start := i
		for i < len(line) && line[i] != ' ' && line[i] != '\t' {
			i++
		}
		fields[n] = line[start:i]
		for i < len(line) && (line[i] == ' ' || line[i] == '\t') {
			i++
		}
	}
	return n
}

func (l *Layout) parse(line []byte, r *record.Record) error {
	if l == Fastlin && scanUsualFastlin(line, r) {
		return nil
	}
	return l.parseAny(line, r, nil)
}

// scanUsualFastlin reads, in one pass, a good line in the spelling that fastlin
// uses itself. For any other it returns false and leaves r alone.
func scanUsualFastlin(line []byte, r *record.Record) bool {
	var kind history.Kind
	switch {
	case lex.HasPrefix(line, "enq "):
		kind = history.Enq
	case lex.HasPrefix(line, "deq "):
		kind = history.Deq
	default:
		return false
	}
	var numbers [3]int64
	end := len("enq")
	for i := range numbers {
		if lex.At(line, end) != ' ' {
			return false
		}
		start := end + 1
		if numbers[i], end = lex.ScanInt(line, start); end == start {
			return false
		}
	}
	value, call, ret := numbers[0], numbers[1], numbers[2]
	if end < len(line) || ret < call || value == emptyMark && kind == history.Enq {
		return false
	}
	if value != emptyMark {
		r.Value.Kind, r.Value.Int = record.IntToken, value
	}
	r.Kind, r.Call.Whole, r.Return.Whole, r.Returned = kind, call, ret, true
	return true
}

func (l *Layout) parseAny(line []byte, r *record.Record, skip input.Names) (err error) {
	if line[0] == '#' {
		if isOtherHeader(line) {
			return errDataType(line)
		}
		return input.ErrSkip
	}
	var fields [6][]byte
	n := splitFields(line, &fields)
	if n > l.method+1 {
		if r.Verb, err = record.QueueVerbs.Parse(fields[l.method], skip); err != nil || r.Form == record.Skipped {
			return err
		}
	}
	if n != l.fields {
		if err = fmt.Errorf("expected %s, found %s", l.usage, lex.Quote(line)); n < l.fields {
			return input.Incomplete(err)
		}
		return err
	}
	if l.process >= 0 {
		if err := parseInt(&r.Process, fields[l.process], "process"); err != nil {
			return err
		}
	}
	if err := parseMarked(r, fields[l.value]); err != nil {
		return err
	}
	return parseFields(&r.Interval, fields[l.call], fields[l.ret], l.ret == l.fields-1)
}

// parseFields is ParseTimes with a fast path, and without what only a table's
// separator could explain.
func parseFields(v *clock.Interval, call, ret []byte, endsLine bool) error {
	c, callEnd := lex.ScanInt(call, 0)
	r, retEnd := lex.ScanInt(ret, 0)
	if callEnd == len(call) && retEnd == len(ret) && c <= r {
		v.Call.Whole, v.Return.Whole, v.Returned = c, r, true
		return nil
	}
	for _, text := range [...][]byte{call, ret} {
		var d clock.Decimal
		if isNumber := d.Parse(text); isNumber && d.Mark == ',' {
			return clock.ErrComma(text)
		} else if isNumber && d.Rounded() {
			return clock.ErrRounded(text)
		}
	}
	return v.ParseTimes(call, ret, clock.Scales{}, endsLine)
}

func parseInt(t *record.Token, text []byte, name string) (err error) {
	var end int
	t.Kind = record.IntToken
	if t.Int, end = lex.ScanInt(text, 0); end == len(text) {
		return nil
	}
	if t.Int, err = strconv.ParseInt(string(text), 10, 64); err == nil {
		return nil
	}
	if err = fmt.Errorf("the %s must be a 64-bit integer, not %s", name, lex.Quote(text)); string(text) == "-" {
		return input.Incomplete(err)
	}
	return err
}

// parseMarked reads a value, or the mark of an empty queue.
func parseMarked(r *record.Record, text []byte) error {
	if err := parseInt(&r.Value, text, "value"); err != nil || r.Value.Int != emptyMark {
		return err
	}
	if r.Kind == history.Enq {
		return errors.New("an enqueue of -1, which stands for an empty queue")
	}
	r.Value = record.Token{}
	return nil
}

// closeIntervals changes times under which a return precedes an equal call into
// times under which the two overlap, and keeps the order.
//
// Ending each operation a tick earlier does that, unless one has no length. Then a
// time t becomes 3t-2 for a return, 3t-1 for such an operation, and 3t for a call.
// Two of no length at one time overlap, as each would otherwise precede the other.
func closeIntervals(h *history.History) {
	instants, large := false, false
	for _, op := range h.Ops {
		instants = instants || op.Call == op.Return
		large = large || op.Call < math.MinInt64/4 || op.Return > math.MaxInt64/4
	}
	if instants && large {
		clock.RankTimes(h)
	}
	if instants {
		h.Clock = history.Clock{} // the times are no longer the file's
	}
	for i := range h.Ops {
		switch op := &h.Ops[i]; {
		case !instants:
			op.Return--
		case op.Call == op.Return:
			op.Call, op.Return = 3*op.Call-1, 3*op.Return-1
		default:
			op.Call, op.Return = 3*op.Call, 3*op.Return-2
		}
	}
}
