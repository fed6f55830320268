package format

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
)

// A jepsenType is the :type of an event.
type jepsenType uint8

const (
	typeInvoke jepsenType = iota
	typeOK
	typeFail
	typeInfo
)

var typeByName = map[string]jepsenType{"invoke": typeInvoke, "ok": typeOK, "fail": typeFail, "info": typeInfo}

func parseType(text []byte) (jepsenType, bool) {
	var buffer foldBuffer
	typ, ok := typeByName[string(buffer.fold(bareName(text)))]
	return typ, ok
}

// A jepsenF is the :f of an event.
type jepsenF uint8

const (
	fEnqueue jepsenF = iota
	fDequeue
	fDrain
)

// takes reports whether f takes values out of the queue.
func (f jepsenF) takes() bool { return f == fDequeue || f == fDrain }

func (f jepsenF) String() string { return [...]string{":enqueue", ":dequeue", ":drain"}[f] }

func parseF(text []byte) (jepsenF, bool) {
	name := bareName(text)
	switch kind, ok := kindOf(name); {
	case ok && kind == history.Enq:
		return fEnqueue, true
	case ok && kind == history.Deq:
		return fDequeue, true
	}
	return fDrain, isKeyword(name, "drain")
}

// A jepsenEvent is one invocation or completion. Its texts point into the file,
// and are nil where the record lacks them.
type jepsenEvent struct {
	process, typeText, fText, value, reason []byte

	stray      []byte // a key that may be meant for :value
	strayValue []byte // what it holds
	aside      []byte // what another key, such as :reason, says of how the call ended

	isEDN bool // or else JSON
	typ   jepsenType
	f     jepsenF
}

// set takes one key and value of a record.
func (e *jepsenEvent) set(key, value []byte) error {
	var (
		buffer foldBuffer
		field  *[]byte
	)
	switch string(buffer.fold(bareName(key))) {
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
		e.setOther(string(buffer.fold(bareName(key))), key, value)
		return nil
	}
	if *field != nil {
		return fmt.Errorf("the key %s appears twice", quote(key))
	}
	*field = value
	return nil
}

// setOther takes a key that Jepsen gives no meaning. name is its bare, lower-case form.
func (e *jepsenEvent) setOther(name string, key, value []byte) {
	if name == "result" || resembles(name, "value", 1) || slices.Contains(otherNames[valueKey], name) && (name == "val" || !isNil(value)) {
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
	return fmt.Errorf("the completion has no :value, but has %s; put what came out under :value, or nil for nothing", quote(key))
}

// classify sets typ and f. It returns errSkip for an event that is no client's.
func (e *jepsenEvent) classify() error {
	typ, knownType := parseType(e.typeText)
	f, knownF := parseF(e.fText)
	_, digits := scanInt(bareName(e.process), 0)
	switch {
	case digits == 0 && (isKeyword(bareName(e.process), "nemesis") || typ == typeInfo && !knownF):
		return errSkip // Jepsen numbers its clients; a test may have nemeses by other names
	case e.typeText == nil:
		return errors.New("the operation has no :type")
	case !knownType:
		return fmt.Errorf("the type %s is none of :invoke, :ok, :fail and :info", quote(e.typeText))
	case e.fText == nil:
		return errors.New("the operation has no :f")
	case !knownF:
		return fmt.Errorf("unsupported operation %s; a queue has :enqueue, :dequeue and :drain", quote(e.fText))
	case e.process == nil:
		return errors.New("the operation has no :process")
	}
	e.typ, e.f = typ, f
	return nil
}
