package report

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
)

// A Check is what became of checking one queue.
type Check struct {
	File    string
	History *history.History // nil if it was not read
	Result  obligations.Result
	Err     error // why there is no Result
}

// Options says what a report includes.
type Options struct {
	Witness bool // the Match, and in JSON the linearization too
	All     bool // every value that is missing, duplicated or late, and not only the first few
	Color   bool // terminal colours in text
}

// Printable returns s with the characters escaped that a terminal would act on.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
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
