package format

import (
	"bytes"
	"errors"
	"fmt"
	"hash/maphash"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/jsontext"
)

var keySeed = maphash.MakeSeed()

// scan reads the JSON object that is all of line. It is written by hand because
// encoding/json would take most of a check's time; see BenchmarkParseRecord.
func (r *object) scan(line []byte, n *naming) (err error) {
	if at(line, 0) != '{' {
		return fmt.Errorf("expected a JSON object, found %s", quote(line))
	}
	i := jsontext.SkipSpace(line, 1)
	for more := at(line, i) != '}'; more; {
		if i, err = r.scanMember(line, i, n); err != nil {
			return err
		}
		i = jsontext.SkipSpace(line, i)
		if more = at(line, i) == ','; more {
			i = jsontext.SkipSpace(line, i+1)
		}
	}
	if at(line, i) != '}' {
		return jsontext.Unexpected(line, i, "',' or '}'")
	}
	if i+1 < len(line) {
		return fmt.Errorf("found %s after the object; each line must hold one operation", quote(line[i+1:]))
	}
	return nil
}

func (r *object) scanMember(line []byte, start int, n *naming) (end int, err error) {
	k, i := usualKey(line[start:])
	if k != 0 {
		i = jsontext.SkipSpace(line, start+i)
	} else if k, i, err = scanKey(line, start, n); err != nil {
		return 0, err
	} else if k == 0 {
		r.text, r.shape = line, r.shape+maphash.Bytes(keySeed, line[start:i])
	}
	if r.keys&k != 0 {
		return 0, fmt.Errorf("the key %s appears twice", bytes.TrimRight(line[start:i], ": \t\r"))
	}
	r.keys |= k
	switch k {
	case processKey:
		return r.process.scan(line, i)
	case queueKey:
		return r.queue.scan(line, i)
	case opKey:
		return r.scanKind(line, i)
	case valueKey:
		return r.value.scan(line, i)
	case callKey:
		return r.call.scan(line, i, "call", n.scales.call)
	case returnKey:
		if r.returned = !hasPrefix(line[i:], "null"); r.returned {
			return r.ret.scan(line, i, "return", n.scales.ret)
		}
	}
	return jsontext.Skip(line, i)
}

// usualKey is the fast path of scanKey.
func usualKey(text []byte) (k key, size int) {
	switch {
	case hasPrefix(text, `"op":`):
		return opKey, len(`"op":`)
	case hasPrefix(text, `"call":`):
		return callKey, len(`"call":`)
	case hasPrefix(text, `"value":`):
		return valueKey, len(`"value":`)
	case hasPrefix(text, `"return":`):
		return returnKey, len(`"return":`)
	case hasPrefix(text, `"process":`):
		return processKey, len(`"process":`)
	}
	return 0, 0
}

// scanKey reads a key and its colon, and returns the start of the value.
func scanKey(line []byte, i int, n *naming) (k key, value int, err error) {
	end, value, err := jsontext.SkipKey(line, i)
	if err != nil {
		return 0, 0, err
	}
	name, err := unquoteName(line[i:end])
	return n.key(name), value, err
}

// unquoteName returns the content of a JSON string, with the escapes of
// letters resolved. It trims spaces.
func unquoteName(text []byte) (_ []byte, err error) {
	if bytes.IndexByte(text, '\\') >= 0 {
		if text, err = jsontext.Canonical(nil, text); err != nil {
			return nil, err
		}
	}
	return bytes.TrimSpace(text[1 : len(text)-1]), nil
}

func (r *object) scanKind(line []byte, i int) (end int, err error) {
	switch {
	case hasPrefix(line[i:], `"enq"`):
		r.kind = history.Enq
		return i + len(`"enq"`), nil
	case hasPrefix(line[i:], `"deq"`):
		r.kind = history.Deq
		return i + len(`"deq"`), nil
	}
	if end, err = jsontext.Skip(line, i); err != nil {
		return 0, err
	}
	if line[i] != '"' {
		return 0, errors.New(`"op" must be a string, such as "enq" or "deq"`)
	}
	name, err := unquoteName(line[i:end])
	if err != nil {
		return 0, err
	}
	r.kind, err = parseKind(name)
	return end, err
}

// scan reads the JSON value at line[i] into a zero token.
func (t *token) scan(line []byte, i int) (end int, err error) {
	if t.n, end = scanInt(line, i); end > i && !continuesNumber(at(line, end)) {
		t.kind = intToken
		return end, nil
	}
	if end, err = jsontext.Skip(line, i); err == nil && line[i] != 'n' {
		t.kind, t.text = jsonToken, line[i:end]
	}
	return end, err
}

// scan reads a time at line[i]: a number in any spelling, or a string that
// holds a number or a date.
func (m *moment) scan(line []byte, i int, name string, scale int) (end int, err error) {
	if m.whole, end = scanInt(line, i); end > i && scale == 0 && !continuesNumber(at(line, end)) {
		return end, nil
	}
	if end, err = jsontext.Skip(line, i); err != nil {
		return 0, err
	}
	text := line[i:end]
	if text[0] == '"' {
		if text, err = unquoteName(text); err != nil {
			return 0, err
		}
		if bytes.IndexByte(text, ',') >= 0 && bytes.IndexByte(text, ':') < 0 {
			return 0, errComma(text)
		}
	}
	return end, m.parse(text, name, scale)
}

// memberText returns the value of k in an object that has been scanned.
func memberText(line []byte, k key, n *naming) []byte {
	for i := 0; ; {
		found, start, _ := scanKey(line, jsontext.SkipSpace(line, i+1), n)
		end, _ := jsontext.Skip(line, start)
		if found == k {
			return bytes.Join(bytes.Fields(line[start:end]), []byte(" "))
		}
		i = jsontext.SkipSpace(line, end)
	}
}

func continuesNumber(c byte) bool { return c == '.' || c == 'e' || c == 'E' }

// at returns text[i], or 0 past the end.
func at(text []byte, i int) byte {
	if i < len(text) {
		return text[i]
	}
	return 0
}

// hasPrefix compiles to a few word comparisons when prefix is a constant.
func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}
