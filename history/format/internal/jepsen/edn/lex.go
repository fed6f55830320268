package edn

import (
	"bytes"
	"errors"
	"fmt"
)

// ErrCut is the error for text that ends in the middle of a value.
var ErrCut = errors.New("the EDN text is cut off")

type kind uint8

const (
	atomToken    kind = iota // a number, keyword, symbol, nil, true or false
	stringToken              // "a"
	charToken                // \a
	opaqueToken              // #"regex", ##NaN, #'var, #<Object>: equal if spelled alike
	listToken                // ( or [
	setToken                 // #{
	mapToken                 // { or #:namespace{
	closeToken               // ), ] or }
	tagToken                 // #tag
	metaToken                // ^
	discardToken             // #_
)

type token struct {
	start, end int
	kind       kind
}

var (
	isBlank  = byteSet(" ,\t\n\r\f\v")
	endsAtom = byteSet(" ,\t\n\r\f\v()[]{}\";\\^")
)

func byteSet(members string) (set [256]bool) {
	for _, c := range []byte(members) {
		set[c] = true
	}
	return set
}

// skipBlank steps over white space, commas, comments and byte-order marks. A #
// that stands alone is no EDN, and starts a comment as ; does.
func skipBlank(src []byte, i int) int {
	const mark = "\ufeff"
	for i < len(src) {
		switch c := src[i]; {
		case isBlank[c]:
			i++
		case c == ';', c == '#' && i > 0 && i+1 < len(src) && isBlank[src[i-1]] && isBlank[src[i+1]]:
			n := bytes.IndexByte(src[i:], '\n')
			if n < 0 {
				return len(src)
			}
			i += n
		case c == mark[0] && bytes.HasPrefix(src[i:], []byte(mark)):
			i += len(mark)
		default:
			return i
		}
	}
	return i
}

func atomEnd(src []byte, i int) int {
	for i < len(src) && !endsAtom[src[i]] {
		i++
	}
	return i
}

// lex returns the first token from src[i] on.
func lex(src []byte, i int) (token, error) {
	if i = skipBlank(src, i); i == len(src) {
		return token{}, ErrCut
	}
	switch src[i] {
	case '(', '[':
		return token{i, i + 1, listToken}, nil
	case '{':
		return token{i, i + 1, mapToken}, nil
	case ')', ']', '}':
		return token{i, i + 1, closeToken}, nil
	case '^':
		return token{i, i + 1, metaToken}, nil
	case '"':
		end, err := stringEnd(src, i+1)
		return token{i, end, stringToken}, err
	case '\\', '#':
		return lexEscape(src, i)
	}
	return token{i, atomEnd(src, i), atomToken}, nil
}

// lexEscape reads a token whose second byte may be a delimiter.
func lexEscape(src []byte, i int) (token, error) {
	if i+1 == len(src) {
		return token{}, ErrCut
	}
	if src[i] == '\\' {
		return token{i, atomEnd(src, i+2), charToken}, nil
	}
	if src[i+1] == '_' {
		return token{i, i + 2, discardToken}, nil
	}
	switch end := atomEnd(src, i+1); src[i+1] {
	case '{':
		return token{i, i + 2, setToken}, nil
	case '"':
		end, err := stringEnd(src, i+2)
		return token{i, end, opaqueToken}, err
	case '#', '\'':
		return token{i, end, opaqueToken}, nil
	case '<':
		end, err := angleEnd(src, i+2)
		return token{i, end, opaqueToken}, err
	case ':':
		if end = skipBlank(src, end); end == len(src) {
			return token{}, ErrCut
		} else if src[end] == '{' {
			return token{i, end + 1, mapToken}, nil
		}
	default:
		if end > i+1 {
			return token{i, end, tagToken}, nil
		}
	}
	return token{}, unexpected(src, i, "a value")
}

func stringEnd(src []byte, i int) (int, error) {
	for ; i < len(src); i++ {
		switch src[i] {
		case '"':
			return i + 1, nil
		case '\\':
			i++
		}
	}
	return 0, ErrCut
}

// angleEnd finds the end of #<...>, which is how Clojure before 1.7 prints objects.
func angleEnd(src []byte, i int) (int, error) {
	for depth := 1; i < len(src); i++ {
		switch src[i] {
		case '<':
			depth++
		case '>':
			if depth--; depth == 0 {
				return i + 1, nil
			}
		}
	}
	return 0, ErrCut
}

func unexpected(src []byte, i int, want string) error {
	found, _, _ := bytes.Cut(src[i:min(i+20, len(src))], []byte("\n"))
	if bytes.ContainsFunc(found, func(r rune) bool { return r < '\t' || '\r' < r && r < ' ' }) {
		return fmt.Errorf("expected %s, found binary data", want)
	}
	return fmt.Errorf("expected %s, found %q", want, found)
}
