package external

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestAPIPage follows docs/api.md in a new module that holds a queue: it saves the
// page's whole Go files, runs its shell commands, and then the tests in those files.
func TestAPIPage(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	root, err := filepath.Abs("../../..")
	check(err)
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(root, name))
		check(err)
		return string(text)
	}
	dir := t.TempDir()
	write := func(name, text string) { check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666)) }
	write("go.sum", read("go.sum")) // so that no checksum has to be fetched
	write("queue.go", strings.Replace(read("testdata/queues/twolock/queue.go"), "\npackage twolock", "\npackage queue", 1))

	script := "go mod init example.com/queue\n"
	for n, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(read("docs/api.md"), -1) {
		if block[1] == "sh" {
			script += strings.ReplaceAll(block[2], "../qproof", `"$CLONE"`)
		} else if strings.HasPrefix(block[2], "package ") {
			write(fmt.Sprintf("page%d_test.go", n), block[2])
		}
	}
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", script+"go test -count 1 -v .")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "CLONE="+root)
	out, err := cmd.CombinedOutput()
	if err != nil || !strings.Contains(string(out), "--- PASS: TestStress") || !strings.Contains(string(out), "--- PASS: TestVerify") {
		t.Errorf("%s%v\n%s", script, err, out)
	}
}
