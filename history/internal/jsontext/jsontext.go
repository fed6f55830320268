package jsontext

import (
	"bytes"
	"fmt"
	"slices"
)

// Canonical appends the canonical spelling of the one JSON value in src. Two
// values get the same spelling exactly when they mean the same. An object that
// has a key twice has no one meaning, and is an error.
func Canonical(dst, src []byte) ([]byte, error) {
	start := SkipSpace(src, 0)
	end, err := Skip(src, start)
	if err != nil {
		return nil, err
	}
	if end = SkipSpace(src, end); end < len(src) {
		return nil, Unexpected(src, end, "nothing more")
	}
	dst, _, err = appendValue(dst, src, start)
	return dst, err
}

// appendValue respells the value at src[i], which Skip has accepted, and
// returns its end.
func appendValue(dst, src []byte, i int) (_ []byte, end int, err error) {
	switch src[i] {
	case '{':
		return appendObject(dst, src, i)
	case '[':
		return appendArray(dst, src, i)
	case '"':
		dst, end = appendQuoted(dst, src, i)
		return dst, end, nil
	case 't', 'f', 'n':
		end, err = Skip(src, i)
		return append(dst, src[i:end]...), end, err
	}
	end, err = skipNumber(src, i)
	return appendNumber(dst, src[i:end]), end, err
}

func appendArray(dst, src []byte, i int) (_ []byte, end int, err error) {
	dst = append(dst, '[')
	for i = SkipSpace(src, i+1); src[i] != ']'; i = SkipSpace(src, i) {
		if src[i] == ',' {
			dst, i = append(dst, ','), i+1
		} else if dst, i, err = appendValue(dst, src, i); err != nil {
			return nil, 0, err
		}
	}
	return append(dst, ']'), i + 1, nil
}

// A member gives the positions of one "key":value in the output.
type member struct{ start, colon, end int }

func (m member) key(text []byte) []byte { return text[m.start:m.colon] }

func appendObject(dst, src []byte, i int) (_ []byte, end int, err error) {
	dst = append(dst, '{')
	members := make([]member, 0, 8)
	for i = SkipSpace(src, i+1); src[i] != '}'; i = SkipSpace(src, i) {
		if src[i] == ',' {
			dst, i = append(dst, ','), i+1
			continue
		}
		start := len(dst)
		dst, i = appendQuoted(dst, src, i)
		colon := len(dst)
		if dst, i, err = appendValue(append(dst, ':'), src, SkipSpace(src, SkipSpace(src, i)+1)); err != nil {
			return nil, 0, err
		}
		members = append(members, member{start, colon, len(dst)})
	}
	if err := sortMembers(dst, members); err != nil {
		return nil, 0, err
	}
	return append(dst, '}'), i + 1, nil
}

// sortMembers puts the members, which end text, in the order of their keys.
func sortMembers(text []byte, members []member) error {
	if len(members) < 2 {
		return nil
	}
	byKey := func(a, b member) int { return bytes.Compare(a.key(text), b.key(text)) }
	start, inOrder := members[0].start, slices.IsSortedFunc(members, byKey)
	slices.SortFunc(members, byKey)
	for n := 1; n < len(members); n++ {
		if byKey(members[n-1], members[n]) == 0 {
			return fmt.Errorf("an object has the key %.60s twice", string(members[n].key(text)))
		}
	}
	if inOrder {
		return nil
	}
	sorted := make([]byte, 0, 128)
	for _, m := range members {
		sorted = append(append(sorted, text[m.start:m.end]...), ',')
	}
	copy(text[start:], sorted) // all but the last comma
	return nil
}
