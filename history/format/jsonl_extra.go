package format

import (
	"bytes"
)

// namingOfObjects goes by the keys of the objects in head.
func namingOfObjects(head []byte) (naming, error) {
	var names [][]byte
	seen := map[string]bool{}
	for text := afterComments(head); len(text) > 0; text = afterComments(text) {
		if text[0] == '[' || text[0] == ',' {
			text = text[1:]
			continue
		}
		end, err := jsonFields(text, func(key, value []byte) error {
			name, _ := unquoteName(key)
			k := ownKey(name)
			if seen[string(name)] {
				return nil
			} else if k == 0 && parseLabel(name).meaning()&(callKey|returnKey) != 0 && !looksLikeTime(value) {
				return nil
			}
			names, seen[string(name)] = append(names, name), true
			return nil
		})
		if err != nil {
			break
		}
		text = text[end:]
	}
	return newNaming(names)
}

// afterComments returns text from its first byte that is neither white space nor
// part of a comment.
func afterComments(text []byte) []byte {
	for {
		if text = bytes.TrimLeft(text, " \t\r\n\ufeff"); at(text, 0) != '#' {
			return text
		}
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
}

// looksLikeTime reports whether a JSON value is a time, or a poor try at one.
func looksLikeTime(value []byte) bool {
	_, err := new(moment).scan(value, 0, "", 0)
	return err == nil || at(value, 0) == '"' && at(value, 1)-'0' < 10
}

// noteExtras shows the unknown keys of an object to o.extras. Of those that return,
// one with each set of keys is enough.
func (o *objectReader) noteExtras(r *object, line int32) error {
	if r.returned {
		if r.shape == o.lastShape || o.shapes[r.shape] || len(o.shapes) == mostExtraKeys {
			return nil
		}
		o.lastShape, o.shapes[r.shape] = r.shape, true
	}
	_, err := jsonFields(r.text, func(key, value []byte) error {
		switch name, _ := unquoteName(key); {
		case len(name) > maxLabel || o.naming.key(name) != 0:
		case r.returned:
			o.extras.besideReturn(name)
		case looksLikeTime(value):
			var m moment
			_, _ = m.scan(value, 0, "", 0) // a poor try stays zero
			return o.extras.suspect(&r.record, name, &m, line, r.keys&returnKey == 0)
		case bytes.ContainsAny(value, "0123456789"): // as in "span":[3,4]
			return o.extras.suspect(&r.record, name, nil, line, r.keys&returnKey == 0)
		}
		return nil
	})
	return err
}
