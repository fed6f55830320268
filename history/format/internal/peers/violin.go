package peers

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/output"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// IsViolin looks for an event in the first line, or for a header.
func IsViolin(head []byte) bool {
	line, _ := lex.FirstLine(head)
	if _, verb, _ := splitEvent(line); lex.IsKeyword(verb, "call", "return") {
		return true
	}
	for line := range bytes.Lines(head) {
		if _, ok := objectName(lex.Trim(line)); ok {
			return true
		}
	}
	return false
}

// A violinLog pairs each return with its call. An event's time is its position.
type violinLog struct {
	in     *input.Input
	h      *history.History
	time   int64
	latest []history.Index // for each id v, at v-1, the last call with that id

	skipped map[history.Index]bool
}

// ReadViolin reads a log of calls and returns.
func ReadViolin(in *input.Input) (*history.History, error) {
	isHeader := func(line []byte) bool { _, ok := objectName(line); return ok }
	in.SkipTitle(isHeader, func(line []byte) bool { return line[0] == '[' })
	log := violinLog{in: in, h: new(history.History), skipped: map[history.Index]bool{}}
	parse := func(line []byte, e *event) error { return e.parse(line, in.Skip) }
	if err := input.ReadLines(in, parse, log.merge); err != nil {
		return nil, err
	}
	// Ids that are reused name threads. Ids that are not name only operations,
	// and a lane for each would hide the picture.
	if h := log.h; len(log.latest) == len(h.Ops) {
		h.Processes = history.Values{}
		for i := range h.Ops {
			h.Ops[i].Process = history.Null
		}
	}
	if !in.Batches && len(log.skipped) == 0 {
		return log.h, nil
	}
	return log.rebuild()
}

// rebuild passes the calls through a Builder, which knows about batches, and about the
// ids of what is skipped.
func (l *violinLog) rebuild() (*history.History, error) {
	token := func(table *history.Values, v history.Value) record.Token {
		if v == history.Null {
			return record.Token{}
		}
		return record.Token{Kind: record.JSONToken, Text: []byte(table.Text(v))}
	}
	l.in.Budget = input.Budget{Most: l.in.MaxValueBytes} // the same values go into new tables
	b := record.NewBuilder(l.in)
	for i, op := range l.h.Ops {
		r := record.Record{Value: token(&l.h.Values, op.Value), Process: token(&l.h.Processes, op.Process), Fields: record.ValueField}
		if r.Kind, r.Call.Whole, r.Return.Whole, r.Returned = op.Kind, op.Call, op.Return, !op.Pending; l.skipped[history.Index(i)] {
			r.Form = record.Skipped
		}
		if err := b.AddAny(&r, nil, op.Line); err != nil {
			return nil, input.AtLine(int(op.Line), err)
		}
	}
	h, err := b.Finish(nil)
	if err == nil {
		h.Clock = history.Clock{} // positions have no unit
	}
	return h, err
}

func (l *violinLog) merge(e *event, line int32) error {
	if e.typ == headerLine && len(l.h.Ops) > 0 {
		return errors.New("a second log starts here; a file must hold one history")
	}
	if e.typ == headerLine {
		return input.ErrSkip
	}
	id, err := e.id.Intern(&l.h.Processes, &l.in.Budget)
	if err != nil {
		return err
	}
	l.time++
	if e.typ == callLine {
		return l.call(e, id, line)
	}
	return l.finish(e, id)
}

// pending returns the call with the given id that has not returned, or nil.
func (l *violinLog) pending(id history.Value) *history.Op {
	if int(id) <= len(l.latest) && l.h.Ops[l.latest[id-1]].Pending {
		return &l.h.Ops[l.latest[id-1]]
	}
	return nil
}

