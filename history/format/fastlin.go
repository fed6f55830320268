package format

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/qproof/qproof/history"
)

// A layout says which field of a line holds what. fastlin's files and fptlin's
// differ in nothing else.
type layout struct {
	process, method, value, call, ret int // process is -1 if there is none
	fields                            int
	usage                             string
}

var (
	fastlinLayout = &layout{process: -1, method: 0, value: 1, call: 2, ret: 3, fields: 4, usage: "METHOD VALUE CALL RETURN"}
	fptlinLayout  = &layout{process: 0, call: 1, ret: 2, method: 3, value: 4, fields: 5, usage: "PROCESS CALL RETURN METHOD VALUE"}
)

// emptyMark is the value of a dequeue that found the queue empty.
const emptyMark = -1

// dataType returns the NAME of a line "# NAME".
func dataType(line []byte) []byte {
	name, ok := bytes.CutPrefix(line, []byte("#"))
	if name = bytes.TrimSpace(name); !ok || bytes.ContainsFunc(name, func(r rune) bool { return !isLetter(r) && r != '_' && r != '-' }) {
		return nil
	}
	return name
}

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

func isQueueHeader(line []byte) bool { return isKeyword(dataType(line), "queue") }

func isOtherHeader(line []byte) bool {
	var buffer foldBuffer
	switch string(buffer.fold(dataType(line))) {
	case "stack", "priorityqueue", "set", "deque", "rmw", "semaphore", "register":
		return true
	}
	return false
}

func errDataType(line []byte) error {
	return fmt.Errorf("unsupported data type %s; only FIFO queues can be checked", quote(dataType(line)))
}

// afterHeader returns the first operation below a header, and whether there is
// a header.
func afterHeader(head []byte) (first []byte, ok bool) {
	for line := range bytes.Lines(head) {
		line = trim(line)
		if ok && len(line) > 0 && line[0] != '#' {
			return line, true
		}
		ok = ok || isQueueHeader(line) || isOtherHeader(line)
	}
	// A data type that is not known here is refused by name if the rest fits.
	if top, _, _ := bytes.Cut(trim(head), []byte("\n")); !ok && len(dataType(top)) > 0 {
		first, _ = firstLine(head)
		return first, fastlinLayout.fits(first) || fptlinLayout.fits(first)
	}
	return nil, ok
}

func isFastlin(head []byte) bool {
	first, ok := afterHeader(head)
	return ok && (first == nil || isLetter(rune(first[0])))
}

func isFptlin(head []byte) bool {
	first, ok := afterHeader(head)
	return ok && at(first, 0)-'0' < 10
}

// fits reports whether line has the shape of an operation on any data type.
func (l *layout) fits(line []byte) bool {
	fields := bytes.Fields(line)
	return len(fields) == l.fields && isLetter(rune(fields[l.method][0])) &&
		new(moment).parse(fields[l.call], "", 0) == nil && new(moment).parse(fields[l.ret], "", 0) == nil
}

