package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/edn"
)

// A jepsenRow is a line of history.txt or jepsen.log.
type jepsenRow struct {
	jepsenEvent
	fault error // reported only if the line turns out to be part of the history
	role  rowRole
}

type rowRole uint8

const (
	clientRow rowRole = iota
	nemesisRow
	proseRow    // no event: perhaps more of the previous line's error
	stubRow     // the start of an event that is cut off, unless it is prose
	brokenRow   // a damaged event
	startRow    // a log says that a test starts
	analysisRow // a log says that the history is complete
)

func cutColumn(text []byte) (column, rest []byte) {
	text = bytes.TrimLeft(text, " \t")
	for i, c := range text {
		if c == ' ' || c == '\t' {
			return text[:i], text[i:]
		}
	}
	return text, nil
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// withoutColour removes what a copy of a terminal's output has besides the text.
func withoutColour(line []byte) []byte {
	if bytes.IndexByte(line, '\x1b') < 0 {
		return line
	}
	return trim(colourCode.ReplaceAll(line, nil))
}

func isInteger(text []byte) bool {
	_, end := scanInt(text, 0)
	return end > 0 && end == len(text)
}

// cutHead takes an optional index, the process and the type off a line.
func (e *jepsenEvent) cutHead(line []byte) (rest []byte, ok bool) {
	e.process, rest = cutColumn(line)
	e.typeText, rest = cutColumn(rest)
	if _, ok = parseType(e.typeText); !ok && isInteger(e.process) {
		e.process = e.typeText
		e.typeText, rest = cutColumn(rest)
		_, ok = parseType(e.typeText)
	}
	return rest, ok && e.typeText[0] == ':'
}

// parse reads the columns: process, type, f, value, and an error in free text.
func (r *jepsenRow) parse(line []byte) error {
	rest, ok := r.cutHead(line)
	r.fText, rest = cutColumn(rest)
	if !ok || at(r.process, 0) != ':' && !isInteger(r.process) && at(r.fText, 0) != ':' {
		r.role, r.fault = roleOfOther(line), errNoColumns(line)
		return nil
	}
	r.isEDN = true
	switch r.fault = r.classify(); {
	case errors.Is(r.fault, errSkip):
		r.role, r.fault = nemesisRow, nil
	case len(rest) == 0:
		return incomplete(errNoColumns(line))
	case r.fault == nil:
		return r.parseValue(bytes.TrimLeft(rest, " \t"))
	}
	return nil
}

// roleOfOther judges a line that is no event. An error's text may start with a
// number too, as in "503 Service Unavailable", but has no keywords after it.
func roleOfOther(line []byte) rowRole {
	process, rest := cutColumn(line)
	numbered := isInteger(process)
	second, rest := cutColumn(rest)
	if numbered && isInteger(second) { // the first was an index
		second, rest = cutColumn(rest)
	}
	f, _ := cutColumn(rest)
	_, isType := parseType(second)
	_, isF := parseF(f)
	switch {
	case numbered && len(f) == 0 && (len(second) == 0 || startsKeyword(second, ":invoke", ":ok", ":fail", ":info", ":nemesis")):
		return stubRow
	case numbered && (at(second, 0) == ':' || isF && (isType || f[0] == ':')):
		return brokenRow
	}
	return proseRow
}

func errNoColumns(line []byte) error {
	return fmt.Errorf("expected the columns process, type, f and value, found %s", quote(line))
}

func (r *jepsenRow) parseValue(text []byte) error {
	end, err := edn.Skip(text)
	if errors.Is(err, edn.ErrCut) {
		return incomplete(err)
	} else if err != nil {
		return err
	}
	r.value, r.reason = text[:end], bytes.TrimSpace(text[end:])
	if len(r.reason) > 0 && (r.typ == typeInvoke || r.typ == typeOK) && text[end] != '\t' && !hasPrefix(text[end:], "  ") {
		return fmt.Errorf("the value %s is more than one EDN value", quote(text))
	}
	return nil
}

func isJepsenText(head []byte) bool {
	line, _ := firstLine(head)
	_, ok := new(jepsenEvent).cutHead(withoutColour(line))
	return ok && at(line, 0) != '{'
}

func readJepsenText(in *input) (*history.History, error) {
	run, inError := newJepsenRun(in), false
	parse := func(line []byte, r *jepsenRow) error {
		if line = withoutColour(line); len(line) == 0 || line[0] == '#' || line[0] == ';' {
			return errSkip
		}
		return r.parse(line)
	}
	var (
		stub     error // of a stubRow, while that is the last line
		stubLine int
	)
	err := readLines(in, parse, func(r *jepsenRow, line int32) error {
		if stub != nil && !inError {
			return atLine(stubLine, stub)
		}
		stub = nil
		switch {
		case r.role == stubRow:
			stub, stubLine = r.fault, int(line)
			return errSkip
		case r.role == proseRow && inError: // an error is printed raw, so it may go on for lines
			return errSkip
		case r.fault != nil:
			return r.fault
		}
		if inError = r.role == nemesisRow || len(r.reason) > 0 || r.typ == typeInfo || r.typ == typeFail; r.role == nemesisRow {
			return errSkip
		}
		return run.take(&r.jepsenEvent, line)
	})
	if err == nil && stub != nil {
		err = in.cutOr(stubLine, stub)
	}
	if err != nil {
		return nil, err
	}
	return run.history()
}

func writeJepsenText(w *bufio.Writer, out *output) error {
	return writeJepsen(w, out, jepsenSpelling{"", "\t:", "\t:", "\t", "\n", edn.FromJSON})
}
