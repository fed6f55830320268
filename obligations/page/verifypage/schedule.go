package verifypage

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/qproof/qproof/obligations/page/internal/view"
	"github.com/qproof/qproof/obligations/verify"
)

// With Texts at their longest, these limits keep a schedule under 4 MB.
const (
	mostSteps   = 2000
	mostContext = 6000 // lines of source, besides those of the steps
	largestFile = 16 << 20
)

// schedule keeps the end of a run that is too long, since the fault is there.
func schedule(steps []verify.Step) *view.Schedule {
	s := &view.Schedule{Skipped: max(0, len(steps)-mostSteps)}
	var paths []string
	numbers, executed, places := map[string]int{}, map[string]map[int]string{}, 0
	for _, step := range steps[s.Skipped:] {
		at := step.Position
		if at.Line > 0 {
			if executed[at.File] == nil {
				numbers[at.File], executed[at.File] = len(paths), map[int]string{}
				paths = append(paths, at.File)
			}
			if _, seen := executed[at.File][at.Line]; !seen {
				places++
			}
			executed[at.File][at.Line] = step.Source
		}
		s.Steps = append(s.Steps, view.Step{Thread: step.Thread, Action: view.Short(step.Action), File: numbers[at.File], Line: at.Line})
	}
	for _, path := range paths {
		s.Files = append(s.Files, excerpt(path, executed[path], mostContext/places/2))
	}
	return s
}

// excerpt returns the executed lines of a file, and those within reach of them
// wherever the file still reads as it did.
func excerpt(path string, executed map[int]string, reach int) view.File {
	f, lines := view.File{Name: view.Short(filepath.Base(path)), Lines: map[int]view.Text{}}, readLines(path)
	for at, source := range executed {
		if at <= len(lines) && strings.TrimSpace(lines[at-1]) == strings.TrimSpace(source) {
			for n := max(1, at-reach); n <= min(len(lines), at+reach); n++ {
				f.Lines[n] = sourceText(lines[n-1])
			}
		}
	}
	for at, source := range executed {
		if strings.TrimSpace(string(f.Lines[at])) != strings.TrimSpace(string(sourceText(source))) || source == "" {
			f.Lines[at] = sourceText(source)
		}
	}
	return f
}

func sourceText(line string) view.Text {
	return view.Short(strings.ReplaceAll(strings.TrimSuffix(line, "\r"), "\t", "    "))
}

// readLines returns nothing for a file that is gone or is not Go source, as a
// //line directive may have it. The steps themselves still carry their lines.
func readLines(path string) []string {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() > largestFile || filepath.Ext(path) != ".go" {
		return nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil
	}
	return strings.Split(strings.TrimSuffix(string(text), "\n"), "\n")
}
