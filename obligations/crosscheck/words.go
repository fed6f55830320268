package crosscheck

import (
	"errors"
	"fmt"
	"strings"
)

// Split cuts a command line into words by the shell's rules for blanks, quotes
// and backslashes. Nothing is expanded. An unquoted operator, such as | or >, is
// an error, since no shell is there to act on it.
func Split(line string) ([]string, error) {
	var words []string
	var word []byte // nil between words
	var quote byte
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case quote != 0 && c == quote:
			quote = 0
		case c == '\\' && quote == 0 && i+1 == len(line):
			return nil, errors.New("it ends in a backslash")
		case c == '\\' && i+1 < len(line) && escapes(quote, line[i+1]):
			if i++; line[i] != '\n' {
				word = append(word, line[i])
			}
		case quote != 0:
			word = append(word, c)
		case c == '\'' || c == '"':
			quote, word = c, append([]byte{}, word...)
		case strings.IndexByte("|&;<>", c) >= 0:
			return nil, fmt.Errorf(`no shell runs it, so %c has no meaning; quote it, or use sh -c '... "$1"' sh {}`, c)
		case strings.IndexByte(" \t\r\n", c) < 0:
			word = append(word, c)
		case word != nil:
			words, word = append(words, string(word)), nil
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("a %c is never closed", quote)
	}
	if word != nil {
		words = append(words, string(word))
	}
	return words, nil
}

// escapes reports whether a backslash acts on c within the given quote.
func escapes(quote, c byte) bool {
	return quote == 0 || quote == '"' && strings.IndexByte("\"\\$`\n", c) >= 0
}
