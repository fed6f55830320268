package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"github.com/xrash/smetrics"
)

// flagsFirst moves a command's flags ahead of its operands, where the parser
// needs them. Whatever follows "--" is an operand.
func flagsFirst(app *cli.App, args []string) []string {
	if len(args) < 3 {
		return args
	}
	command := app.Command(args[1])
	if command == nil || command.SkipFlagParsing {
		return args
	}
	flags, operands := slices.Clone(args[:2]), []string{"--"}
	for rest := args[2:]; len(rest) > 0; rest = rest[1:] {
		switch arg := rest[0]; {
		case arg == "--":
			return slices.Concat(flags, operands, rest[1:])
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			operands = append(operands, arg)
		case findFlag([]cli.Flag{cli.HelpFlag}, arg) != nil:
			return []string{args[0], args[1], arg} // an operand would be taken for a topic
		case takesValue(command, arg) && len(rest) == 1:
			return append(flags, arg) // for the parser to complain of
		case takesValue(command, arg):
			flags, rest = append(flags, arg, rest[1]), rest[1:]
		default:
			flags = append(flags, arg)
		}
	}
	return slices.Concat(flags, operands)
}

// findFlag returns the flag that an argument such as --json names, or nil.
func findFlag(flags []cli.Flag, arg string) cli.Flag {
	for _, f := range flags {
		if strings.HasPrefix(arg, "-") && slices.Contains(f.Names(), strings.TrimLeft(arg, "-")) {
			return f
		}
	}
	return nil
}

func takesValue(command *cli.Command, arg string) bool {
	f, ok := findFlag(command.Flags, arg).(cli.DocGenerationFlag)
	return ok && f.TakesValue()
}

// helpCommand replaces the library's, which has no example and suggests nothing.
func helpCommand() *cli.Command {
	return &cli.Command{
		Name:      "help",
		Usage:     "list the commands, or explain one",
		ArgsUsage: "[COMMAND]",
		Description: `Examples:
  qproof help verify`,
		Action: func(c *cli.Context) error {
			switch name := c.Args().First(); {
			case name == "":
				return cli.ShowAppHelp(c)
			case c.App.Command(name) == nil:
				return unknownCommand(c.App, name)
			default:
				return c.App.RunContext(c.Context, []string{c.App.Name, name, "--help"})
			}
		},
	}
}

// noCommand runs when the first argument names no command.
func noCommand(c *cli.Context) error {
	switch {
	case c.Args().Present():
		return unknownCommand(c.App, c.Args().First())
	case c.Bool("version"):
		return printVersion(c)
	}
	c.App.Writer = c.App.ErrWriter
	if err := cli.ShowAppHelp(c); err != nil {
		return err
	}
	return failed
}

func unknownCommand(app *cli.App, typed string) error {
	var names []string
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	return fmt.Errorf("no command %q%s; see qproof --help", typed, suggest(typed, names, ""))
}

// usageError turns the parser's complaint into one line.
func usageError(c *cli.Context, err error, _ bool) error {
	help := "; see " + c.Command.HelpName + " --help"
	typed, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: -")
	if !unknown {
		return fmt.Errorf("%w%s", err, help)
	}
	if c.Command.Name == c.App.Name && slices.ContainsFunc(c.App.Commands, func(command *cli.Command) bool {
		return findFlag(command.Flags, "-"+typed) != nil
	}) {
		return fmt.Errorf("--%s goes after a command%s", typed, help)
	}
	var names []string
	for _, f := range c.Command.Flags {
		names = append(names, f.Names()[0])
	}
	return fmt.Errorf("no flag --%s%s%s", typed, suggest(typed, names, "--"), help)
}

// suggest offers the name that typed is most likely a slip for, if any is close.
func suggest(typed string, names []string, prefix string) string {
	best, least := "", 1+max(1, (len(typed)+1)/3)
	for _, name := range names {
		d := smetrics.WagnerFischer(strings.ToLower(typed), name, 1, 1, 1)
		// Stopping early is one slip, and so is typing the right letters in the wrong order.
		if len(typed) > 2 && strings.HasPrefix(name, typed) || slices.Equal(letters(typed), letters(name)) {
			d = min(d, 1)
		}
		if d < least {
			best, least = name, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %s%s?)", prefix, best)
}

func letters(word string) []rune { return slices.Sorted(slices.Values([]rune(strings.ToLower(word)))) }
