package edn

import (
	"bytes"
	"errors"
	"fmt"
)

const maxDepth = 1000

var (
	errDeep   = fmt.Errorf("the value is nested more than %d deep", maxDepth)
	errOddMap = errors.New("a map has a key with no value")
)

// next returns the first token from src[i] on that is not part of a discarded
// value or of metadata.
func next(src []byte, i, depth int) (token, error) {
	if depth > maxDepth {
		return token{}, errDeep
	}
	for {
		t, err := lex(src, i)
		if err != nil || t.kind != discardToken && t.kind != metaToken {
			return t, err
		}
		if i, err = skip(src, t.end, depth+1); err != nil {
			return token{}, err
		}
	}
}

// Start returns where the next value or closing bracket starts. If src has no
// more of either, it returns len(src). Here, between records, the rest of a line
// from # on is a comment, unless the # belongs to a record.
func Start(src []byte) (int, error) {
	for i := 0; ; {
		if i = skipBlank(src, i); i == len(src) || src[i] != '#' && src[i] != '^' {
			return i, nil
		}
		if src[i] == '#' {
			if end, ok := commentEnd(src, i); ok {
				i = end
				continue
			}
		}
		t, err := lex(src, i)
		if err != nil || t.kind != discardToken && t.kind != metaToken {
			return i, err
		}
		if i, err = skip(src, t.end, 1); err != nil {
			return t.start, err
		}
	}
}

// commentEnd returns the end of the line, if the # at src[i] starts a comment.
func commentEnd(src []byte, i int) (end int, ok bool) {
	tag := src[i+1 : atomEnd(src, i+1)]
	rest := bytes.TrimLeft(src[i+1+len(tag):], " \t\r")
	switch {
	case hasAnyFirst(tag, "#"), hasAnyFirst(src[i+1:], " \t\r"):
	case hasAnyFirst(tag, "_:"), len(rest) == 0: // the end of src may have cut a record off
		return 0, false
	case len(tag) > 0 && (rest[0] == '{' || rest[0] == '\n' && bytes.ContainsAny(tag, "./")):
		return 0, false
	}
	if n := bytes.IndexByte(src[i:], '\n'); n >= 0 {
		return i + n, true
	}
	return len(src), true
}

func hasAnyFirst(text []byte, chars string) bool {
	return len(text) > 0 && bytes.ContainsAny(text[:1], chars)
}

// Skip checks the structure of the first value in src and returns its end. Any
// word counts as an atom: Clojure prints symbols and keywords that it cannot read.
func Skip(src []byte) (end int, err error) { return skip(src, 0, 0) }

func skip(src []byte, i, depth int) (end int, err error) {
	t, err := next(src, i, depth)
	if err != nil {
		return 0, err
	}
	return finish(src, t, depth)
}

// finish returns the end of the value that starts with t.
func finish(src []byte, t token, depth int) (end int, err error) {
	switch t.kind {
	case closeToken:
		return 0, unexpected(src, t.start, "a value")
	case tagToken:
		return skip(src, t.end, depth+1)
	case listToken, setToken, mapToken:
		return elements(src, t, depth, func(t token) (int, error) { return finish(src, t, depth+1) })
	}
	return t.end, nil
}

// elements calls visit with the first token of each element of the collection
// that starts with open. visit returns the end of the element.
func elements(src []byte, open token, depth int, visit func(token) (int, error)) (end int, err error) {
	if depth >= maxDepth {
		return 0, errDeep
	}
	for i, n := open.end, 0; ; n++ {
		t, err := next(src, i, depth+1)
		switch {
		case err != nil:
			return 0, err
		case t.kind != closeToken:
			if i, err = visit(t); err != nil {
				return 0, err
			}
		case src[t.start] != Closer(src[open.end-1]):
			return 0, unexpected(src, t.start, fmt.Sprintf("%q", Closer(src[open.end-1])))
		case open.kind == mapToken && n%2 == 1:
			return 0, errOddMap
		default:
			return t.end, nil
		}
	}
}

// Closer returns the bracket that matches an opening one.
func Closer(open byte) byte {
	switch open {
	case '(':
		return ')'
	case '[':
		return ']'
	}
	return '}'
}

// Fields calls visit with the text of each key and value of the map or tagged
// record that src starts with, and returns its end.
func Fields(src []byte, visit func(key, value []byte) error) (end int, err error) {
	open, err := next(src, 0, 0)
	if err == nil && open.kind == tagToken {
		open, err = next(src, open.end, 0)
	}
	if err != nil {
		return 0, err
	}
	if open.kind != mapToken {
		return 0, unexpected(src, open.start, "a map")
	}
	var key []byte
	return elements(src, open, 0, func(t token) (int, error) {
		end, err := finish(src, t, 1)
		switch {
		case err != nil:
		case key == nil:
			key = src[t.start:end]
		default:
			key, err = nil, visit(key, src[t.start:end])
		}
		return end, err
	})
}
