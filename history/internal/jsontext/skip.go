package jsontext

import (
	"errors"
	"fmt"
	"unicode/utf8"
)

const maxDepth = 1000

// ErrCut is the error for text that ends in the middle of a value.
var ErrCut = errors.New("the JSON text is cut off")

// ErrUTF8 is the error for text in another encoding.
var ErrUTF8 = errors.New("the text is not valid UTF-8; save the file as UTF-8")

// Unexpected returns the error for finding src[i] in place of want.
func Unexpected(src []byte, i int, want string) error {
	if !utf8.FullRune(src[i:]) {
		return ErrCut
	}
	r, size := utf8.DecodeRune(src[i:])
	if r == utf8.RuneError && size == 1 {
		return ErrUTF8
	}
	return fmt.Errorf("invalid JSON: found %q, expected %s", r, want)
}

// SkipSpace returns the first position from i on that is not white space.
func SkipSpace(src []byte, i int) int {
	for i < len(src) && src[i] <= ' ' && (src[i] == ' ' || src[i] == '\t' || src[i] == '\r' || src[i] == '\n') {
		i++
	}
	return i
}

// Skip checks the syntax of the value that starts at src[i] and returns its end.
func Skip(src []byte, i int) (end int, err error) { return skipValue(src, i, 0) }

// SkipKey checks the key and colon that start at src[i]. It returns the end of
// the key and the start of its value.
func SkipKey(src []byte, i int) (end, value int, err error) {
	if at(src, i) != '"' {
		return 0, 0, Unexpected(src, i, "a key in double quotes")
	}
	if end, err = skipString(src, i); err != nil {
		return 0, 0, err
	}
	if i = SkipSpace(src, end); at(src, i) != ':' {
		return 0, 0, Unexpected(src, i, "':'")
	}
	return end, SkipSpace(src, i+1), nil
}

// at returns src[i], or past the end a byte that JSON allows nowhere.
func at(src []byte, i int) byte {
	if i < len(src) {
		return src[i]
	}
	return 0
}

func skipValue(src []byte, i, depth int) (int, error) {
	switch c := at(src, i); {
	case c == '"':
		return skipString(src, i)
	case c == '-' || isDigit(c):
		return skipNumber(src, i)
	case c == 'n':
		return skipWord(src, i, "null")
	case c == 't':
		return skipWord(src, i, "true")
	case c == 'f':
		return skipWord(src, i, "false")
	case c == '[':
		return skipItems(src, i, depth+1, ']')
	case c == '{':
		return skipItems(src, i, depth+1, '}')
	}
	return 0, Unexpected(src, i, "a value")
}

// skipItems skips an array or an object.
func skipItems(src []byte, i, depth int, closer byte) (_ int, err error) {
	if depth > maxDepth {
		return 0, fmt.Errorf("a value is nested more than %d deep", maxDepth)
	}
	if i = SkipSpace(src, i+1); at(src, i) == closer {
		return i + 1, nil
	}
	for {
		if closer == '}' {
			if _, i, err = SkipKey(src, i); err != nil {
				return 0, err
			}
		}
		if i, err = skipValue(src, i, depth); err != nil {
			return 0, err
		}
		switch i = SkipSpace(src, i); at(src, i) {
		case closer:
			return i + 1, nil
		case ',':
			i = SkipSpace(src, i+1)
		default:
			return 0, Unexpected(src, i, fmt.Sprintf("',' or %q", closer))
		}
	}
}

func skipWord(src []byte, i int, word string) (int, error) {
	for n := range len(word) {
		if at(src, i+n) != word[n] {
			return 0, Unexpected(src, i+n, "the rest of "+word)
		}
	}
	return i + len(word), nil
}

func skipNumber(src []byte, i int) (_ int, err error) {
	if src[i] == '-' {
		i++
	}
	if at(src, i) == '0' {
		i++
	} else if i, err = skipDigits(src, i); err != nil {
		return 0, err
	}
	if at(src, i) == '.' {
		if i, err = skipDigits(src, i+1); err != nil {
			return 0, err
		}
	}
	if c := at(src, i); c != 'e' && c != 'E' {
		return i, nil
	}
	if c := at(src, i+1); c == '+' || c == '-' {
		i++
	}
	return skipDigits(src, i+1)
}

func skipDigits(src []byte, i int) (int, error) {
	if !isDigit(at(src, i)) {
		return 0, Unexpected(src, i, "a digit")
	}
	for isDigit(at(src, i)) {
		i++
	}
	return i, nil
}

func isDigit(c byte) bool { return c-'0' < 10 }

func skipString(src []byte, i int) (_ int, err error) {
	for i++; ; {
		switch c := at(src, i); {
		case isPlain[c] || c == 0x7f:
			i++
		case c == '"':
			return i + 1, nil
		case c == '\\':
			if _, i, err = readEscape(src, i); err != nil {
				return 0, err
			}
		default:
			_, size := utf8.DecodeRune(src[i:])
			if size < 2 {
				return 0, Unexpected(src, i, "an escape in place of a control character")
			}
			i += size
		}
	}
}
