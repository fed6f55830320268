package view

import (
	"strings"

	"github.com/qproof/qproof/obligations/report"
)

// A Text is a string of bounded size, with its invisible characters spelt out.
type Text string

// Short returns the Text of a name, a value or a line of source.
func Short(s string) Text { return clip(s, 300) }

// Long returns the Text of a few sentences.
func Long(s string) Text { return clip(s, 2000) }

// Headline returns the verdict from the text report of an input with no name.
func Headline(text string) Text {
	line, _, _ := strings.Cut(text, "\n")
	return Long(strings.TrimPrefix(line, ": "))
}

// clip counts bytes of JSON, since those are what the page's size is made of.
func clip(s string, room int) Text {
	// Every character takes a byte at least, so the cut end is never reached.
	s = report.Printable(s[:min(len(s), 2*room)])
	for at, r := range s {
		switch r {
		case '<', '>', '&':
			room -= len(`\u003c`)
		case '"', '\\':
			room -= len(`\"`)
		default:
			room -= len(string(r))
		}
		if room < 0 {
			return Text(s[:at] + "…")
		}
	}
	return Text(s)
}
