package jepsen

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// A eventType is the :type of an event.
type eventType uint8

const (
	typeInvoke eventType = iota
	typeOK
	typeFail
	typeInfo
)

var typeByName = map[string]eventType{"invoke": typeInvoke, "ok": typeOK, "fail": typeFail, "info": typeInfo}

func parseType(text []byte) (eventType, bool) {
	var buffer lex.FoldBuffer
	typ, ok := typeByName[string(buffer.Fold(bareName(text)))]
	return typ, ok
}

// A function is the :f of an event.
type function uint8

const (
	fEnqueue function = iota
	fDequeue
	fDrain
)

// takes reports whether f takes values out of the queue.
func (f function) takes() bool { return f == fDequeue || f == fDrain }

func (f function) String() string { return [...]string{":enqueue", ":dequeue", ":drain"}[f] }

func parseF(text []byte) (function, bool) {
	name := bareName(text)
	switch kind, ok := record.KindOf(name); {
	case ok && kind == history.Enq:
		return fEnqueue, true
	case ok && kind == history.Deq:
		return fDequeue, true
	}
	return fDrain, lex.IsKeyword(name, "drain")
}

// A event is one invocation or completion. Its texts point into the file,
// and are nil where the record lacks them.
type event struct {
	process, typeText, fText, value, reason []byte

	stray      []byte // a key that may be meant for :value
	strayValue []byte // what it holds
	aside      []byte // what another key, such as :reason, says of how the call ended

	isEDN bool // or else JSON
	typ   eventType
	f     function
}

// set takes one key and value of a record.
func (e *event) set(key, value []byte) error {
	var (
		buffer lex.FoldBuffer
		field  *[]byte
	)
	switch string(buffer.Fold(bareName(key))) {
	case "process":
		field = &e.process
	case "type":
		field = &e.typeText
	case "f":
		field = &e.fText
	case "value":
		field = &e.value
	case "error":
		field = &e.reason
	case "time", "index":
		return nil
	default:
		e.setOther(string(buffer.Fold(bareName(key))), key, value)
		return nil
	}
	if *field != nil {
		return fmt.Errorf("the key %s appears twice", lex.Quote(key))
	}
	*field = value
	return nil
}

// setOther takes a key that Jepsen gives no meaning. name is its bare, lower-case form.
func (e *event) setOther(name string, key, value []byte) {
	if name == "result" || lex.Resembles(name, "value", 1) || slices.Contains(record.OtherNames[record.ValueField], name) && (name == "val" || !isNil(value)) {
		e.stray, e.strayValue = key, value
	}
	switch name {
	case "empty", "empty?":
		if string(value) == "true" {
			e.aside = key
		}
	case "val", "result", "status", "reason", "cause", "message", "msg", "exception", "err", "eror", "errors":
		if isNil(e.aside) || emptinessOfError(value) > emptinessOfError(e.aside) {
			e.aside = value
		}
	}
}

// errStray is for a completion that would otherwise say that the queue was empty.
func errStray(key []byte) error {
	return fmt.Errorf("the completion has no :value, but has %s; put what came out under :value, or nil for nothing", lex.Quote(key))
}

// classify sets typ and f. It returns input.ErrSkip for an event that is no client's.
func (e *event) classify() error {
	typ, knownType := parseType(e.typeText)
	f, knownF := parseF(e.fText)
	_, digits := lex.ScanInt(bareName(e.process), 0)
	switch {
	case digits == 0 && (lex.IsKeyword(bareName(e.process), "nemesis") || typ == typeInfo && !knownF):
		return input.ErrSkip // Jepsen numbers its clients; a test may have nemeses by other names
	case e.typeText == nil:
		return errors.New("the operation has no :type")
	case !knownType:
		return fmt.Errorf("the type %s is none of :invoke, :ok, :fail and :info", lex.Quote(e.typeText))
	case e.fText == nil:
		return errors.New("the operation has no :f")
	case !knownF:
		return fmt.Errorf("unsupported operation %s; a queue has :enqueue, :dequeue and :drain", lex.Quote(e.fText))
	case e.process == nil:
		return errors.New("the operation has no :process")
	}
	e.typ, e.f = typ, f
	return nil
}
