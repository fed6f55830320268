package format

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/qproof/qproof/history"
)

var errEnqueueNull = errors.New("an enqueue of null, which stands for an empty queue")

// A token is a value that is parsed but has no number yet: lines are parsed in
// parallel, and a table of values takes one at a time. The zero token is null.
type token struct {
	text []byte
	n    int64
	kind tokenKind
}

type tokenKind uint8

const (
	nullToken tokenKind = iota
	intToken            // n is the value
	jsonToken           // text is JSON
	wordToken           // text is the content of a string
)

func (t *token) intern(table *history.Values, b *budget) (history.Value, error) {
	switch t.kind {
	case intToken:
		return table.Int(t.n), nil
	case jsonToken:
		return internJSON(table, t.text, b)
	case wordToken:
		before := table.Size()
		v := table.String(string(t.text))
		return v, b.spend(table.Size() - before)
	}
	return history.Null, nil
}

func internJSON(table *history.Values, text []byte, b *budget) (history.Value, error) {
	before := table.Size()
	v, err := table.JSON(text)
	if err != nil {
		return v, err
	}
	return v, b.spend(table.Size() - before)
}

// scanInt reads an integer at text[i] if it has the one plain spelling and fits
// an int64. If not, end is i. A fraction or an exponent may follow.
func scanInt(text []byte, i int) (n int64, end int) {
	first := i
	if i < len(text) && text[i] == '-' {
		first++
	}
	for end = first; end < len(text) && text[end]-'0' < 10; end++ {
		n = 10*n + int64(text[end]-'0')
	}
	// Nineteen digits cannot overflow by more than the sign bit.
	if digits := end - first; digits == 0 || digits > 19 || n < 0 || digits > 1 && text[first] == '0' {
		return 0, i
	}
	if first > i {
		n = -n
	}
	return n, end
}

// appendValue appends v as JSON.
func appendValue(dst []byte, table *history.Values, v history.Value) []byte {
	if n, ok := table.AsInt(v); ok {
		return strconv.AppendInt(dst, n, 10)
	}
	return append(dst, table.Text(v)...)
}

// kindOf knows the names of a queue's methods. It leaves out push and pop: a
// stack's history must be refused, not judged as a queue's.
func kindOf(name []byte) (_ history.Kind, ok bool) {
	var buffer foldBuffer
	switch string(buffer.fold(name)) {
	case "enq", "enqueue", "add", "put", "offer":
		return history.Enq, true
	case "deq", "dequeue", "remove", "get", "poll", "take":
		return history.Deq, true
	}
	return 0, false
}

func parseKind(name []byte) (history.Kind, error) {
	if kind, ok := kindOf(name); ok {
		return kind, nil
	}
	return 0, fmt.Errorf("unsupported operation %s; a queue has enq (or enqueue, add, put, offer) and deq (or dequeue, remove, get, poll, take)", quote(name))
}

// startsKeyword reports whether text is the start, but not all, of a keyword.
func startsKeyword(text []byte, keywords ...string) bool {
	for _, keyword := range keywords {
		if len(text) < len(keyword) && isKeyword(text, keyword[:len(text)]) {
			return true
		}
	}
	return false
}

// A foldBuffer has room for any keyword.
type foldBuffer [16]byte

// fold returns word with its ASCII letters in lower case, or nil if it is too
// long to be a keyword.
func (b *foldBuffer) fold(word []byte) []byte {
	if len(word) > len(b) {
		return nil
	}
	for i, c := range word {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		b[i] = c
	}
	return b[:len(word)]
}

// isKeyword reports whether word is the lower-case keyword in any letter case.
func isKeyword(word []byte, keyword string) bool {
	var buffer foldBuffer
	return string(buffer.fold(word)) == keyword
}
