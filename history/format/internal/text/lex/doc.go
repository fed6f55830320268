// Package lex has the small scanners that all formats use on a line of text:
// integers, words, keywords and the members of a JSON object. It also quotes a
// piece of the input for a message.
//
// A keyword is a word of at most 16 bytes that is compared without regard to the
// case of ASCII letters. The scanners take bytes and return parts of them, so a
// reader allocates nothing for an ordinary line. Start with lex.go.
package lex
