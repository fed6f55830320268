package ir

import (
	"fmt"
	"strings"
)

// A Position is a line of source. The zero Position is unknown.
type Position struct {
	File string
	Line int
}

// String returns "file:line".
func (p Position) String() string {
	if p.File == "" {
		return "unknown position"
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// An UnsupportedError reports a construct outside the supported subset of Go.
type UnsupportedError struct {
	Construct string
	Position  Position
	// Next, unless nil, starts the list of the other unsupported constructs in the
	// queue's code. It is not known whether a run reaches them.
	Next *UnsupportedError
}

// Error has a line for e, and then one for each other construct.
func (e *UnsupportedError) Error() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: unsupported: %s", e.Position, e.Construct)
	for other := e.Next; other != nil; other = other.Next {
		fmt.Fprintf(&text, "\n%s: also unsupported, if a run reaches it: %s", other.Position, other.Construct)
	}
	return text.String()
}
