package lex

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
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

// A FoldBuffer has room for any keyword.
type FoldBuffer [16]byte

// Fold returns word with its ASCII letters in lower case, or nil if it is too
// long to be a keyword.
func (b *FoldBuffer) Fold(word []byte) []byte {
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

// IsKeyword reports whether word is one of the lower-case keywords, in any letter case.
func IsKeyword(word []byte, keywords ...string) bool {
	var buffer FoldBuffer
	return slices.Contains(keywords, string(buffer.Fold(word)))
}

// StartsKeyword reports whether text is the start, but not all, of a keyword.
func StartsKeyword(text []byte, keywords ...string) bool {
	return slices.ContainsFunc(keywords, func(k string) bool { return len(text) < len(k) && IsKeyword(text, k[:len(text)]) })
}

// Words splits a name at punctuation and at the humps of camelCase, and puts it in
// lower case.
func Words(name []byte) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range string(name) {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			r = ' '
		} else if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.Fields(spaced.String())
}

// Resembles reports whether a slip or two of the fingers would make word of name.
// A slip adds, drops or changes a letter, or swaps two.
func Resembles(word, name string, slips int) bool {
	for len(word) > 0 && len(name) > 0 && word[0] == name[0] {
		word, name = word[1:], name[1:]
	}
	if len(word) == 0 || len(name) == 0 {
		return len(word)+len(name) <= slips
	}
	if slips--; slips < 0 {
		return false
	}
	swapped := len(word) > 1 && len(name) > 1 && word[0] == name[1] && word[1] == name[0]
	return swapped && Resembles(word[2:], name[2:], slips) ||
		Resembles(word[1:], name[1:], slips) || Resembles(word[1:], name, slips) || Resembles(word, name[1:], slips)
}