func (l *violinLog) call(e *event, id history.Value, line int32) error {
	if op := l.pending(id); op != nil {
		return fmt.Errorf("id %.60s is called again, but its call on line %d has not returned", l.h.Processes.Text(id), op.Line)
	}
	value, err := e.value.Intern(&l.h.Values, &l.in.Budget)
	if err != nil {
		return err
	}
	if int(id) > len(l.latest) {
		l.latest = append(l.latest, 0)
	}
	l.latest[id-1] = history.Index(len(l.h.Ops))
	if e.verb.Form == record.Skipped {
		l.skipped[l.latest[id-1]] = true
	}
	return l.in.Add(l.h, history.Op{Call: l.time, Value: value, Process: id, Line: line, Kind: e.verb.Kind, Pending: true})
}

func (l *violinLog) finish(e *event, id history.Value) (err error) {
	op := l.pending(id)
	switch {
	case op == nil:
		return fmt.Errorf("id %.60s returns, but has no open call", l.h.Processes.Text(id))
	case len(l.skipped) > 0 && l.skipped[l.latest[id-1]]:
	case op.Kind != history.Deq && e.hasValue:
		// Any other result might say that the queue refused the value.
		if !lex.IsKeyword(e.value.Text, "ok", "true") {
			return fmt.Errorf("%s on line %d returns a result other than ok or true", input.The(op.Kind), op.Line)
		}
	case op.Kind == history.Deq && !e.hasValue:
		return fmt.Errorf("the dequeue on line %d returns nothing; write \"return empty\" if the queue was empty", op.Line)
	case op.Kind == history.Deq:
		op.Value, err = e.value.Intern(&l.h.Values, &l.in.Budget)
	}
	op.Return, op.Pending = l.time, false
	return err
}

var violinNames = output.KindNames{history.Enq: "add", history.Deq: "remove", history.Ack: "ack", history.Nack: "nack"}

// WriteViolin spells values as JSON, which keeps apart the string "empty" and
// an empty queue, or "1" and 1. An operation's id is its index plus one.
func WriteViolin(w *bufio.Writer, h *history.History) error {
	if err := violinNames.Check(h); err != nil {
		return err
	}
	_, _ = w.WriteString("# @object queue\n") // w keeps an error
	for i, isCall := range output.Events(h) {
		line := strconv.AppendInt(append(w.AvailableBuffer(), '['), int64(i)+1, 10)
		if _, err := w.Write(append(appendEvent(append(line, "] "...), h, h.Ops[i], isCall), '\n')); err != nil {
			return err
		}
	}
	return nil
}

func appendEvent(b []byte, h *history.History, op history.Op, isCall bool) []byte {
	switch {
	case isCall:
		if b = append(append(b, "call "...), violinNames[op.Kind]...); op.Kind != history.Deq {
			b = append(output.AppendValue(append(b, '('), &h.Values, op.Value), ')')
		}
		return b
	case op.Empty():
		return append(b, "return empty"...)
	case op.Took():
		return output.AppendValue(append(b, "return "...), &h.Values, op.Value)
	}
	return append(b, "return"...)
}

// An event is one line of a Violin log.
type event struct {
	id, value record.Token
	typ       lineType
	verb      record.Verb // of a call
	hasValue  bool
}

type lineType uint8

const (
	headerLine lineType = iota
	callLine
	returnLine
)

func (e *event) parse(line []byte, skip input.Names) error {
	if line[0] == '#' {
		return e.parseComment(line)
	}
	id, verb, rest := splitEvent(line)
	e.id = record.Token{Kind: record.WordToken, Text: id}
	if n, end := lex.ScanInt(id, 0); end == len(id) {
		e.id = record.Token{Kind: record.IntToken, Int: n}
	}
	switch {
	case lex.IsKeyword(verb, "call"):
		e.typ = callLine
		return e.parseCall(rest, skip)
	case lex.IsKeyword(verb, "return"):
		e.typ = returnLine
		return e.parseValue(rest)
	}
	err := fmt.Errorf(`expected "[ID] call METHOD" or "[ID] return", found %s`, lex.Quote(line))
	if line[0] == '[' && !bytes.Contains(line, []byte("]")) || id != nil && len(rest) == 0 && lex.StartsKeyword(verb, "call", "return") {
		return input.Incomplete(err)
	}
	return err
}

