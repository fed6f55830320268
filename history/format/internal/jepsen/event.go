package jepsen

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/expand"
	"github.com/qproof/qproof/history/format/internal/jepsen/edn"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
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
	fAck
	fNack
	fSkipped
	fNemesis // any function of the nemesis
)

func (f function) String() string {
	return [...]string{":enqueue", ":dequeue", ":drain", ":ack", ":nack", "skipped", "nemesis"}[f]
}

var (
	kindOfF = [...]history.Kind{fEnqueue: history.Enq, fDequeue: history.Deq, fDrain: history.Deq, fAck: history.Ack, fNack: history.Nack}
	fOfKind = [...]function{history.Enq: fEnqueue, history.Deq: fDequeue, history.Ack: fAck, history.Nack: fNack}
)

func functionOf(call *expand.Call) function {
	if call.Shape == expand.Drain {
		return fDrain
	}
	return fOfKind[call.Kind]
}

func parseF(text []byte) (function, bool) {
	verb, ok := record.VerbOf(bareName(text))
	if verb.Form == record.Drain {
		return fDrain, true
	}
	return fOfKind[verb.Kind], ok && verb.Form == record.Operation
}

// A event is one invocation or completion. Its texts point into the file,
// and are nil where the record lacks them.
type event struct {
	process, typeText, fText, value, reason, time []byte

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
	case "time":
		e.time = value
		return nil
	case "index":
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

// classify sets typ and f.
func (e *event) classify(skip input.Names) error {
	typ, knownType := parseType(e.typeText)
	f, knownF := parseF(e.fText)
	_, digits := lex.ScanInt(bareName(e.process), 0)
	switch {
	case digits == 0 && (lex.IsKeyword(bareName(e.process), "nemesis") || typ == typeInfo && !knownF):
		f = fNemesis // Jepsen numbers its clients; a test may have nemeses by other names
	case e.typeText == nil:
		return errors.New("the operation has no :type")
	case !knownType:
		return fmt.Errorf("the type %s is none of :invoke, :ok, :fail and :info", lex.Quote(e.typeText))
	case e.fText == nil:
		return errors.New("the operation has no :f")
	case skip.Has(bareName(e.fText)):
		f = fSkipped
	case !knownF:
		return fmt.Errorf("unsupported operation %s; a queue has :enqueue, :dequeue and :drain, and a broker also :ack and :nack%s", lex.Quote(e.fText), record.SkipAdvice(bareName(e.fText)))
	case e.process == nil:
		return errors.New("the operation has no :process")
	}
	e.typ, e.f = typ, f
	return nil
}

var errNoKey = errors.New("with --keyed, a dequeue or drain that finds its queue empty must name it, as in [key nil]")

// asJSON returns text as canonical JSON, valid until the next call. No text is null.
func (r *run) asJSON(text []byte, isEDN bool) (_ []byte, err error) {
	switch _, end := lex.ScanInt(text, 0); {
	case len(text) == 0:
		return []byte("null"), nil
	case end == len(text):
		return text, nil
	case isEDN:
		r.scratch, err = edn.ToJSON(r.scratch[:0], text)
	default:
		r.scratch, err = jsontext.Canonical(r.scratch[:0], text)
	}
	return r.scratch, err
}

func (r *run) intern(table *history.Values, text []byte, isEDN bool) (_ history.Value, err error) {
	if n, end := lex.ScanInt(text, 0); end == len(text) && end > 0 {
		return table.Int(n), nil
	}
	if isEDN {
		if text, err = r.asJSON(text, true); err != nil {
			return history.Null, err
		}
	}
	return input.InternJSON(table, text, &r.in.Budget)
}

// payload returns the event's value as JSON. If values have keys, it moves the
// key to call.
func (r *run) payload(e *event, call *expand.Call) ([]byte, error) {
	text, err := r.asJSON(e.value, e.isEDN)
	if err != nil || !r.in.Keyed || string(text) == "null" {
		return text, err
	}
	key, value, ok := lex.CutPair(text)
	if !ok {
		return nil, fmt.Errorf("with --keyed, a value must have the form [key value], not %s", lex.Quote(e.value))
	}
	queue, err := r.intern(&r.in.Keys, key, false)
	if err != nil {
		return nil, err
	}
	if call.Queue != input.NoQueue && call.Queue != queue {
		return nil, fmt.Errorf("the value has the key %s, but the invoke has the key %s", r.in.Keys.Brief(queue), r.in.Keys.Brief(call.Queue))
	}
	call.Queue = queue
	return value, nil
}

// noteKey is payload for an event whose value may be anything, such as the
// reason for a failure. It returns nil unless the value has a fitting key.
func (r *run) noteKey(e *event, call *expand.Call) []byte {
	if !r.in.Keyed {
		return nil
	}
	value, _ := r.payload(e, call)
	return value
}

func isNil(text []byte) bool {
	return len(text) == 0 || string(text) == "nil" || string(text) == "null"
}

// bareName strips a keyword or a string down to its name.
func bareName(text []byte) []byte {
	if len(text) >= 2 && text[0] == '"' {
		text = bytes.TrimSpace(text[1 : len(text)-1])
	}
	return bytes.TrimPrefix(text, []byte(":"))
}

// arrayOf returns the array that canonical JSON is, or that it holds as a set.
func arrayOf(text []byte) (array []byte, ok bool) {
	if rest, isSet := bytes.CutPrefix(text, []byte(edn.SetPrefix)); isSet {
		text = rest
	}
	return text, lex.At(text, 0) == '['
}

// A pairCensus looks for the signs of jepsen.independent among enqueued values.
type pairCensus struct {
	keys   history.Values
	pairs  int
	others bool
}

func (c *pairCensus) count(value []byte) {
	if c.others {
		return
	}
	key, _, ok := lex.CutPair(value)
	if ok {
		_, err := c.keys.JSON(key)
		ok = err == nil
	}
	c.pairs, c.others = c.pairs+1, !ok
}

func (c *pairCensus) suggestKeys() bool {
	return !c.others && c.pairs > 1 && 2*(c.keys.Len()-1) <= c.pairs
}
