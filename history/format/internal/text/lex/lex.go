package lex

import (
	"bytes"
	"fmt"
	"unicode"
	"unicode/utf8"
)

// At returns text[i], or 0 past the end.
func At(text []byte, i int) byte {
	if i < len(text) {
		return text[i]
	}
	return 0
}

// HasPrefix compiles to a few word comparisons when prefix is a constant.
func HasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}

// Trim removes the white space round a line, and a byte-order mark. Files that
// were joined can have one on any line.
func Trim(line []byte) []byte {
	if n := len(line) - 1; n > 0 && line[n] == '\n' && isVisible(line[0]) && isVisible(line[n-1]) {
		return line[:n] // as nearly every line is
	}
	return bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
}

func isVisible(c byte) bool { return '!' <= c && c <= '~' }

// FirstLine returns the first line of head that is neither blank nor a
// comment, and its number.
func FirstLine(head []byte) (line []byte, number int) {
	for line := range bytes.Lines(head) {
		number++
		if line = Trim(line); len(line) > 0 && line[0] != '#' {
			return line, number
		}
	}
	return nil, 0
}

// WholeRunes removes from the end of text a character that is cut off.
func WholeRunes(text []byte) []byte {
	for i := len(text) - 1; i > 0 && i > len(text)-utf8.UTFMax; i-- {
		if utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return text[:i]
		}
	}
	return text
}

// CutWord returns the first word of text, between spaces or tabs, and all that follows it.
func CutWord(text []byte) (word, rest []byte) {
	text = bytes.TrimLeft(text, " \t")
	for i, c := range text {
		if c == ' ' || c == '\t' {
			return text[:i], text[i:]
		}
	}
	return text, nil
}

// IsLetter knows only ASCII.
func IsLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

// ScanInt reads an integer at text[i] if it has the one plain spelling and fits
// an int64. If not, end is i. A fraction or an exponent may follow.
func ScanInt(text []byte, i int) (n int64, end int) {
	first := i
	if At(text, i) == '-' {
		first++
	}
	// Unsigned comparisons spare a check of the bounds, and one of the digit.
	for end = first; uint(end) < uint(len(text)) && uint(text[end])-'0' < 10; end++ {
		n = 10*n + int64(uint(text[end])-'0')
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

// CutDigits splits text after the digits that it starts with, if any.
func CutDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && text[n]-'0' < 10 {
		n++
	}
	return text[:n], text[n:]
}

// CutSign takes a leading + or - off text.
func CutSign(text []byte) (negative bool, rest []byte) {
	if c := At(text, 0); c == '-' || c == '+' {
		return c == '-', text[1:]
	}
	return false, text
}

const maxQuoted = 60

// Quote makes a piece of the input short, and safe to print on a terminal.
func Quote(text []byte) string {
	if IsBinary(text[:min(len(text), maxQuoted)]) {
		return "binary data"
	}
	if len(text) > maxQuoted {
		return fmt.Sprintf("%q...", text[:maxQuoted])
	}
	return fmt.Sprintf("%q", text)
}

// Unquoted is Quote for a piece that reads well as it is, such as a time.
func Unquoted(text []byte) string {
	if !utf8.Valid(text) || len(text) > maxQuoted || bytes.ContainsFunc(text, unicode.IsControl) {
		return Quote(text)
	}
	return string(text)
}

// IsBinary reports whether a quarter of data is not text. It asks for control
// characters too, since text in a legacy encoding is not UTF-8 either.
func IsBinary(data []byte) bool {
	controls, invalid := 0, 0
	for _, r := range bytes.Runes(data) {
		switch {
		case r == utf8.RuneError:
			invalid++
		case r < ' ' && r != '\x1b' && (r < '\t' || r > '\r'):
			controls++
		}
	}
	return controls > 1 && 4*(controls+invalid) > len(data)
}
