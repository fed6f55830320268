package jsontext

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

const (
	hexDigits = "0123456789abcdef"

	// The characters that have a short escape, and the letter of each.
	escaped = "\"\\\b\f\n\r\t"
	letters = `"\bfnrt`
)

// isPlain marks the bytes that stand for themselves in a canonical string.
var isPlain = func() (plain [256]bool) {
	for c := ' '; c <= '~'; c++ {
		plain[c] = c != '"' && c != '\\'
	}
	return plain
}()

// AppendString appends s as a canonical JSON string. A byte that is not valid
// UTF-8 becomes one of the lone surrogates \udc80 to \udcff, which no Go string
// can hold, so different strings stay different.
func AppendString(dst []byte, s string) []byte {
	dst = append(dst, '"')
	for i := 0; i < len(s); {
		r, size := utf8.DecodeRuneInString(s[i:])
		if r == utf8.RuneError && size == 1 {
			r = 0xdc00 + rune(s[i])
		}
		dst, i = appendRune(dst, r), i+size
	}
	return append(dst, '"')
}

// appendQuoted respells the valid string at src[i] and returns its end.
func appendQuoted(dst, src []byte, i int) (_ []byte, end int) {
	dst = append(dst, '"')
	for i++; ; {
		start := i
		for isPlain[src[i]] {
			i++
		}
		if src[i] == '"' {
			return append(dst, src[start:i+1]...), i + 1
		}
		r, next := readRune(src, i)
		dst, i = appendRune(append(dst, src[start:i]...), r), next
	}
}

// readRune decodes one character of a valid string, joining a surrogate pair.
func readRune(src []byte, i int) (r rune, end int) {
	if src[i] != '\\' {
		r, size := utf8.DecodeRune(src[i:])
		return r, i + size
	}
	r, end, _ = readEscape(src, i)
	if utf16.IsSurrogate(r) && src[end] == '\\' {
		low, after, _ := readEscape(src, end)
		if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
			return pair, after
		}
	}
	return r, end
}

// readEscape decodes the escape whose backslash is src[i].
func readEscape(src []byte, i int) (r rune, end int, err error) {
	c := at(src, i+1)
	if c == '/' {
		return '/', i + 2, nil
	}
	if n := strings.IndexByte(letters, c); n >= 0 {
		return rune(escaped[n]), i + 2, nil
	}
	if c != 'u' {
		return 0, 0, Unexpected(src, i+1, `one of "\/bfnrtu after a backslash`)
	}
	for end = i + 2; end < i+6; end++ {
		switch c := at(src, end); {
		case isDigit(c):
			r = r<<4 | rune(c-'0')
		case 'a' <= c|0x20 && c|0x20 <= 'f':
			r = r<<4 | rune((c|0x20)-'a'+10)
		default:
			return 0, 0, Unexpected(src, end, "a hexadecimal digit")
		}
	}
	return r, end, nil
}

func appendRune(dst []byte, r rune) []byte {
	if r < utf8.RuneSelf {
		if isPlain[r] {
			return append(dst, byte(r))
		}
		if n := strings.IndexByte(escaped, byte(r)); n >= 0 {
			return append(dst, '\\', letters[n])
		}
	}
	if isControl(r) || utf16.IsSurrogate(r) {
		return append(dst, '\\', 'u', hexDigits[r>>12], hexDigits[r>>8&15], hexDigits[r>>4&15], hexDigits[r&15])
	}
	return utf8.AppendRune(dst, r)
}

// isControl reports whether r could command a terminal, break a line or
// reorder the text around it.
func isControl(r rune) bool {
	return r < 0x20 || 0x7f <= r && r <= 0x9f || r == 0x200e || r == 0x200f ||
		0x2028 <= r && r <= 0x202e || 0x2066 <= r && r <= 0x2069 || r == 0xfeff
}
