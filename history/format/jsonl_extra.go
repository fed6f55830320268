package format

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
)

// namingOfObjects goes by the keys of the objects in head.
func namingOfObjects(head []byte) (naming, error) {
	var names [][]byte
	seen := map[string]bool{}
	for text := afterComments(head); len(text) > 0; text = afterComments(text) {
		if text[0] == '[' || text[0] == ',' {
			text = text[1:]
			continue
		}
		end, err := jsonFields(text, func(key, value []byte) error {
			name, _ := unquoteName(key)
			k := ownKey(name)
			if seen[string(name)] {
				return nil
			} else if k == 0 && parseLabel(name).meaning()&(callKey|returnKey) != 0 && !looksLikeTime(value) {
				return nil
			}
			names, seen[string(name)] = append(names, name), true
			return nil
		})
		if err != nil {
			break
		}
		text = text[end:]
	}
	return newNaming(names)
}

// afterComments returns text from its first byte that is neither white space nor
// part of a comment.
func afterComments(text []byte) []byte {
	for {
		if text = bytes.TrimLeft(text, " \t\r\n\ufeff"); at(text, 0) != '#' {
			return text
		}
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
}

// looksLikeTime reports whether a JSON value is a time, or a poor try at one.
func looksLikeTime(value []byte) bool {
	_, err := new(moment).scan(value, 0, "", 0)
	return err == nil || at(value, 0) == '"' && at(value, 1)-'0' < 10
}

// An extraKeys watches the keys that the native format does not know. One of them
// may hold the return time of an operation that would else be taken for pending,
// and pending operations let any queue pass. A key that also stands beside a
// "return" is no other name for it.
type extraKeys struct {
	naming   *naming
	shapes   map[uint64]bool // the sets of extra keys seen beside a return
	last     uint64          // the latest of those
	beside   map[string]bool
	suspects []suspectKey
	place    map[string]int // in suspects
}

// A suspectKey holds a time in objects that have no return.
type suspectKey struct {
	name     string
	line     int32
	named    bool // its name suggests a return
	answered bool // one of the objects is a dequeue that names its result
	early    bool // in one of them, it holds no time from the call on
}

// mostExtraKeys bounds the memory for a file whose keys are data.
const mostExtraKeys = 4096

func newExtraKeys(n *naming) *extraKeys {
	return &extraKeys{naming: n, shapes: map[uint64]bool{}, beside: map[string]bool{}, place: map[string]int{}}
}

// note looks at an object that has extra keys.
func (x *extraKeys) note(r *record, line int32) error {
	if r.keys&returnKey != 0 {
		if r.extras == x.last || x.shapes[r.extras] || len(x.shapes) == mostExtraKeys {
			return nil
		}
		x.last, x.shapes[r.extras] = r.extras, true
	}
	_, err := jsonFields(r.object, func(key, value []byte) error {
		switch name, _ := unquoteName(key); {
		case len(name) > maxLabel || x.naming.key(name) != 0:
		case r.keys&returnKey == 0:
			return x.suspect(r, name, value, line)
		case len(x.beside) < mostExtraKeys:
			x.beside[string(name)] = true
		}
		return nil
	})
	return err
}

func (x *extraKeys) suspect(r *record, name, value []byte, line int32) error {
	if !looksLikeTime(value) {
		return nil
	}
	n, known := x.place[string(name)]
	if !known {
		s := suspectKey{name: string(name), line: line, named: suggestsReturn(name)}
		if len(x.suspects) == mostExtraKeys {
			if s.named {
				return s.refusal()
			}
			return nil
		}
		n, x.place[s.name], x.suspects = len(x.suspects), len(x.suspects), append(x.suspects, s)
	}
	var m moment
	_, err := m.scan(value, 0, "", 0)
	s := &x.suspects[n]
	s.early = s.early || err != nil || m.sort != r.call.sort || m.compare(r.call) < 0
	s.answered = s.answered || r.kind == history.Deq && r.value.kind != nullToken
	return nil
}

var (
	returnWords = strings.Fields("rtn retn rtrn res reply replied ack acked exit after to until t1 t2 duration dur latency elapsed took")

	// harmlessWords name what a pending operation may well have.
	harmlessWords = strings.Fields("timeout timed deadline crash crashed killed failed gave abandoned cancelled canceled error errno code status " +
		"retry retries attempt attempts tries id index idx seq sequence line size bytes count thread tid pid node client port worker")
)

func suggestsReturn(name []byte) bool {
	l := parseLabel(name)
	isReturnWord := func(word string) bool {
		return slices.Contains(otherNames[returnKey], word) || slices.Contains(returnWords, word) || resembles(word, "return", 2)
	}
	return isReturnWord(l.stem) || !isHarmless(name) && slices.ContainsFunc(words(name), isReturnWord)
}

func isHarmless(name []byte) bool {
	return slices.ContainsFunc(words(name), func(word string) bool { return slices.Contains(harmlessWords, word) })
}

func (s suspectKey) refusal() error {
	return fmt.Errorf(`the operation has no "return", but has %s; name the return time "return", or write "return":null if the operation is pending`, quote([]byte(s.name)))
}

// finish refuses a key that probably holds return times, and warns of one that may.
func (x *extraKeys) finish(in *input, h *history.History) error {
	if len(x.suspects) == 0 {
		return nil
	}
	noneReturns := len(h.Ops) > 1 && !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return !op.Pending })
	for _, s := range x.suspects {
		switch extra := x.beside[s.name]; {
		case extra && (!s.named || s.early), !s.named && (s.early || isHarmless([]byte(s.name))):
		case !extra && (s.named || s.answered || noneReturns):
			return atLine(int(s.line), s.refusal())
		default:
			in.warn(int(s.line), fmt.Errorf(`the operation has no "return", and is taken as pending; if %s holds its return time, rename it`, quote([]byte(s.name))))
		}
	}
	return nil
}
