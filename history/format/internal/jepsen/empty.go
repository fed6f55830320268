package jepsen

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/expand"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// An emptiness is how surely a client's words say that it found the queue empty.
type emptiness uint8

const (
	notEmpty emptiness = iota
	perhapsEmpty
	surelyEmpty
)

var (
	// fillers change nothing in "the queue is empty" or {:type :empty}.
	fillers = strings.Fields("the q queue is was type reason error err cause status result exception java util available found more such")

	emptyPhrases = strings.Fields("empty exhausted drained " +
		"nomessage nomessages nomsg nomsgs noitem noitems noelement noelements novalue novalues nojob nojobs nodata " +
		"noentry noentries norecord norecords notask notasks noevent noevents nowork")

	// nothings say that there is no value. As an error, they may say that there is no error.
	nothings = strings.Fields("none nothing nil null")

	// hints also occur in "empty response" and "connection pool exhausted".
	hints = strings.Fields("empty exhausted none nothing notfound eof underflow wouldblock eagain nocontent")
)

// saysEmpty knows the two words that Jepsen's own tests use.
func saysEmpty(text []byte) bool { return lex.IsKeyword(bareName(text), "empty", "exhausted") }

// gist returns the words of a keyword, a sentence or a small collection, without a
// keyword's namespace.
func gist(text []byte) []string {
	const most = 200
	text = text[:min(len(text), most)]
	if _, name, found := bytes.Cut(text, []byte("/")); found && lex.HasPrefix(bytes.TrimLeft(text, `"`), ":") && !bytes.ContainsAny(text, " \t") {
		text = name
	}
	return lex.Words(text)
}

// emptinessOfError judges the :error of a failed dequeue.
func emptinessOfError(text []byte) emptiness {
	if end := bytes.IndexAny(text, ", "); lex.At(text, 0) == '[' && end > 0 && saysEmpty(text[1:end]) {
		return surelyEmpty
	}
	all := gist(text)
	switch phrase := strings.Join(slices.DeleteFunc(slices.Clone(all), func(w string) bool { return slices.Contains(fillers, w) }), ""); {
	case slices.Contains(emptyPhrases, phrase):
		return surelyEmpty
	case slices.ContainsFunc(append(all, strings.Join(all, "")), func(w string) bool { return slices.Contains(hints, w) }):
		return perhapsEmpty
	}
	return notEmpty
}

// hintsAtEmpty is looser than emptinessOfError, and only good for a warning.
func hintsAtEmpty(text []byte) bool {
	all := gist(text)
	for i, word := range all {
		if strings.Contains(word, "empty") || lex.Resembles(word, "empty", 1) || word == "nil" && !isNil(text) {
			return true
		}
		// As in "no new messages in the queue".
		if word == "no" && slices.ContainsFunc(all[i+1:min(i+3, len(all))], func(noun string) bool {
			return slices.Contains(emptyPhrases, "no"+noun) || noun == "result" || noun == "results"
		}) {
			return true
		}
	}
	return false
}

// emptinessOfValue judges the JSON of a dequeue's result that is never enqueued.
func emptinessOfValue(text string) emptiness {
	switch phrase := strings.Join(gist([]byte(text)), ""); {
	case text == "null" || text == "":
		return notEmpty
	case slices.Contains(nothings, phrase):
		return surelyEmpty
	case isHollow(text), slices.Contains([]string{"timeout", "timedout", "undefined", "na"}, phrase):
		return perhapsEmpty
	}
	// A list or a longer text that has such a word in it is more likely a value.
	found := emptinessOfError([]byte(text))
	if text[0] == '[' || found == perhapsEmpty && len(gist([]byte(text))) > 3 {
		return notEmpty
	}
	return found
}

// isHollow reports whether JSON is what some language has in place of nil.
func isHollow(text string) bool {
	return slices.Contains([]string{`false`, `-1`, `""`, `[]`, `{}`, `[null]`, `{"#set":[]}`}, text)
}

