package solver

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// A Status is a solver's verdict on a query.
type Status uint8

// The verdicts. The zero value claims nothing.
const (
	Unknown Status = iota
	Sat
	Unsat
)

// String returns the SMT-LIB word for s.
func (s Status) String() string {
	switch s {
	case Sat:
		return "sat"
	case Unsat:
		return "unsat"
	default:
		return "unknown"
	}
}

// An Answer is a verdict with its evidence.
type Answer struct {
	Status Status
	// Model is set on Sat. It has been checked against every assertion and
	// assumption.
	Model *Model
	// Core is set when [Session.Core] answers Unsat. It holds assumptions that
	// suffice for that answer, and need not be minimal.
	Core []Term
	// Reason says why the Status is Unknown.
	Reason string
}

func parseStatus(text []byte) (Status, error) {
	for _, s := range []Status{Sat, Unsat, Unknown} {
		if string(bytes.TrimSpace(text)) == s.String() {
			return s, nil
		}
	}
	return Unknown, unexpected(text)
}

var reasonPattern = regexp.MustCompile(`^\s*\(\s*:reason-unknown\b`)

// parseReason reads the reply to (get-info :reason-unknown).
func parseReason(text []byte) (string, error) {
	opening := reasonPattern.Find(text)
	if opening == nil {
		return "", unexpected(text)
	}
	reason := strings.TrimSuffix(string(bytes.TrimSpace(text[len(opening):])), ")")
	switch reason = strings.Trim(reason, `" `); {
	case reason == "memout" || mentionsMemory([]byte(reason)):
		return "", errOutOfMemory
	case reason == "" || reason == "unknown":
		return "the solver gave up", nil
	}
	return "the solver gave up: " + excerpt([]byte(reason)), nil
}

// mentionsMemory recognises how Z3 and cvc5 say that memory ran out.
func mentionsMemory(text []byte) bool {
	for _, phrase := range []string{"out of memory", "max. memory exceeded", "bad_alloc"} {
		if bytes.Contains(text, []byte(phrase)) {
			return true
		}
	}
	return false
}

func unexpected(text []byte) error { return fmt.Errorf("unexpected reply %s", excerpt(text)) }

// excerpt quotes the start of a solver's output, so that it is safe to show.
func excerpt(text []byte) string {
	const limit = 200
	if text = bytes.TrimSpace(text); len(text) > limit {
		return strconv.Quote(string(text[:limit])) + "..."
	}
	return strconv.Quote(string(text))
}
