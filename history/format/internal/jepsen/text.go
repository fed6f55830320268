package jepsen

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/jepsen/edn"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// A row is a line of history.txt or jepsen.log.
type row struct {
	event
	fault error // reported only if the line turns out to be part of the history
	class rowClass
}

type rowClass uint8

const (
	clientRow rowClass = iota
	nemesisRow
	proseRow    // no event: perhaps more of the previous line's error
	stubRow     // the start of an event that is cut off, unless it is prose
	brokenRow   // a damaged event
	startRow    // a log says that a test starts
	analysisRow // a log says that the history is complete
)

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// withoutColour removes what a copy of a terminal's output has besides the text.
func withoutColour(line []byte) []byte {
	if bytes.IndexByte(line, '\x1b') < 0 {
		return line
	}
	return lex.Trim(colourCode.ReplaceAll(line, nil))
}

func isInteger(text []byte) bool {
	_, end := lex.ScanInt(text, 0)
	return end > 0 && end == len(text)
}

// cutHead takes an optional index, the process and the type off a line.
func (e *event) cutHead(line []byte) (rest []byte, ok bool) {
	e.process, rest = lex.CutWord(line)
	e.typeText, rest = lex.CutWord(rest)
	if _, ok = parseType(e.typeText); !ok && isInteger(e.process) {
		e.process = e.typeText
		e.typeText, rest = lex.CutWord(rest)
		_, ok = parseType(e.typeText)
	}
	return rest, ok && e.typeText[0] == ':'
}

// parse reads the columns: process, type, f, value, and an error in free text.
func (r *row) parse(line []byte, skip input.Names) error {
	rest, ok := r.cutHead(line)
	r.fText, rest = lex.CutWord(rest)
	if !ok || lex.At(r.process, 0) != ':' && !isInteger(r.process) && lex.At(r.fText, 0) != ':' {
		r.class, r.fault = classOfOther(line), errNoColumns(line)
		return nil
	}
	r.isEDN = true
	switch r.fault = r.classify(skip); {
	case r.f == fNemesis:
		r.class, r.value = nemesisRow, bytes.TrimSpace(rest)
	case len(rest) == 0:
		return input.Incomplete(errNoColumns(line))
	case r.fault == nil:
		return r.parseValue(bytes.TrimLeft(rest, " \t"))
	}
	return nil
}

// classOfOther judges a line that is no event. An error's text may start with a
// number too, as in "503 Service Unavailable", but has no keywords after it.
func classOfOther(line []byte) rowClass {
	process, rest := lex.CutWord(line)
	numbered := isInteger(process)
	second, rest := lex.CutWord(rest)
	if numbered && isInteger(second) { // the first was an index
		second, rest = lex.CutWord(rest)
	}
	f, _ := lex.CutWord(rest)
	_, isType := parseType(second)
	_, isF := parseF(f)
	switch {
	case numbered && len(f) == 0 && (len(second) == 0 || lex.StartsKeyword(second, ":invoke", ":ok", ":fail", ":info", ":nemesis")):
		return stubRow
	case numbered && (lex.At(second, 0) == ':' || isF && (isType || f[0] == ':')):
		return brokenRow
	}
	return proseRow
}

func errNoColumns(line []byte) error {
	return fmt.Errorf("expected the columns process, type, f and value, found %s", lex.Quote(line))
}

func (r *row) parseValue(text []byte) error {
	end, err := edn.Skip(text)
	if errors.Is(err, edn.ErrCut) {
		return input.Incomplete(err)
	} else if err != nil {
		return err
	}
	r.value, r.reason = text[:end], bytes.TrimSpace(text[end:])
	if len(r.reason) > 0 && (r.typ == typeInvoke || r.typ == typeOK) && text[end] != '\t' && !lex.HasPrefix(text[end:], "  ") {
		return fmt.Errorf("the value %s is more than one EDN value", lex.Quote(text))
	}
	return nil
}

// IsText looks for a process and a type in the first line.
func IsText(head []byte) bool {
	line, _ := lex.FirstLine(head)
	_, ok := new(event).cutHead(withoutColour(line))
	return ok && lex.At(line, 0) != '{'
}

// ReadText reads history.txt.
func ReadText(in *input.Input) (*history.History, error) {
	run, inError := newRun(in), false
	parse := func(line []byte, r *row) error {
		if line = withoutColour(line); len(line) == 0 || line[0] == '#' || line[0] == ';' {
			return input.ErrSkip
		}
		return r.parse(line, in.Skip)
	}
	var stub *input.LineError // of a stubRow, while that is the last line
	err := input.ReadLines(in, parse, func(r *row, line int32) error {
		if stub != nil && !inError {
			return stub
		}
		stub = nil
		switch {
		case r.class == stubRow:
			stub = &input.LineError{Line: int(line), Err: r.fault}
			return input.ErrSkip
		case r.class == proseRow && inError: // an error is printed raw, so it may go on for lines
			return input.ErrSkip
		case r.fault != nil:
			return r.fault
		}
		inError = r.class == nemesisRow || len(r.reason) > 0 || r.typ == typeInfo || r.typ == typeFail
		return run.take(&r.event, line)
	})
	if err == nil && stub != nil {
		err = in.CutOr(stub)
	}
	return run.finish(err)
}