// splitEvent splits "[id] verb rest". It returns nothing for any other line.
func splitEvent(line []byte) (id, verb, rest []byte) {
	end := bytes.IndexByte(line, ']')
	if end < 0 || line[0] != '[' {
		return nil, nil, nil
	}
	if id = bytes.TrimSpace(line[1:end]); len(id) == 0 {
		return nil, nil, nil
	}
	verb, rest = lex.CutWord(bytes.TrimSpace(line[end+1:]))
	return id, verb, bytes.TrimSpace(rest)
}

// objectName returns the NAME of a line "# @object NAME".
func objectName(line []byte) (name []byte, ok bool) {
	comment, ok := bytes.CutPrefix(line, []byte("#"))
	comment = bytes.TrimLeft(comment, "# \t")
	end := bytes.IndexAny(comment, " \t:=")
	if !ok || end < 0 || !lex.IsKeyword(comment[:end], "@object") {
		return nil, false
	}
	return bytes.TrimLeft(comment[end:], " \t:="), true
}

func (e *event) parseComment(line []byte) error {
	name, ok := objectName(line)
	if !ok {
		return input.ErrSkip
	}
	if !lex.IsKeyword(name, "queue", "atomic-queue") {
		return fmt.Errorf("unsupported object %s; only FIFO queues can be checked", lex.Quote(name))
	}
	e.typ = headerLine
	return nil
}

// parseCall reads "method" or "method(argument)".
func (e *event) parseCall(text []byte, skip input.Names) (err error) {
	method, argument, opened := bytes.Cut(text, []byte("("))
	if e.verb, err = record.AnswerVerbs.Parse(bytes.TrimSpace(method), skip); err != nil {
		if lex.StartsKeyword(text, "enqueue", "add", "put", "offer", "dequeue", "remove", "get", "poll", "take", "ack", "nack") {
			return input.Incomplete(err)
		}
		return err
	}
	if e.verb.Form == record.Skipped {
		return nil
	}
	argument, closed := bytes.CutSuffix(argument, []byte(")"))
	if opened && !closed {
		return input.Incomplete(errors.New("the call does not end in ')'"))
	}
	if err := e.parseValue(bytes.TrimSpace(argument)); err != nil {
		return err
	}
	switch {
	case e.verb.Kind == history.Deq && e.hasValue:
		return fmt.Errorf("a dequeue takes no argument, but has %s", lex.Quote(argument))
	case e.verb.Kind != history.Deq && !e.hasValue:
		return fmt.Errorf("%s has no value, as in %s(1)", input.The(e.verb.Kind), violinNames[e.verb.Kind])
	case e.verb.Kind != history.Deq && e.value.Kind == record.NullToken:
		return fmt.Errorf("%s of %s, which stands for an empty queue; put a string in double quotes", input.An(e.verb.Kind), bytes.TrimSpace(argument))
	}
	return nil
}

// parseValue reads nothing, "empty", a JSON value, or a word, which is a string.
func (e *event) parseValue(text []byte) error {
	if e.hasValue = len(text) > 0; !e.hasValue || lex.IsKeyword(text, "empty", "null", "nil") {
		return nil
	}
	if lex.MayBeJSON(text) {
		end, err := e.value.ScanJSON(lex.WholeRunes(text), 0)
		if err == nil && end == len(text) {
			return nil
		}
		if e.typ == returnLine && lex.StartsJSON(text) && errors.Is(err, jsontext.ErrCut) {
			return input.Incomplete(fmt.Errorf("the value %s does not end", lex.Quote(text)))
		}
	}
	if !utf8.Valid(text) {
		return jsontext.ErrUTF8
	}
	if bytes.ContainsFunc(text, endsWord) {
		return fmt.Errorf("the value %s is neither JSON nor one word", lex.Quote(text))
	}
	e.value = record.Token{Kind: record.WordToken, Text: text}
	return nil
}

// endsWord reports whether r suggests that a value is broken, or is several.
func endsWord(r rune) bool {
	switch r {
	case '"', ',', ';', '(', ')', '[', ']', '{', '}':
		return true
	}
	return unicode.IsSpace(r) || unicode.IsControl(r)
}
