package crosscheck

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations/internal/oracle"
)

// TestMain lets the test binary stand in for an outside checker.
func TestMain(m *testing.M) {
	if len(os.Args) == 4 && os.Args[1] == "outside" {
		os.Exit(act(os.Args[2], os.Args[3]))
	}
	os.Exit(m.Run())
}

func outside(role string) *Command { return &Command{Words: []string{os.Args[0], "outside", role}} }

func act(role, path string) int {
	h, err := format.ReadFile(context.Background(), path, format.Options{})
	if err != nil {
		panic(err)
	}
	ok := oracle.BruteForce(h)
	switch role {
	case "trusting":
		ok = true
	case "hanging":
		time.Sleep(time.Hour)
	case "crashing":
		panic("out of luck")
	case "silent":
		return 0
	case "silent-crash":
		return 1
	case "torn":
		fmt.Println("valid: true\nvalid: false")
	case "chatty":
		fmt.Print(strings.Repeat("still thinking\n", 300000))
		fmt.Println("valid:", ok)
		return 7
	}
	if ok {
		return 0
	}
	return 1
}

func parse(t *testing.T, lines ...string) *history.History {
	t.Helper()
	h, err := format.Read(t.Context(), strings.NewReader(strings.Join(lines, "\n")+"\n"), "test", format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestOutcomesOfACommand(t *testing.T) {
	good := parse(t, `{"op":"enq","value":1,"call":1,"return":2}`, `{"op":"deq","call":3}`)
	bad := parse(t, `{"op":"deq","value":1,"call":1,"return":2}`)
	for _, c := range []struct {
		role     string
		patterns bool
		format   format.Format
		h        *history.History
		want     Outcome
	}{
		{role: "right", h: good, want: Linearizable},
		{role: "right", h: bad, format: format.Fastlin, want: NotLinearizable},
		{role: "right", h: good, format: format.Fastlin, want: Skipped},
		{role: "crashing", h: good, want: Crashed},
		{role: "hanging", h: good, want: TimedOut},
		{role: "chatty", h: good, want: Crashed},
		{role: "chatty", patterns: true, h: good, want: Linearizable},
		{role: "chatty", patterns: true, h: bad, want: NotLinearizable},
		{role: "torn", patterns: true, h: good, want: Unclear},
		{role: "silent", patterns: true, h: good, want: Unclear},
		{role: "silent-crash", patterns: true, h: good, want: Crashed},
	} {
		command := outside(c.role)
		command.Format = c.format
		if c.patterns {
			command.Linearizable, command.NotLinearizable = regexp.MustCompile("valid: true"), regexp.MustCompile("valid: false")
		}
		r := runner{checkers: []checker{{commandName, command.check}}}
		if c.want == TimedOut {
			r.Limit = 100 * time.Millisecond
		}
		if got, err := r.ask(t.Context(), 0, c.h); err != nil || got.outcome != c.want {
			t.Errorf("%s, patterns %v: got %+v, %v; want %s", c.role, c.patterns, got, err, c.want)
		}
	}
}

func TestExcerptIsBoundedAndDropsCutLines(t *testing.T) {
	var e excerpt
	_, _ = e.Write([]byte("first\n" + strings.Repeat("x", 4*excerptSize) + "not linearizable" + strings.Repeat(" ", excerptSize-18) + "\nlast\n"))
	if kept := len(e.head) + len(e.tail); kept > 3*excerptSize || !strings.HasPrefix(string(e.tail), "linearizable") {
		t.Fatalf("kept %d bytes, and a tail of %.20q", kept, e.tail)
	}
	for pattern, want := range map[string]bool{"first": true, "last": true, "^linearizable": false} {
		if got := e.matches(regexp.MustCompile(pattern)); got != want {
			t.Errorf("%s: matched is %v", pattern, got)
		}
	}
}

func TestSplit(t *testing.T) {
	for line, want := range map[string][]string{
		` a  b	{} `:           {"a", "b", "{}"},
		`'a b'"c d"e\ f`:      {"a bc de f"},
		`'' "" $(x) $HOME *`:  {"", "", "$(x)", "$HOME", "*"},
		`"a\"b\n\\" 'c\' '|'`: {`a"b\n\`, `c\`, "|"},
		"a \\\n b":            {"a", "b"},
		`a 'b`:                nil,
		`a "b\"`:              nil,
		`a \`:                 nil,
		`a | b`:               nil,
		`a <{}`:               nil,
	} {
		if got, err := Split(line); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("Split(%q) = %q, %v; want %q", line, got, err, want)
		}
	}
}
