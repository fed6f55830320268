package format

import (
	"bufio"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/internal/jsontext"
)

// isJepsenJSON goes by the keys of the first object, as far as head has them.
func isJepsenJSON(head []byte) bool {
	var hasType, hasF, hasCall bool
	_, _ = jsonFields(firstRecord(head), func(key, _ []byte) error {
		name := bareName(key)
		hasType, hasF, hasCall = hasType || isKeyword(name, "type"), hasF || isKeyword(name, "f"), hasCall || isKeyword(name, "call")
		return nil
	})
	return hasType && hasF && !hasCall
}

func readJepsenJSON(in *input) (*history.History, error) {
	return readJepsenStream(in, func(text []byte, e *jepsenEvent) (int, error) { return jsonFields(text, e.set) })
}

// jsonFields calls visit with the text of each key and value of the object that
// text starts with, and returns its end.
func jsonFields(text []byte, visit func(key, value []byte) error) (end int, err error) {
	if at(text, 0) != '{' {
		return 0, jsontext.Unexpected(text, 0, "an object")
	}
	i := jsontext.SkipSpace(text, 1)
	for more := at(text, i) != '}'; more; {
		keyEnd, value, err := jsontext.SkipKey(text, i)
		if err != nil {
			return 0, err
		}
		if end, err = jsontext.Skip(text, value); err != nil {
			return 0, err
		}
		if err := visit(text[i:keyEnd], text[value:end]); err != nil {
			return 0, err
		}
		i = jsontext.SkipSpace(text, end)
		if more = at(text, i) == ','; more {
			i = jsontext.SkipSpace(text, i+1)
		}
	}
	if at(text, i) != '}' {
		return 0, jsontext.Unexpected(text, i, "',' or '}'")
	}
	return i + 1, nil
}

func writeJepsenJSON(w *bufio.Writer, out *output) error {
	asIs := func(dst, value []byte) []byte { return append(dst, value...) }
	return writeJepsen(w, out, jepsenSpelling{`{"process":`, `,"type":"`, `","f":"`, `","value":`, "}\n", asIs})
}
