package jepsen

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/jepsen/edn"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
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
func (r *row) parse(line []byte) error {
	rest, ok := r.cutHead(line)
	r.fText, rest = lex.CutWord(rest)
	if !ok || lex.At(r.process, 0) != ':' && !isInteger(r.process) && lex.At(r.fText, 0) != ':' {
		r.class, r.fault = classOfOther(line), errNoColumns(line)
		return nil
	}
	r.isEDN = true
	switch r.fault = r.classify(); {
	case errors.Is(r.fault, input.ErrSkip):
		r.class, r.fault = nemesisRow, nil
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
		return r.parse(line)
	}
	var (
		stub     error // of a stubRow, while that is the last line
		stubLine int
	)
	err := input.ReadLines(in, parse, func(r *row, line int32) error {
		if stub != nil && !inError {
			return input.AtLine(stubLine, stub)
		}
		stub = nil
		switch {
		case r.class == stubRow:
			stub, stubLine = r.fault, int(line)
			return input.ErrSkip
		case r.class == proseRow && inError: // an error is printed raw, so it may go on for lines
			return input.ErrSkip
		case r.fault != nil:
			return r.fault
		}
		if inError = r.class == nemesisRow || len(r.reason) > 0 || r.typ == typeInfo || r.typ == typeFail; r.class == nemesisRow {
			return input.ErrSkip
		}
		return run.take(&r.event, line)
	})
	if err == nil && stub != nil {
		err = in.CutOr(stubLine, stub)
	}
	return run.finish(err)
}