// judgeFailure decides whether a dequeue or a drain that failed found the queue empty.
// value is its JSON without any key. If only the value says so, as in :fail :none, it
// is returned as named: should :none be enqueued anywhere, it is an ordinary value.
func (r *run) judgeFailure(e *event, call *expand.Call, value []byte) (empty bool, named history.Value) {
	reason := e.reason
	if isNil(reason) && emptinessOfError(e.aside) != notEmpty {
		reason = e.aside
	}
	byError, byValue := emptinessOfError(reason), emptinessOfValue(string(value))
	switch {
	case call.HasArgument, !isNil(reason) && byError == notEmpty:
		byValue = notEmpty // it only repeats the invoke's, or stands in for a result that never came
	case e.f == fDequeue && isHollow(string(value)):
		byValue = surelyEmpty
	case byValue != surelyEmpty:
		byValue = min(perhapsEmpty, emptinessOfError(value))
	}
	switch found := max(byError, byValue); {
	case found == notEmpty && e.f == fDequeue && isNil(reason) && isNil(e.aside) && !bytes.Contains(value, []byte("time")):
		r.doubt(call, "the dequeue failed with no :error, and counts as not having happened")
	case found == notEmpty && (r.doubted || !hintsAtEmpty(reason) && (!isNil(reason) || !hintsAtEmpty(e.aside))):
	case found != surelyEmpty || r.in.Keyed && call.Queue == input.NoQueue:
		r.doubt(call, "the call failed in words that may mean an empty queue, and counts as not having happened")
	case byError == surelyEmpty:
		return true, history.Null
	default:
		named, _ = r.intern(&r.h.Values, value, false) // it is short, and known to be JSON
		return true, named
	}
	return false, history.Null
}

// doubt warns of the first call that may have found the queue empty, but is not read so.
func (r *run) doubt(call *expand.Call, reading string) {
	if !r.doubted {
		r.doubted = true
		r.in.Warn(int(call.Line), errors.New(reading+"; to say that a queue was empty, use :fail with :error :empty, and give any key on the invoke"))
	}
}

// judgeCrash warns of a dequeue that crashed and yet says that the queue was empty.
func (r *run) judgeCrash(e *event, call *expand.Call) {
	for _, text := range [...][]byte{e.reason, e.value, e.aside} {
		if !r.doubted && !isNil(text) && emptinessOfError(text) == surelyEmpty {
			r.doubt(call, "the dequeue speaks of an empty queue, but as an :info it may have taken any value")
		}
	}
}

// judgeStray warns of the first dequeue that keeps its invoke's nil, and has what
// may be its result under another key.
func (r *run) judgeStray(e *event, call *expand.Call) {
	if !r.strayed && e.stray != nil && !isNil(e.strayValue) && emptinessOfError(e.strayValue) != surelyEmpty {
		r.strayed = true
		r.in.Warn(int(call.Line), fmt.Errorf("the dequeue completes with nil, and is taken to have found the queue empty; if %s holds what came out, put that under :value", lex.Quote(e.stray)))
	}
}

// resolveEmpties reads the results that are never enqueued, and say that the queue
// was empty. It takes the whole file to tell them from values.
func (r *run) resolveEmpties() error {
	isValue := make([]bool, r.h.Values.Len())
	isValue[history.Null] = true
	for i := range r.calls {
		if r.calls[i].Kind == history.Enq {
			isValue[r.calls[i].Value] = true
		}
	}
	for id, c := range r.contents {
		for _, m := range c.Members {
			isValue[m.Value] = isValue[m.Value] || r.calls[id].Kind == history.Enq
		}
	}
	meansEmpty, suggestsBatches := map[history.Value]bool{}, r.takesStrangeList(isValue)
	resolve := func(v *history.Value, line int32) error {
		if isValue[*v] {
			return nil
		}
		if !meansEmpty[*v] {
			switch text := r.h.Values.Brief(*v); emptinessOfValue(text) {
			case notEmpty:
				isValue[*v] = true
				return nil
			case perhapsEmpty:
				if text == "[]" && suggestsBatches { // it stays a value, like the other lists
					isValue[*v] = true
					return nil
				}
				return input.AtLine(int(line), fmt.Errorf("%s is never enqueued, and may mean that the queue was empty; if it does, write nil for it%s", text, r.batchAdvice(text)))
			case surelyEmpty:
				meansEmpty[*v] = true
				r.in.Warn(int(line), fmt.Errorf("%s is never enqueued, and is taken to mean that the queue was empty", text))
			}
		}
		*v = history.Null
		return nil
	}
	for id := range r.calls {
		call := &r.calls[id]
		if call.Kind != history.Deq {
			continue
		}
		if call.Role == history.Inferred && r.named[call.Return] != history.Null && isValue[r.named[call.Return]] {
			call.Void, call.Role = true, history.Recorded
		}
		if err := resolve(&call.Value, call.Line); err != nil {
			return err
		}
		if call.Shape == expand.Single {
			continue
		}
		taken := r.contents[int32(id)].Members
		for n := range taken {
			if err := resolve(&taken[n].Value, call.Line); err != nil {
				return err
			}
		}
	}
	return nil
}
