package native

import (
	"bytes"

	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/clock"
	"github.com/qproof/qproof/history/format/internal/text/lex"
)

// namingOfObjects goes by the keys of the objects in head. A name such as "end"
// counts only where it holds a time.
func namingOfObjects(head []byte) (record.Naming, error) {
	const times = record.CallField | record.ReturnField
	var names [][]byte
	seen := map[string]bool{}
	for text := afterComments(head); len(text) > 0; text = afterComments(text) {
		if text[0] == '[' || text[0] == ',' {
			text = text[1:]
			continue
		}
		end, err := lex.JSONFields(text, func(key, value []byte) error {
			name, _ := lex.UnquoteName(key)
			if !seen[string(name)] && (record.OwnField(name) != 0 || record.ParseLabel(name).Meaning()&times == 0 || looksLikeTime(value)) {
				names, seen[string(name)] = append(names, name), true
			}
			return nil
		})
		if err != nil {
			break
		}
		text = text[end:]
	}
	return record.NewNaming(names)
}

// afterComments returns text from its first byte that is neither white space nor
// part of a comment.
func afterComments(text []byte) []byte {
	for {
		if text = bytes.TrimLeft(text, " \t\r\n\ufeff"); lex.At(text, 0) != '#' {
			return text
		}
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
}

// looksLikeTime reports whether a JSON value is a time, or a poor try at one.
func looksLikeTime(value []byte) bool {
	_, err := new(clock.Moment).ScanJSON(value, 0, "", 0)
	return err == nil || lex.At(value, 0) == '"' && lex.At(value, 1)-'0' < 10
}

// noteExtras shows the unknown keys of an object to o.Extras. Of those that return,
// one with each set of keys is enough.
func (o *objectReader) noteExtras(r *object, line int32) error {
	if r.Returned {
		if r.shape == o.lastShape || o.shapes[r.shape] || len(o.shapes) == record.MostExtraKeys {
			return nil
		}
		o.lastShape, o.shapes[r.shape] = r.shape, true
	}
	_, err := lex.JSONFields(r.text, func(key, value []byte) error {
		switch name, _ := lex.UnquoteName(key); {
		case len(name) > record.MaxLabel || o.Naming.Field(name) != 0 || record.NamesValues(name):
		case r.Returned:
			o.Extras.BesideReturn(name)
		case looksLikeTime(value):
			var m clock.Moment
			_, _ = m.ScanJSON(value, 0, "", 0) // a poor try stays zero
			return o.Extras.Suspect(&r.Record, name, &m, line, r.Fields&record.ReturnField == 0)
		case bytes.ContainsAny(value, "0123456789"): // as in "span":[3,4]
			return o.Extras.Suspect(&r.Record, name, nil, line, r.Fields&record.ReturnField == 0)
		}
		return nil
	})
	return err
}
