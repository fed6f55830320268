package prose

import (
	"strconv"
	"strings"
)

// Plural returns n with a noun that takes a plain s.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// List joins words as in "a, b and c", with the given conjunction.
func List(words []string, conjunction string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
	}
	return strings.Join(words, "")
}

// A Color is the parameter of an ANSI escape sequence.
type Color string

// The colours of the three sorts of verdict.
const (
	Red    Color = "1;31"
	Green  Color = "1;32"
	Yellow Color = "1;33"
)

// Paint returns s in the colour, or as it is if colours are off.
func (c Color) Paint(on bool, s string) string {
	if !on {
		return s
	}
	return "\x1b[" + string(c) + "m" + s + "\x1b[0m"
}
