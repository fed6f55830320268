package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
)

// An extraKeys watches the keys or columns that are not read. One of them may hold
// the return time of an operation that would else be taken for pending, and pending
// operations let any queue pass. One that also stands beside a return is no other
// name for it.
type extraKeys struct {
	beside   map[string]bool
	suspects []suspectKey
	place    map[string]int // in suspects
}

// A suspectKey holds a time, or something else with digits, in operations that are pending.
type suspectKey struct {
	name     string
	line     int32
	named    bool // its name suggests a return
	unsaid   bool // one of the operations does not say outright that it is pending
	answered bool // one is a dequeue that names its result
	timed    bool // in one, it looks like a time
	early    bool // in one, it holds no time from the call on
}

// mostExtraKeys bounds the memory for a file whose keys are data.
const mostExtraKeys = 4096

func newExtraKeys() *extraKeys {
	return &extraKeys{beside: map[string]bool{}, place: map[string]int{}}
}

// besideReturn notes an extra of an operation that returned.
func (x *extraKeys) besideReturn(name []byte) {
	if !x.beside[string(name)] && len(x.beside) < mostExtraKeys {
		x.beside[string(name)] = true
	}
}

// suspect notes an extra of a pending operation that holds the time m, or nil if it
// holds something else.
func (x *extraKeys) suspect(r *record, name []byte, m *moment, line int32, unsaid bool) error {
	n, known := x.place[string(name)]
	if !known {
		s := suspectKey{name: string(name), line: line, named: suggestsReturn(name)}
		if len(x.suspects) == mostExtraKeys {
			if s.named && m != nil {
				return s.refusal()
			}
			return nil
		}
		n, x.place[s.name], x.suspects = len(x.suspects), len(x.suspects), append(x.suspects, s)
	}
	s := &x.suspects[n]
	if unsaid && !s.unsaid {
		s.unsaid, s.line = true, line
	}
	s.timed = s.timed || m != nil
	s.early = s.early || m == nil || m.sort != r.call.sort || m.compare(r.call) < 0
	s.answered = s.answered || r.kind == history.Deq && r.value.kind != nullToken
	return nil
}

var (
	returnWords = strings.Fields("rtn retn rtrn res reply replied ack acked after to until t1 t2 duration dur latency elapsed took")

	// harmlessWords name what a pending operation may well have, as in "response_code".
	harmlessWords = strings.Fields("timeout timed deadline crash crashed killed failed gave abandoned cancelled canceled error errno code status " +
		"retry retries attempt attempts tries id size bytes count")

	// actorWords are harmless too, but "worker_end" and "end_index" are still ends.
	actorWords = strings.Fields("thread tid pid node client port worker host index idx seq sequence line")
)

func suggestsReturn(name []byte) bool {
	l := parseLabel(name)
	isReturnWord := func(word string) bool {
		return slices.Contains(otherNames[returnKey], word) || slices.Contains(returnWords, word) || resembles(word, "return", 2)
	}
	return isReturnWord(l.stem) || hasWord(name, otherNames[returnKey]) && !hasWord(name, harmlessWords) ||
		!isHarmless(name) && slices.ContainsFunc(words(name), isReturnWord)
}

func isHarmless(name []byte) bool { return hasWord(name, harmlessWords) || hasWord(name, actorWords) }

func hasWord(name []byte, list []string) bool {
	return slices.ContainsFunc(words(name), func(word string) bool { return slices.Contains(list, word) })
}

func (s suspectKey) refusal() error {
	return fmt.Errorf(`the operation has no "return", but has %s; name the return time "return", or give "return" as null if the operation is pending`, quote([]byte(s.name)))
}

// finish refuses a key that probably holds return times, and warns of one that may.
func (x *extraKeys) finish(in *input, h *history.History) error {
	if len(x.suspects) == 0 {
		return nil
	}
	noneReturns := len(h.Ops) > 1 && !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return !op.Pending })
	warningsLeft := 3
	for _, s := range x.suspects {
		harmless := !s.named && isHarmless([]byte(s.name))
		switch extra := x.beside[s.name] || !s.unsaid; {
		case extra && (!s.named || s.early), harmless && (extra || !s.answered):
		case !extra && s.timed && (s.named || !s.early && !harmless && (s.answered || noneReturns)):
			return atLine(int(s.line), s.refusal())
		case warningsLeft > 0:
			warningsLeft--
			in.warn(int(s.line), fmt.Errorf(`the operation has no "return", and is taken as pending; if %s holds its return time, rename it`, quote([]byte(s.name))))
		}
	}
	return nil
}
