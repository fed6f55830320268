//go:build unix

package proctree

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"testing"
)

// The script's child inherits a pipe, so the pipe ends only when the child has died.
func TestNoChildOutlivesTheCommand(t *testing.T) {
	for script, kill := range map[string]bool{"sleep 3600 & echo started; wait": true, "sleep 3600 & echo started": false} {
		read, write, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		var tree Tree
		cmd := exec.Command("sh", "-c", script)
		cmd.Stdout = write
		if err := tree.Start(cmd); err != nil {
			t.Fatal(err)
		}
		_ = write.Close()
		output := bufio.NewReader(read)
		if line, err := output.ReadString('\n'); line != "started\n" {
			t.Fatalf("%s: got %q, %v", script, line, err)
		}
		if kill {
			if !tree.Running() {
				t.Errorf("%s: not running before it is killed", script)
			}
			tree.Kill()
		}
		_, err = io.ReadAll(output)
		if <-tree.Done; err != nil || tree.Running() || (tree.Err != nil) != kill {
			t.Errorf("%s: read %v, ended with %v, running %v", script, err, tree.Err, tree.Running())
		}
		_ = read.Close()
	}
}

func TestKillingAfterAFailedStartDoesNothing(t *testing.T) {
	var tree Tree
	if err := tree.Start(exec.Command(t.TempDir())); err == nil || tree.Running() {
		t.Fatalf("a folder was started: %v", err)
	}
	tree.Kill()
	<-tree.Done
}
