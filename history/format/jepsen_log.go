package format

import (
	"bytes"
	"errors"
	"regexp"

	"github.com/qproof/qproof/history"
)

// cutLogger splits a log line after the name of its logger. The layouts differ
// in what comes before the name, and in whether ":", " -" or nothing follows it.
func cutLogger(line []byte) (logger, message []byte) {
	for word, rest := cutColumn(line); len(word) > 0; word, rest = cutColumn(rest) {
		if hasPrefix(word, "jepsen.") {
			if dash, after := cutColumn(rest); string(dash) == "-" {
				rest = after
			}
			return bytes.TrimSuffix(word, []byte(":")), bytes.TrimSpace(rest)
		}
	}
	return nil, nil
}

var logLevel = regexp.MustCompile(`^.{0,60}\b(TRACE|DEBUG|INFO|WARN|ERROR)\b`)

// isJepsenLog needs no event: setting up a cluster can fill far more than head.
func isJepsenLog(head []byte) bool {
	if isJSONLog(head) {
		return true
	}
	for line := range bytes.Lines(head) {
		if logLevel.Match(withoutColour(line)) && (len(head) == headSize || bytes.Contains(line, []byte("jepsen"))) {
			return true
		}
	}
	return false
}

func parseLogLine(line []byte, r *jepsenRow) error {
	return r.parseMessage(cutLogger(withoutColour(line)))
}

func (r *jepsenRow) parseMessage(logger, message []byte) error {
	switch string(logger) {
	case "jepsen.util", "jepsen.print", "jepsen.generator.interpreter":
		if err := r.parse(message); err != nil || r.role == clientRow {
			return err
		} else if r.role == stubRow {
			return incomplete(r.fault)
		} else if r.role == brokenRow && isEventWithOtherType(message) {
			r.role = clientRow // so that its fault counts, unless the history is complete
			return nil
		}
	case "jepsen.core":
		if hasPrefix(message, "Running test") {
			r.role = startRow
			return nil
		}
		if hasPrefix(message, "Analyzing") || hasPrefix(message, "Run complete") {
			r.role = analysisRow
			return nil
		}
	}
	return errSkip
}

// isEventWithOtherType is strict, since these loggers also print prose.
func isEventWithOtherType(message []byte) bool {
	var e jepsenEvent
	rest, _ := e.cutHead(message)
	f, _ := cutColumn(rest)
	_, typeIsF := parseF(e.typeText) // an unknown type makes the process pass for an index
	_, isF := parseF(f)
	return isF || typeIsF
}

func readJepsenLog(in *input) (*history.History, error) {
	head, err := in.head()
	if err != nil {
		return nil, err
	}
	run, phase, parse := newJepsenRun(in), clientRow, parseLogLine
	if isJSONLog(head) {
		parse = parseLogObject
	}
	err = readLines(in, parse, func(r *jepsenRow, line int32) error {
		switch {
		case r.role != clientRow:
			if len(run.calls) > 0 {
				phase = r.role
			}
			return errSkip
		case phase == analysisRow:
			return nil
		case phase == startRow:
			return errors.New("the operation belongs to a second test; a file must hold one history")
		case r.fault != nil:
			return r.fault
		}
		return run.take(&r.jepsenEvent, line)
	})
	if err != nil {
		return nil, err
	}
	return run.history()
}