// cutLogger splits a log line after the name of its logger. The layouts differ
// in what comes before the name, and in whether ":", " -" or nothing follows it.
func cutLogger(line []byte) (logger, message []byte) {
	for word, rest := lex.CutWord(line); len(word) > 0; word, rest = lex.CutWord(rest) {
		if lex.HasPrefix(word, "jepsen.") {
			if dash, after := lex.CutWord(rest); string(dash) == "-" {
				rest = after
			}
			return bytes.TrimSuffix(word, []byte(":")), bytes.TrimSpace(rest)
		}
	}
	return nil, nil
}

var logLevel = regexp.MustCompile(`^.{0,60}\b(TRACE|DEBUG|INFO|WARN|ERROR)\b`)

// IsLog needs no event: setting up a cluster can fill far more than head.
func IsLog(head []byte) bool {
	if IsJSONLog(head) {
		return true
	}
	for line := range bytes.Lines(head) {
		if logLevel.Match(withoutColour(line)) && (len(head) == input.HeadSize || bytes.Contains(line, []byte("jepsen"))) {
			return true
		}
	}
	return false
}

func (r *row) parseLogLine(line []byte, skip input.Names) error {
	logger, message := cutLogger(withoutColour(line))
	return r.parseMessage(logger, message, skip)
}

func (r *row) parseMessage(logger, message []byte, skip input.Names) error {
	switch string(logger) {
	case "jepsen.util", "jepsen.print", "jepsen.generator.interpreter":
		if err := r.parse(message, skip); err != nil || r.class == clientRow || r.class == nemesisRow {
			return err
		} else if r.class == stubRow {
			return input.Incomplete(r.fault)
		} else if r.class == brokenRow && isEventWithOtherType(message) {
			r.class = clientRow // so that its fault counts, unless the history is complete
			return nil
		}
	case "jepsen.core":
		if lex.HasPrefix(message, "Running test") {
			r.class = startRow
			return nil
		}
		if lex.HasPrefix(message, "Analyzing") || lex.HasPrefix(message, "Run complete") {
			r.class = analysisRow
			return nil
		}
	}
	return input.ErrSkip
}

// isEventWithOtherType is strict, since these loggers also print prose.
func isEventWithOtherType(message []byte) bool {
	var e event
	rest, _ := e.cutHead(message)
	f, _ := lex.CutWord(rest)
	_, typeIsF := parseF(e.typeText) // an unknown type makes the process pass for an index
	_, isF := parseF(f)
	return isF || typeIsF
}

// ReadLog reads the events in jepsen.log, up to where the analysis starts.
func ReadLog(in *input.Input) (*history.History, error) {
	run, phase, parse := newRun(in), clientRow, (*row).parseLogLine
	if IsJSONLog(in.Head()) {
		parse = (*row).parseLogObject
	}
	err := input.ReadLines(in, func(line []byte, r *row) error { return parse(r, line, in.Skip) }, func(r *row, line int32) error {
		switch {
		case r.class == nemesisRow && phase == clientRow:
		case r.class == nemesisRow:
			return input.ErrSkip
		case r.class != clientRow:
			if len(run.calls) > 0 {
				phase = r.class
			}
			return input.ErrSkip
		case phase == analysisRow:
			return nil
		case phase == startRow:
			return errors.New("the operation belongs to a second test; a file must hold one history")
		case r.fault != nil:
			return r.fault
		}
		return run.take(&r.event, line)
	})
	return run.finish(err)
}

// A logObject is a line of the log that Jepsen writes with --logging-json. Its
// fields are JSON strings, or nil.
type logObject struct {
	logger, message []byte
	native          bool // it has a key that only an operation would
}

func (o *logObject) set(key, value []byte) error {
	switch name := bareName(key); {
	case record.OwnField(name)&(record.OpField|record.CallField) != 0:
		o.native = true
	case value[0] != '"':
	case string(name) == "logger_name", string(name) == "loggerName", string(name) == "logger":
		o.logger = value
	case string(name) == "message", string(name) == "@message":
		o.message = value
	}
	return nil
}

// IsJSONLog goes by the first object. Lines that are no log's may stand above it.
func IsJSONLog(head []byte) bool {
	for line := range bytes.Lines(head) {
		if line = lex.Trim(line); lex.HasPrefix(line, `{"`) {
			var o logObject
			_, _ = lex.JSONFields(line, o.set) // head may end inside the object
			return !o.native && (o.logger != nil && o.message != nil || lex.HasPrefix(line, `{"@timestamp"`) && bytes.Contains(line, []byte(`"message"`)))
		} else if lex.At(line, 0) == '{' || logLevel.Match(withoutColour(line)) {
			break
		}
	}
	return false
}

func (r *row) parseLogObject(line []byte, skip input.Names) error {
	if line[0] != '{' {
		return r.parseLogLine(line, skip)
	}
	var o logObject
	end, err := lex.JSONFields(lex.WholeRunes(line), o.set)
	switch {
	case errors.Is(err, jsontext.ErrCut):
		return input.Incomplete(lex.ErrOpenObject)
	case err != nil:
		return err
	case end < len(line):
		return jsontext.Unexpected(line, end, "the end of the line")
	case o.message == nil || !lex.HasPrefix(o.logger, `"jepsen.`):
		return input.ErrSkip
	}
	var message string
	if err := json.Unmarshal(o.message, &message); err != nil {
		return err
	}
	// Only an error's text goes on past the first line.
	first, _, _ := bytes.Cut([]byte(message), []byte("\n"))
	return r.parseMessage(bareName(o.logger), withoutColour(lex.Trim(first)), skip)
}
