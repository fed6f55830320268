package record

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/clock"
	"github.com/qproof/qproof/history/format/internal/text/input"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// extraKeys watches the keys or columns that are not read. One of them may hold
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

// MostExtraKeys bounds the memory for a file whose keys are data.
const MostExtraKeys = 4096

// BesideReturn notes an extra of an operation that returned.
func (x *extraKeys) BesideReturn(name []byte) {
	if !x.beside[string(name)] && len(x.beside) < MostExtraKeys {
		x.beside[string(name)] = true
	}
}

// Suspect notes an extra of a pending operation that holds the time m, or nil if it
// holds something else.
func (x *extraKeys) Suspect(r *Record, name []byte, m *clock.Moment, line int32, unsaid bool) error {
	n, known := x.place[string(name)]
	if !known {
		s := suspectKey{name: string(name), line: line, named: SuggestsReturn(name)}
		if len(x.suspects) == MostExtraKeys {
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
	s.early = s.early || m == nil || m.Base != r.Call.Base || m.Compare(r.Call) < 0
	s.answered = s.answered || r.Kind == history.Deq && r.Value.Kind != NullToken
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

// SuggestsReturn reports whether a name such as "retrun" or "latency" may hold a return.
func SuggestsReturn(name []byte) bool {
	l := ParseLabel(name)
	isReturnWord := func(word string) bool {
		return slices.Contains(OtherNames[ReturnField], word) || slices.Contains(returnWords, word) || lex.Resembles(word, "return", 2)
	}
	return isReturnWord(l.stem) || hasWord(name, OtherNames[ReturnField]) && !hasWord(name, harmlessWords) ||
		!isHarmless(name) && slices.ContainsFunc(lex.Words(name), isReturnWord)
}

func isHarmless(name []byte) bool { return hasWord(name, harmlessWords) || hasWord(name, actorWords) }

func hasWord(name []byte, list []string) bool {
	return slices.ContainsFunc(lex.Words(name), func(word string) bool { return slices.Contains(list, word) })
}

func (s suspectKey) refusal() error {
	return fmt.Errorf(`the operation has no "return", but has %s; name the return time "return", or give "return" as null if the operation is pending`, lex.Quote([]byte(s.name)))
}

// finish refuses a key that probably holds return times, and warns of one that may.
func (x *extraKeys) finish(in *input.Input, h *history.History) error {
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
			return input.AtLine(int(s.line), s.refusal())
		case warningsLeft > 0:
			warningsLeft--
			in.Warn(int(s.line), fmt.Errorf(`the operation has no "return", and is taken as pending; if %s holds its return time, rename it`, lex.Quote([]byte(s.name))))
		}
	}
	return nil
}
