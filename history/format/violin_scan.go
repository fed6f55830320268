package format

import (
	"bytes"
	"errors"
	"fmt"
	"unicode"
	"unicode/utf8"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// An event is one line of a Violin log.
type event struct {
	id, value token
	role      role
	kind      history.Kind // of a call
	hasValue  bool
}

type role uint8

const (
	headerLine role = iota
	callLine
	returnLine
)

func parseEvent(line []byte, e *event) error {
	if line[0] == '#' {
		return e.parseComment(line)
	}
	id, verb, rest := splitEvent(line)
	e.id = token{kind: wordToken, text: id}
	if n, end := scanInt(id, 0); end == len(id) {
		e.id = token{kind: intToken, n: n}
	}
	switch {
	case isKeyword(verb, "call"):
		e.role = callLine
		return e.parseCall(rest)
	case isKeyword(verb, "return"):
		e.role = returnLine
		return e.parseValue(rest)
	}
	err := fmt.Errorf(`expected "[ID] call METHOD" or "[ID] return", found %s`, quote(line))
	if line[0] == '[' && !bytes.Contains(line, []byte("]")) || id != nil && len(rest) == 0 && startsKeyword(verb, "call", "return") {
		return incomplete(err)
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
	verb, rest = cutWord(bytes.TrimSpace(line[end+1:]))
	return id, verb, rest
}

// cutWord splits text at its first spaces or tabs.
func cutWord(text []byte) (word, rest []byte) {
	for i, c := range text {
		if c == ' ' || c == '\t' {
			return text[:i], bytes.TrimSpace(text[i:])
		}
	}
	return text, nil
}

// objectName returns the NAME of a line "# @object NAME".
func objectName(line []byte) (name []byte, ok bool) {
	comment, ok := bytes.CutPrefix(line, []byte("#"))
	comment = bytes.TrimLeft(comment, "# \t")
	end := bytes.IndexAny(comment, " \t:=")
	if !ok || end < 0 || !isKeyword(comment[:end], "@object") {
		return nil, false
	}
	return bytes.TrimLeft(comment[end:], " \t:="), true
}

func (e *event) parseComment(line []byte) error {
	name, ok := objectName(line)
	if !ok {
		return errSkip
	}
	if !isKeyword(name, "queue") && !isKeyword(name, "atomic-queue") {
		return fmt.Errorf("unsupported object %s; only FIFO queues can be checked", quote(name))
	}
	e.role = headerLine
	return nil
}

// parseCall reads "method" or "method(argument)".
func (e *event) parseCall(text []byte) (err error) {
	method, argument, opened := bytes.Cut(text, []byte("("))
	if e.kind, err = parseKind(bytes.TrimSpace(method)); err != nil {
		if startsKeyword(text, "enqueue", "add", "put", "offer", "dequeue", "remove", "get", "poll", "take") {
			return incomplete(err)
		}
		return err
	}
	argument, closed := bytes.CutSuffix(argument, []byte(")"))
	if opened && !closed {
		return incomplete(errors.New("the call does not end in ')'"))
	}
	if err := e.parseValue(bytes.TrimSpace(argument)); err != nil {
		return err
	}
	switch {
	case e.kind == history.Deq && e.hasValue:
		return fmt.Errorf("a dequeue takes no argument, but has %s", quote(argument))
	case e.kind == history.Enq && !e.hasValue:
		return errors.New("the enqueue has no value, as in add(1)")
	case e.kind == history.Enq && e.value.kind == nullToken:
		return fmt.Errorf("an enqueue of %s, which stands for an empty queue; put a string in double quotes", bytes.TrimSpace(argument))
	}
	return nil
}

// parseValue reads nothing, "empty", a JSON value, or a word, which is a string.
func (e *event) parseValue(text []byte) error {
	if e.hasValue = len(text) > 0; !e.hasValue || meansEmpty(text) {
		return nil
	}
	if mayBeJSON(text) {
		end, err := e.value.scan(wholeRunes(text), 0)
		if err == nil && end == len(text) {
			return nil
		}
		if e.role == returnLine && startsJSON(text) && errors.Is(err, jsontext.ErrCut) {
			return incomplete(fmt.Errorf("the value %s does not end", quote(text)))
		}
	}
	if !utf8.Valid(text) {
		return errors.New("the text is not valid UTF-8; save the file as UTF-8")
	}
	if bytes.ContainsFunc(text, endsWord) {
		return fmt.Errorf("the value %s is neither JSON nor one word", quote(text))
	}
	e.value = token{kind: wordToken, text: text}
	return nil
}

func meansEmpty(word []byte) bool {
	var buffer foldBuffer
	switch string(buffer.fold(word)) {
	case "empty", "null", "nil":
		return true
	}
	return false
}

// mayBeJSON spares most words the cost of a syntax error.
func mayBeJSON(text []byte) bool {
	return !unicode.IsLetter(rune(text[0])) || string(text) == "true" || string(text) == "false"
}

// endsWord reports whether r suggests that a value is broken, or is several.
func endsWord(r rune) bool {
	switch r {
	case '"', ',', ';', '(', ')', '[', ']', '{', '}':
		return true
	}
	return unicode.IsSpace(r) || unicode.IsControl(r)
}