func (l *layout) read(in *input) (*history.History, error) {
	if err := in.skipTitle(func(line []byte) bool { return isQueueHeader(line) || isOtherHeader(line) }, l.fits); err != nil {
		return nil, err
	}
	head, err := in.head()
	if err != nil {
		return nil, err
	}
	if err := checkDataType(head); err != nil {
		return nil, err
	}
	b := newBuilder(in)
	h, err := b.finish(readLines(in, l.parse, b.add))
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
		if line = trim(line); len(dataType(line)) > 0 && !isQueueHeader(line) {
			return atLine(number, errDataType(line))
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

func (l *layout) parse(line []byte, r *record) error {
	if l == fastlinLayout && scanUsualFastlin(line, r) {
		return nil
	}
	return l.parseAny(line, r)
}

// scanUsualFastlin reads, in one pass, a good line in the spelling that fastlin
// uses itself. For any other it returns false and leaves r alone.
func scanUsualFastlin(line []byte, r *record) bool {
	var kind history.Kind
	switch {
	case hasPrefix(line, "enq "):
		kind = history.Enq
	case hasPrefix(line, "deq "):
		kind = history.Deq
	default:
		return false
	}
	var numbers [3]int64
	end := len("enq")
	for i := range numbers {
		if at(line, end) != ' ' {
			return false
		}
		start := end + 1
		if numbers[i], end = scanInt(line, start); end == start {
			return false
		}
	}
	value, call, ret := numbers[0], numbers[1], numbers[2]
	if end < len(line) || ret < call || value == emptyMark && kind == history.Enq {
		return false
	}
	if value != emptyMark {
		r.value.kind, r.value.n = intToken, value
	}
	r.kind, r.call.whole, r.ret.whole, r.returned = kind, call, ret, true
	return true
}

func (l *layout) parseAny(line []byte, r *record) (err error) {
	if line[0] == '#' {
		if isOtherHeader(line) {
			return errDataType(line)
		}
		return errSkip
	}
	var fields [6][]byte
	n := splitFields(line, &fields)
	if n > l.method+1 {
		if r.kind, err = parseKind(fields[l.method]); err != nil {
			return err
		}
	}
	if n != l.fields {
		if err = fmt.Errorf("expected %s, found %s", l.usage, quote(line)); n < l.fields {
			return incomplete(err)
		}
		return err
	}
	if l.process >= 0 {
		if err := parseInt(&r.process, fields[l.process], "process"); err != nil {
			return err
		}
	}
	if err := parseMarked(r, fields[l.value]); err != nil {
		return err
	}
	return parseFields(&r.interval, fields[l.call], fields[l.ret], l.ret == l.fields-1)
}

// parseFields is parseTimes with a fast path, and without what only a table's
// separator could explain.
func parseFields(v *interval, call, ret []byte, endsLine bool) error {
	c, callEnd := scanInt(call, 0)
	r, retEnd := scanInt(ret, 0)
	if callEnd == len(call) && retEnd == len(ret) && c <= r {
		v.call.whole, v.ret.whole, v.returned = c, r, true
		return nil
	}
	for _, text := range [...][]byte{call, ret} {
		var d decimal
		if isNumber := d.parse(text); isNumber && d.mark == ',' {
			return errComma(text)
		} else if isNumber && d.rounded() {
			return errRounded(text)
		}
	}
	return v.parseTimes(call, ret, scales{}, endsLine)
}

func parseInt(t *token, text []byte, name string) (err error) {
	var end int
	t.kind = intToken
	if t.n, end = scanInt(text, 0); end == len(text) {
		return nil
	}
	if t.n, err = strconv.ParseInt(string(text), 10, 64); err == nil {
		return nil
	}
	if err = fmt.Errorf("the %s must be a 64-bit integer, not %s", name, quote(text)); string(text) == "-" {
		return incomplete(err)
	}
	return err
}

// parseMarked reads a value, or the mark of an empty queue.
func parseMarked(r *record, text []byte) error {
	if err := parseInt(&r.value, text, "value"); err != nil || r.value.n != emptyMark {
		return err
	}
	if r.kind == history.Enq {
		return errors.New("an enqueue of -1, which stands for an empty queue")
	}
	r.value = token{}
	return nil
}

// closeIntervals changes times under which a return precedes an equal call into
// times under which the two overlap, and keeps the order.
//
// Ending each operation a tick earlier does that, unless one has no length. Such
// an operation goes between the returns and the calls of its time. Two of them
// at one time overlap, as each would otherwise precede the other.
func closeIntervals(h *history.History) {
	instants, large := false, false
	for _, op := range h.Ops {
		instants = instants || op.Call == op.Return
		large = large || op.Call < math.MinInt64/4 || op.Return > math.MaxInt64/4
	}
	if instants && large {
		rankTimes(h)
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
