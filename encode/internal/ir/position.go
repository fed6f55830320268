package ir

import "fmt"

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
}

func (e *UnsupportedError) Error() string {
	return fmt.Sprintf("%s: unsupported: %s", e.Position, e.Construct)
}
