// Package report presents results: as text for a person who has not read the
// paper, and as JSON for programs.
package report

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
)

// A Check is what became of checking one input.
type Check struct {
	File    string
	History *history.History // nil if it was not read
	Result  obligations.Result
	Err     error // why there is no Result
}

// Options says what a report includes.
type Options struct {
	Witness bool // the Match, and in JSON the linearization too
	Color   bool // terminal colours in text
}

// Printable returns s with the characters escaped that a terminal would act on.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// plural returns n with a noun that takes a plain s.
func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// A color is the parameter of an ANSI escape sequence.
type color string

const (
	red    color = "1;31"
	green  color = "1;32"
	yellow color = "1;33"
)

func (o Options) paint(c color, s string) string {
	if !o.Color {
		return s
	}
	return "\x1b[" + string(c) + "m" + s + "\x1b[0m"
}
