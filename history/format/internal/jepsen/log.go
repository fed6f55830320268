package jepsen

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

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

func parseLogLine(line []byte, r *row) error {
	return r.parseMessage(cutLogger(withoutColour(line)))
}

func (r *row) parseMessage(logger, message []byte) error {
	switch string(logger) {
	case "jepsen.util", "jepsen.print", "jepsen.generator.interpreter":
		if err := r.parse(message); err != nil || r.class == clientRow {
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
	run, phase, parse := newRun(in), clientRow, parseLogLine
	if IsJSONLog(in.Head()) {
		parse = parseLogObject
	}
	err := input.ReadLines(in, parse, func(r *row, line int32) error {
		switch {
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

func parseLogObject(line []byte, r *row) error {
	if line[0] != '{' {
		return parseLogLine(line, r)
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
	return r.parseMessage(bareName(o.logger), withoutColour(lex.Trim(first)))
}
