package lex

import (
	"slices"
	"strings"
	"unicode"
)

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
