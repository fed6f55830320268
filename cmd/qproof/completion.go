package main

import (
	"embed"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

//go:embed shells
var scripts embed.FS

var shells = []string{"bash", "zsh", "fish"}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the script that makes a shell complete commands, flags and files",
		ArgsUsage: strings.Join(shells, "|"),
		Description: `Put the line for your shell in ~/.bashrc, ~/.zshrc or ~/.config/fish/config.fish.

Examples:
  eval "$(qproof completion bash)"
  eval "$(qproof completion zsh)"
  qproof completion fish | source`,
		Action: func(c *cli.Context) error {
			if c.NArg() != 1 || !slices.Contains(shells, c.Args().First()) {
				return errors.New("completion needs one of " + strings.Join(shells, ", "))
			}
			script, err := scripts.ReadFile("shells/qproof." + c.Args().First())
			if err == nil {
				_, err = os.Stdout.Write(script)
			}
			return err
		},
	}
}

// completeCommand answers those scripts. Its arguments are the words of a command
// line up to the cursor. It prints the line "files", or else the line "words" and
// a line for each candidate, with a tab before its description.
//
// The CLI library's own completion stays off. That appends a flag to the line
// being typed and runs it, and after a "--" the command is carried out.
func completeCommand() *cli.Command {
	return &cli.Command{
		Name:            "__complete",
		Hidden:          true,
		SkipFlagParsing: true,
		Action: func(c *cli.Context) error {
			lines := []string{"files"}
			if words, files := candidates(c.App, c.Args().Slice()); !files {
				lines = append([]string{"words"}, words...)
			}
			_, err := fmt.Println(strings.Join(lines, "\n"))
			return err
		},
	}
}

// candidates says what the last of the typed words could be. The shell picks
// those that fit what is there so far.
func candidates(app *cli.App, typed []string) (words []string, files bool) {
	if len(typed) == 0 {
		return nil, false
	}
	before, last := typed[:len(typed)-1], typed[len(typed)-1]
	if len(before) == 0 && strings.HasPrefix(last, "-") {
		return flagWords(app.Flags), false
	} else if len(before) == 0 {
		return commandWords(app), false
	}
	command := app.Command(before[0])
	if command == nil {
		return nil, false
	}
	if !slices.Contains(before, "--") {
		if previous := before[len(before)-1]; takesValue(command, previous) {
			return flagValues(command, previous, "")
		}
		if flag, _, joined := strings.Cut(last, "="); joined && takesValue(command, flag) {
			return flagValues(command, flag, flag+"=")
		}
		if strings.HasPrefix(last, "-") {
			return flagWords(append(command.VisibleFlags(), cli.HelpFlag)), false
		}
	}
	switch command.Name {
	case "help":
		return commandWords(app), false
	case "completion":
		return shells, false
	}
	return nil, strings.TrimSpace(command.ArgsUsage) != ""
}

func commandWords(app *cli.App) (words []string) {
	for _, command := range app.VisibleCommands() {
		words = append(words, command.Name+"\t"+command.Usage)
	}
	return words
}

func flagWords(flags []cli.Flag) (words []string) {
	for _, f := range flags {
		words = append(words, "--"+f.Names()[0]+"\t"+strings.ReplaceAll(usageOf(f), "`", ""))
	}
	return words
}

// flagValues goes by the placeholder that a flag's help gives its value.
func flagValues(command *cli.Command, arg, prefix string) (words []string, files bool) {
	flag := findFlag(command.Flags, arg)
	_, rest, _ := strings.Cut(usageOf(flag), "`")
	switch placeholder, _, _ := strings.Cut(rest, "`"); placeholder {
	case "OUT", "DIR", "PATH", "CMD":
		return nil, true
	case "F":
		return prefixed(prefix, format.Formats()...), false
	case "ENGINE":
		return prefixed(prefix, obligations.Auto, obligations.SMT), false
	case "KIND":
		if words = prefixed(prefix, witness.Kinds()...); flag.Names()[0] == "fault" {
			words = append(words, prefix+"swap")
		}
	}
	return words, false
}

func usageOf(f cli.Flag) string { return f.(cli.DocGenerationFlag).GetUsage() }

func prefixed[S ~string](prefix string, names ...S) (words []string) {
	for _, name := range names {
		words = append(words, prefix+string(name))
	}
	return words
}
