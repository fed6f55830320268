package export

import (
	"bufio"
	"fmt"
	"io"

	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/report"
)

// A Summary says what an export wrote.
type Summary struct {
	Input   string   `json:"file"`
	Dir     string   `json:"out"`
	Scripts int      `json:"scripts"`
	Gaps    []string `json:"gaps,omitempty"`  // why no answers can add up to a pass, if none can
	Notes   []string `json:"notes,omitempty"` // what else was written, or left out without harm
}

// WriteText writes a line for the export, and one for each note.
func (s Summary) WriteText(w io.Writer) error {
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "%s: wrote %s and %s to %s\n", report.Printable(s.Input), prose.Plural(s.Scripts, "script"), manifestName, report.Printable(s.Dir))
	for _, note := range s.Notes {
		fmt.Fprintf(b, "  %s\n", report.Printable(note))
	}
	return b.Flush()
}

// WriteJSON writes one object on one line.
func (s Summary) WriteJSON(w io.Writer) error {
	return jsonout.NewEncoder(w).Encode(struct {
		Version int `json:"version"`
		Summary
	}{jsonout.Version, s})
}
