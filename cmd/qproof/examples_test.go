package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

// An example is a command after the prompt "$ ", and the lines below it.
type example struct{ command, output string }

var (
	prompt       = regexp.MustCompile(`(?m)^\$ `)
	continuation = regexp.MustCompile(`\\\n\s*`)
)

// examples splits a block into its examples and the text before them.
func examples(block string) (before string, found []example) {
	parts := prompt.Split(continuation.ReplaceAllString(block, ""), -1)
	for _, part := range parts[1:] {
		command, output, _ := strings.Cut(part, "\n")
		found = append(found, example{command, strings.TrimRight(output, "\n")})
	}
	return parts[0], found
}

// TestManualExamples runs the examples of each page in order, in a folder that
// starts with testdata and bin/qproof. "$ cat FILE" makes FILE if there is none.
// In the output, "..." stands for any text, and alone on a line for any lines.
func TestManualExamples(t *testing.T) {
	runnable := strings.Fields("qproof bin/qproof cat cvc5 echo grep head ls parallel tail z3")
	for _, page := range manual(t) {
		t.Run(page.name, func(t *testing.T) {
			t.Parallel()
			dir, code := exampleFolder(t), 0
			for _, block := range page.blocks {
				_, found := examples(block)
				for _, e := range found {
					if program, _, _ := strings.Cut(e.command, " "); !slices.Contains(runnable, program) {
						t.Fatalf("$ %s\nis not run by this test, so show it without a prompt", e.command)
					}
					code = e.run(t, dir, code)
				}
			}
		})
	}
}

func exampleFolder(t *testing.T) string {
	dir := t.TempDir()
	qproof, err := exec.LookPath("qproof") // TestMain puts this binary first
	if err = errors.Join(err,
		os.Symlink(filepath.Dir(qproof), filepath.Join(dir, "bin")),
		os.CopyFS(filepath.Join(dir, "testdata"), os.DirFS(repository+"/testdata")),
	); err != nil {
		t.Fatal(err)
	}
	return dir
}

// run returns the exit code. It is given the previous one, for "echo $?".
func (e example) run(t *testing.T, dir string, previous int) int {
	if name, ok := strings.CutPrefix(e.command, "cat "); ok && !strings.ContainsAny(name, " *") {
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(e.output+"\n"), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	cmd := exec.CommandContext(t.Context(), "sh", "-c", fmt.Sprintf("(exit %d); %s", previous, e.command))
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	if got := strings.TrimRight(string(out), "\n"); !shows(e.output, got) {
		t.Errorf("$ %s\n%s\n\nbut the page has:\n%s", e.command, got, e.output)
	}
	return cmd.ProcessState.ExitCode()
}

// shows reports whether a page's text, with its ellipses, stands for an output.
func shows(text, output string) bool {
	pattern := "^"
	for line := range strings.Lines(text + "\n") {
		if strings.TrimSpace(line) == "..." {
			pattern += `(?:.*\n)*`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*")
		}
	}
	return regexp.MustCompile(pattern + "$").MatchString(output + "\n")
}

var (
	quoted      = regexp.MustCompile(`'[^']*'|"(?:[^"\\$]|\\.)*"`)
	commandLine = regexp.MustCompile(`(?m)(?:^|[|&;(])\s*(?:bin/|\./)?qproof +([^|&;)#\n]+)`)
	flagWord    = regexp.MustCompile(`(?:^|[ \[])(--?[a-z][\w-]*)`)
)

// commandLines returns the commands that text gives to qproof, and an error for
// each command or flag that does not exist.
func commandLines(text string) (names []string, err error) {
	app := newApp()
	text = quoted.ReplaceAllString(continuation.ReplaceAllString(text, ""), "TEXT")
	for _, m := range commandLine.FindAllStringSubmatch(text, -1) {
		name, _, _ := strings.Cut(m[1], " ")
		flags := app.Flags
		if command := app.Command(name); command != nil {
			names, flags = append(names, name), append(command.VisibleFlags(), cli.HelpFlag)
		} else if !strings.HasPrefix(name, "-") {
			err = errors.Join(err, fmt.Errorf("qproof %s: no such command", m[1]))
		}
		for _, flag := range flagWord.FindAllStringSubmatch(m[1], -1) {
			if findFlag(flags, flag[1]) == nil {
				err = errors.Join(err, fmt.Errorf("qproof %s: no flag %s", m[1], flag[1]))
			}
		}
	}
	return names, err
}

func TestManualCommandLines(t *testing.T) {
	for _, page := range manual(t) {
		texts := page.spans()
		for _, block := range page.blocks {
			before, _ := examples(block)
			texts = append(texts, before)
		}
		for _, text := range texts {
			if _, err := commandLines(text); err != nil {
				t.Errorf("%s: %v", page.name, err)
			}
		}
	}
}

func TestManualMentionsEachFlag(t *testing.T) {
	var text string
	for _, page := range manual(t) {
		text += page.prose + strings.Join(page.blocks, "")
	}
	for _, command := range newApp().Commands {
		for _, flag := range command.Flags {
			if name := "--" + flag.Names()[0]; !regexp.MustCompile(name + `[^\w-]`).MatchString(text) {
				t.Errorf("no page mentions %s of %s", name, command.Name)
			}
		}
	}
}

func TestHelpHasAnExampleOfEachCommand(t *testing.T) {
	for _, command := range newApp().VisibleCommands() {
		help, err := exec.Command("qproof", "help", command.Name).Output()
		_, shown, _ := strings.Cut(string(help), "Examples:")
		shown, _, _ = strings.Cut(shown, "OPTIONS:")
		names, wrong := commandLines(shown)
		if err = errors.Join(err, wrong); err != nil || !slices.Contains(names, command.Name) {
			t.Errorf("qproof help %s has no sound example of it: %v\n%s", command.Name, err, help)
		}
	}
}

// The tests above would also pass if the harness found nothing or accepted anything.
func TestHarnessSeesFaults(t *testing.T) {
	page := parsePage("", "Text\n\n    $ qproof check \\\n      a\n    one\n\n    two\n    $ ls\n\nText\n\n```sh\nb\n```\n\n```go\nc\n```\n")
	if len(page.blocks) != 2 || page.blocks[1] != "b\n" {
		t.Fatalf("found the blocks %q", page.blocks)
	}
	if _, got := examples(page.blocks[0]); !slices.Equal(got, []example{{"qproof check a", "one\n\ntwo"}, {"ls", ""}}) {
		t.Errorf("found the examples %q", got)
	}
	for text, want := range map[string]bool{"a b\nc": true, "a ...\nc": true, "...\nc": true, "a b": false, "a ...": false, "c": false, "": false} {
		if shows(text, "a b\nc") != want {
			t.Errorf("shows(%q) is not %v", text, want)
		}
	}
	for _, text := range []string{"qproof chekc a", "cat a | bin/qproof check --ops 3 -", "qproof verify [--witness] P", "qproof --json"} {
		if _, err := commandLines(text); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}
