package lex

import (
	"bytes"
	"errors"
	"unicode"

	"github.com/qproof/qproof/history/internal/jsontext"
)

// ErrOpenObject is the error for a line that holds only the start of an object.
var ErrOpenObject = errors.New("the JSON object does not end; each line must hold a whole one")

// JSONFields calls visit with the text of each key and value of the object that
// text starts with, and returns its end.
func JSONFields(text []byte, visit func(key, value []byte) error) (end int, err error) {
	if At(text, 0) != '{' {
		return 0, jsontext.Unexpected(text, 0, "an object")
	}
	i := jsontext.SkipSpace(text, 1)
	for more := At(text, i) != '}'; more; {
		keyEnd, value, err := jsontext.SkipKey(text, i)
		if err != nil {
			return 0, err
		}
		if end, err = jsontext.Skip(text, value); err != nil {
			return 0, err
		}
		if err := visit(text[i:keyEnd], text[value:end]); err != nil {
			return 0, err
		}
		i = jsontext.SkipSpace(text, end)
		if more = At(text, i) == ','; more {
			i = jsontext.SkipSpace(text, i+1)
		}
	}
	if At(text, i) != '}' {
		return 0, jsontext.Unexpected(text, i, "',' or '}'")
	}
	return i + 1, nil
}

// UnquoteName returns the content of a JSON string, with the escapes of
// letters resolved. It trims spaces.
func UnquoteName(text []byte) (_ []byte, err error) {
	if bytes.IndexByte(text, '\\') >= 0 {
		if text, err = jsontext.Canonical(nil, text); err != nil {
			return nil, err
		}
	}
	return bytes.TrimSpace(text[1 : len(text)-1]), nil
}

// ContinuesNumber reports whether c, after digits, starts a fraction or an exponent.
func ContinuesNumber(c byte) bool { return c == '.' || c == 'e' || c == 'E' }

// StartsJSON reports whether text starts a string, array or object, or is a boolean.
func StartsJSON(text []byte) bool {
	return text[0] == '"' || text[0] == '[' || text[0] == '{' || string(text) == "true" || string(text) == "false"
}

// MayBeJSON spares most words the cost of a syntax error.
func MayBeJSON(text []byte) bool {
	return !unicode.IsLetter(rune(text[0])) || string(text) == "true" || string(text) == "false"
}

// CutPair splits canonical JSON, if it is an array of two.
func CutPair(text []byte) (first, second []byte, ok bool) {
	if text[0] != '[' {
		return nil, nil, false
	}
	comma, err := jsontext.Skip(text, 1)
	if err != nil || text[comma] != ',' {
		return nil, nil, false
	}
	end, err := jsontext.Skip(text, comma+1)
	if err != nil || text[end] != ']' {
		return nil, nil, false
	}
	return text[1:comma], text[comma+1 : end], true
}

// JSONElements calls visit with the text of each element of the valid array that
// text starts with.
func JSONElements(text []byte, visit func(element []byte) error) error {
	for i := jsontext.SkipSpace(text, 1); At(text, i) != ']'; {
		end, err := jsontext.Skip(text, i)
		if err == nil {
			err = visit(text[i:end])
		}
		if err != nil {
			return err
		}
		if i = jsontext.SkipSpace(text, end); At(text, i) == ',' {
			i = jsontext.SkipSpace(text, i+1)
		}
	}
	return nil
}
