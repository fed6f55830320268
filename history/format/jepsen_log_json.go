package format

import (
	"bytes"
	"encoding/json"
	"errors"

	"github.com/qproof/qproof/history/internal/jsontext"
)

// A logObject is a line of the log that Jepsen writes with --logging-json. Its
// fields are JSON strings, or nil.
type logObject struct {
	logger, message []byte
	native          bool // it has a key that only an operation would
}

func (o *logObject) set(key, value []byte) error {
	switch name := bareName(key); {
	case ownKey(name)&(opKey|callKey) != 0:
		o.native = true
	case value[0] != '"':
	case string(name) == "logger_name", string(name) == "loggerName", string(name) == "logger":
		o.logger = value
	case string(name) == "message", string(name) == "@message":
		o.message = value
	}
	return nil
}

// isJSONLog goes by the first object. Lines that are no log's may stand above it.
func isJSONLog(head []byte) bool {
	for line := range bytes.Lines(head) {
		if line = trim(line); hasPrefix(line, `{"`) {
			var o logObject
			_, _ = jsonFields(line, o.set) // head may end inside the object
			return !o.native && (o.logger != nil && o.message != nil || hasPrefix(line, `{"@timestamp"`) && bytes.Contains(line, []byte(`"message"`)))
		} else if at(line, 0) == '{' || logLevel.Match(withoutColour(line)) {
			break
		}
	}
	return false
}

func parseLogObject(line []byte, r *jepsenRow) error {
	if line[0] != '{' {
		return parseLogLine(line, r)
	}
	var o logObject
	end, err := jsonFields(wholeRunes(line), o.set)
	switch {
	case errors.Is(err, jsontext.ErrCut):
		return incomplete(errOpenObject)
	case err != nil:
		return err
	case end < len(line):
		return jsontext.Unexpected(line, end, "the end of the line")
	case o.message == nil || !hasPrefix(o.logger, `"jepsen.`):
		return errSkip
	}
	var message string
	if err := json.Unmarshal(o.message, &message); err != nil {
		return err
	}
	// Only an error's text goes on past the first line.
	first, _, _ := bytes.Cut([]byte(message), []byte("\n"))
	return r.parseMessage(bareName(o.logger), withoutColour(trim(first)))
}
