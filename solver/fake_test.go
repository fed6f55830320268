package solver

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

// With fakeVariable set, the test binary plays a faulty solver. With
// clientVariable set, it plays a program that uses the solver named there.
const (
	fakeVariable   = "SOLVER_TEST_FAKE"
	clientVariable = "SOLVER_TEST_CLIENT"
)

func TestMain(m *testing.M) {
	switch {
	case os.Getenv(fakeVariable) != "":
		playSolver(os.Getenv(fakeVariable))
	case os.Getenv(clientVariable) != "":
		pool := NewPool(Config{Path: os.Getenv(clientVariable)})
		fmt.Println(pool.Solve(context.Background(), pigeons(NewFormula(Boolean), 15)))
	default:
		os.Exit(m.Run())
	}
}

func hang() { time.Sleep(time.Minute) }

func playSolver(fault string) {
	if slices.Contains(os.Args, "--version") {
		playVersion(fault)
		return
	}
	checks := 0
	for in := bufio.NewScanner(os.Stdin); in.Scan(); {
		switch line := in.Text(); {
		case strings.HasPrefix(line, "(echo"):
			fmt.Println(strings.Split(line, `"`)[1])
		case strings.HasPrefix(line, "(check-sat"):
			checks++
			playCheck(fault, checks, line)
		case line == "(reset)" && checks == 2:
			playReading(fault)
		case strings.HasPrefix(line, "(get-value"):
			fmt.Println("((t1 false))")
		case line == "(get-unsat-assumptions)":
			fmt.Println("(t7)")
		case line == "(get-info :reason-unknown)":
			fmt.Println(`(:reason-unknown "too hard")`)
		}
	}
}

func playVersion(fault string) {
	switch fault {
	case "hangs on version":
		hang()
	case "other program":
		fmt.Println("frobnicate 1.0")
	case "silent":
	default:
		fmt.Println("Z3 version 4.8.12 - 64 bit")
	}
}

// playReading misbehaves as the first formula begins to arrive.
func playReading(fault string) {
	switch fault {
	case "stops reading":
		hang()
	case "dies reading":
		os.Exit(7)
	case "floods":
		for {
			fmt.Print("blah ")
		}
	}
}

func playCheck(fault string, checks int, line string) {
	if answer, ok := strings.CutPrefix(fault, "always "); ok {
		fmt.Println(answer)
		return
	}
	switch answer, says := strings.CutPrefix(fault, "says "); {
	case fault == "hangs on handshake":
		hang()
	case checks <= 2:
		fmt.Println([]string{"sat", "unsat"}[checks-1])
	case says:
		fmt.Println(answer)
	case fault == "dies":
		fmt.Println("unsat")
		fmt.Fprintln(os.Stderr, "segmentation fault")
		os.Exit(7)
	case fault == "closes output":
		_ = os.Stdout.Close()
		hang()
	case fault == "not dense" && strings.Contains(line, denseTactic):
		fmt.Println("unknown")
	case fault == "not dense":
		fmt.Println("unsat")
	default:
		hang()
	}
}

func fakePool(t *testing.T, fault string) *Pool {
	t.Setenv(fakeVariable, fault)
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return newPool(t, Config{Path: self})
}

// bulky returns a formula that needs its one variable true, and that is too
// long to fit in a pipe.
func bulky(logic Logic) *Formula {
	f := NewFormula(logic)
	a := f.Bool("")
	for range 30_000 {
		f.Assert(a)
	}
	return f
}

func wantFailure(t *testing.T, fault, want string) {
	t.Run(fault, func(t *testing.T) {
		pool := fakePool(t, fault)
		answer, err := pool.Solve(t.Context(), bulky(Boolean))
		if err == nil || !strings.Contains(err.Error(), want) || answer.Status != Unknown {
			t.Fatalf("got %v, %v; want an error with %q", answer.Status, err, want)
		}
		if strings.ContainsAny(err.Error(), "\x1b\n") || len(err.Error()) > 1000 {
			t.Errorf("the message is not fit for a terminal: %q", err)
		}
		if pool.running() != 0 {
			t.Error("the process was kept")
		}
	})
}

func TestFaultySolvers(t *testing.T) {
	for fault, want := range map[string]string{
		"other program":                "neither Z3 nor cvc5",
		"silent":                       "no answer to --version",
		"always unsat":                 "test queries",
		"always sat":                   "test queries",
		"always unknown":               "test queries",
		"dies":                         "segmentation fault",
		"dies reading":                 "exit status 7",
		"closes output":                "closed its output",
		"floods":                       "unexpected reply",
		"says ":                        "unexpected reply",
		"says \x1b[2Jhello":            "unexpected reply",
		"says unsat\nsat":              "unexpected reply",
		"says unsatisfied":             "unexpected reply",
		"says (error \"oops\")\nunsat": "oops",
		"says sat":                     "model does not satisfy",
	} {
		wantFailure(t, fault, want)
	}
}

func TestSlowStartIsAnError(t *testing.T) {
	defer func(d time.Duration) { probeTimeout = d }(probeTimeout)
	probeTimeout = 200 * time.Millisecond
	wantFailure(t, "hangs on version", "no reply within")
	wantFailure(t, "hangs on handshake", "no reply within")
}

func TestHangingSolverIsKilled(t *testing.T) {
	for _, fault := range []string{"hangs on version", "hangs on handshake", "stops reading", "hangs"} {
		pool := fakePool(t, fault)
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(150*time.Millisecond, cancel)
		if _, err := pool.Solve(ctx, bulky(Boolean)); !errors.Is(err, context.Canceled) || pool.running() != 0 {
			t.Errorf("%s: got %v, with %d running", fault, err, pool.running())
		}
	}
}

func TestGivingUpIsNotAnError(t *testing.T) {
	for fault, want := range map[string]string{
		"says unknown":                 "too hard",
		`says (error "out of memory")`: "out of memory",
	} {
		answer, err := fakePool(t, fault).Solve(t.Context(), bulky(Boolean))
		if err != nil || answer.Status != Unknown || !strings.Contains(answer.Reason, want) {
			t.Errorf("%s: got %+v, %v", fault, answer, err)
		}
	}
}

func TestDenseFallsBackToDefaults(t *testing.T) {
	expect(t, open(t, fakePool(t, "not dense"), bulky(DenseDifference)), Unsat)
}

func TestFalseEvidenceAboutAssumptions(t *testing.T) {
	for fault, want := range map[string]string{"says sat": "model does not satisfy", "says unsat": "unexpected reply"} {
		f := NewFormula(Boolean)
		_, err := open(t, fakePool(t, fault), f).Core(t.Context(), f.Bool(""))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", fault, err)
		}
	}
}
