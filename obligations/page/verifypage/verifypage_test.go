package verifypage_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations/page/verifypage"
	"github.com/qproof/qproof/obligations/verify"
)

func render(t *testing.T, path, source, action string, lines ...int) string {
	t.Helper()
	c := &verify.Counterexample{Kind: verify.Panic, History: new(history.History)}
	for _, line := range lines {
		step := bounded.Step{Position: program.Position{File: path, Line: line}, Action: action}
		c.Schedule = append(c.Schedule, verify.Step{Step: step, Source: source})
	}
	var html strings.Builder
	if err := verifypage.Write(&html, "queue", verify.Result{Verdict: verify.Violated, Counterexample: c}, nil); err != nil {
		t.Fatal(err)
	}
	return html.String()
}

func TestLongScheduleFits(t *testing.T) {
	path, line := filepath.Join(t.TempDir(), "queue.go"), strings.Repeat("</script>", 40)
	if err := os.WriteFile(path, []byte(strings.Repeat(line+"\n", 25_000)), 0o666); err != nil {
		t.Fatal(err)
	}
	var lines []int
	for n := range 2500 {
		lines = append(lines, 10*n+1)
	}
	html := render(t, path, line, line, lines...)
	if len(html) >= 5_000_000 || !strings.Contains(html, `"skipped":500`) || strings.Count(html, "</script>") != 2 {
		t.Errorf("the page has %d bytes and ends %d scripts", len(html), strings.Count(html, "</script>"))
	}
}

func TestMissingSourceLeavesTheLinesOfTheSteps(t *testing.T) {
	html := render(t, filepath.Join(t.TempDir(), "gone.go"), "q.n++", "write q.n", 7)
	if !strings.Contains(html, `"lines":{"7":"q.n++"}`) {
		t.Error("the step's line is not in the page")
	}
}
