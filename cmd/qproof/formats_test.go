package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/format"
)

// An outcome is what one run of the command printed, and how it ended.
type outcome struct {
	stdout, stderr []byte
	status         status
}

// qproof runs the command, which TestMain has put on the path.
func qproof(t *testing.T, stdin []byte, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "qproof", args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(stdin), &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.Bytes(), stderr.Bytes(), status(cmd.ProcessState.ExitCode())}
}

// verdict returns the verdict of a JSON result, and the kind of its violation.
func (o outcome) verdict(t *testing.T) [2]string {
	t.Helper()
	var result struct {
		Verdict   string
		Violation struct{ Kind string }
	}
	if err := json.Unmarshal(o.stdout, &result); err != nil {
		t.Fatalf("%v in %q; stderr: %s", err, o.stdout, o.stderr)
	}
	return [2]string{result.Verdict, result.Violation.Kind}
}

// eachSample runs test on each file of testdata/formats, with its verdict and kind.
func eachSample(t *testing.T, test func(t *testing.T, path string, want [2]string)) {
	const folder = "../../testdata/formats"
	table, err := os.ReadFile(filepath.Join(folder, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		t.Run(cells[0], func(t *testing.T) {
			t.Parallel()
			test(t, filepath.Join(folder, cells[0]), [2]string{cells[1], cells[2]})
		})
	}
}

// Each sample has its verdict, and keeps it in every format that will take it.
func TestSamplesKeepTheirVerdicts(t *testing.T) {
	eachSample(t, func(t *testing.T, path string, want [2]string) {
		if got := qproof(t, nil, "check", "--json", path).verdict(t); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
		if want[0] == "error" {
			return
		}
		for _, to := range format.Formats() {
			converted := qproof(t, nil, "convert", "--to", string(to), path)
			if converted.status != passed {
				if to == format.JSONL || converted.status != failed || len(converted.stdout) > 0 || len(converted.stderr) == 0 {
					t.Errorf("as %s: %v with output %q and error %q", to, converted.status, converted.stdout, converted.stderr)
				}
			} else if got := qproof(t, converted.stdout, "check", "--json", "-").verdict(t); got != want {
				t.Errorf("as %s: got %v, want %v\n%s", to, got, want, converted.stdout)
			}
		}
	})
}
