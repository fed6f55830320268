package edn

import (
	"bytes"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/qproof/qproof/history/internal/jsontext"
)

func appendAtom(dst, text []byte) ([]byte, error) {
	switch {
	case string(text) == "nil":
		return append(dst, "null"...), nil
	case string(text) == "true" || string(text) == "false":
		return append(dst, text...), nil
	case isNumber(text):
		return appendNumber(dst, text)
	}
	name := string(text)
	if text[0] != ':' {
		name = "'" + name
	}
	if form := jsontext.AppendString(dst, name); namesAtom(form[len(dst)+1 : len(form)-1]) {
		return form, nil
	}
	return appendTagged(dst, "#text", string(text)), nil // it holds a control character
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNumber(atom []byte) bool {
	return isDigit(atom[0]) || len(atom) > 1 && (atom[0] == '-' || atom[0] == '+') && isDigit(atom[1])
}

func isSymbol(text []byte) bool {
	switch string(text) {
	case "", "nil", "true", "false":
		return false
	}
	return isWord(text) && text[0] != ':' && text[0] != '#' && !isNumber(text)
}

// isWord reports whether text is one atom.
func isWord(text []byte) bool { return atomEnd(text, 0) == len(text) && skipBlank(text, 0) == 0 }

// isTag takes the content of a JSON string.
func isTag(text []byte) bool {
	t, err := lex(text, 0)
	return err == nil && t == token{0, len(text), tagToken}
}

// namesAtom reports whether the content of a JSON string is the form of a
// keyword or a symbol.
func namesAtom(text []byte) bool {
	return len(text) > 0 && (text[0] == ':' && isWord(text) || text[0] == '\'' && isSymbol(text[1:]))
}

// needsMark reports whether the JSON form of a string gets a leading '~'.
func needsMark(content []byte) bool { return namesAtom(bytes.TrimLeft(content, "~")) }

var decimal = regexp.MustCompile(`^(-?)0*(\d+)(?:(\.\d+)|\.)?([eE][-+]?\d+)?M?$`)

func appendNumber(dst, text []byte) ([]byte, error) {
	text = bytes.TrimPrefix(text, []byte("+"))
	whole := bytes.TrimSuffix(text, []byte("N"))
	digits := bytes.TrimPrefix(whole, []byte("-"))
	if len(bytes.TrimLeft(digits, "0123456789")) == 0 && (digits[0] != '0' || len(digits) == 1) {
		return jsontext.Canonical(dst, whole)
	}
	if m := decimal.FindSubmatch(text); m != nil && bytes.ContainsAny(text, ".eEM") {
		number, err := jsontext.Canonical(nil, bytes.Join(m[1:], nil))
		switch {
		case text[len(text)-1] == 'M':
			return fmt.Appendf(dst, `{"#decimal":%s}`, number), err
		case !bytes.ContainsAny(number, ".e"): // in JSON, 1.0 is 1
			return fmt.Appendf(dst, `{"#float":%s}`, number), err
		}
		return append(dst, number...), err
	}
	return appendRareNumber(dst, whole)
}

// appendRareNumber handles ratios, and integers in hexadecimal or octal.
func appendRareNumber(dst, text []byte) ([]byte, error) {
	const longest = 10000 // math/big takes more than linear time
	if len(text) <= longest {
		if n, ok := new(big.Int).SetString(string(text), 0); ok {
			return jsontext.Canonical(dst, n.Append(nil, 10))
		}
		if bytes.IndexByte(text, '/') >= 0 {
			if r, ok := new(big.Rat).SetString(string(text)); ok && r.IsInt() {
				return jsontext.Canonical(dst, r.Num().Append(nil, 10))
			} else if ok {
				return appendTagged(dst, "#ratio", r.String()), nil
			}
		}
	}
	return nil, fmt.Errorf("cannot read the number %.40q", text)
}

func appendTagged(dst []byte, tag, content string) []byte {
	dst = append(jsontext.AppendString(append(dst, '{'), tag), ':')
	return append(jsontext.AppendString(dst, content), '}')
}

// appendString takes the text between the quotes. EDN's escapes are JSON's, but
// its strings may also hold raw control characters.
func appendString(dst, content []byte) ([]byte, error) {
	var buffer [64]byte
	quoted := append(buffer[:0], '"')
	for _, c := range content {
		if c < ' ' {
			quoted = fmt.Appendf(quoted, `\u%04x`, c)
		} else {
			quoted = append(quoted, c)
		}
	}
	start := len(dst)
	dst, err := jsontext.Canonical(dst, append(quoted, '"'))
	if err == nil && needsMark(dst[start+1:len(dst)-1]) {
		dst = slices.Insert(dst, start+1, '~')
	}
	return dst, err
}

var charByName = map[string]string{"newline": "\n", "space": " ", "tab": "\t", "return": "\r", "backspace": "\b", "formfeed": "\f"}

func appendChar(dst, name []byte) ([]byte, error) {
	if c, ok := charByName[string(name)]; ok {
		return appendTagged(dst, "#char", c), nil
	}
	if utf8.RuneCount(name) == 1 {
		return appendTagged(dst, "#char", string(name)), nil
	}
	if len(name) == len("u0000") && name[0] == 'u' {
		return jsontext.Canonical(dst, fmt.Appendf(nil, `{"#char":"\%s"}`, name))
	}
	return nil, fmt.Errorf("cannot read the character %.40q", `\`+string(name))
}
