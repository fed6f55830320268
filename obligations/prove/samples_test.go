package prove_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/obligations/prove"
	"github.com/qproof/qproof/obligations/verify"
)

// A sample is a queue whose last comment says what it wants. testdata/README.md has the
// syntax, and the tests of verify reject a line that departs from it.
type sample struct {
	name, dir string
	source    []byte
}

func sampleFiles(t *testing.T) []string {
	files := slices.Concat(must(filepath.Glob(ownSamples+"/*/queue.go")), must(filepath.Glob("../../testdata/traps/*/queue.go")))
	if len(files) == 0 {
		t.Fatal("no samples")
	}
	return files
}

func readSample(file string) sample {
	return sample{filepath.Base(filepath.Dir(file)), filepath.Dir(file), must(os.ReadFile(file))}
}

// samples returns them all, or with -short those that ask for it.
func samples(t *testing.T) (all []sample) {
	for _, file := range sampleFiles(t) {
		if s := readSample(file); !testing.Short() || s.isFor("short") {
			all = append(all, s)
		}
	}
	return all
}

func (s sample) isFor(check string) bool {
	return slices.Contains(strings.Fields(strings.Join(lines(s.source, "checks"), " ")), check)
}

// lines returns the rest of each comment line that starts with the given words.
func lines(source []byte, words string) (rests []string) {
	for line := range strings.Lines(string(source)) {
		if rest, ok := strings.CutPrefix(line, "// "+words); ok {
			rests = append(rests, strings.TrimSpace(rest))
		}
	}
	return rests
}

func parseFlags(text string) prove.Options {
	o, flags := prove.Options{Verify: verify.Options{Solver: pool}}, flag.NewFlagSet("prove", flag.ContinueOnError)
	flags.IntVar(&o.Verify.Ops, "ops", 0, "")
	flags.IntVar(&o.Verify.Capacity, "cap", 0, "")
	flags.BoolVar(&o.SkipBounded, "no-bounded", false, "")
	flags.Func("allow", "", func(kind string) error {
		o.Verify.Allow = append(o.Verify.Allow, verify.Name(kind))
		return nil
	})
	err := flags.Parse(strings.Fields(text))
	return must(o, err)
}

// For the slow verdicts too: go test -run Samples -thorough
func TestSamples(t *testing.T) {
	for _, s := range samples(t) {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			wants, slow := lines(s.source, "want prove"), lines(s.source, "want [slow] prove")
			if len(wants)+len(slow) == 0 {
				t.Fatal(`it needs a line "// want prove FLAGS: VERDICT"`)
			}
			if *thorough {
				wants = append(wants, slow...)
			}
			if len(wants) == 0 {
				t.Skip("needs -thorough")
			}
			p := load(t, s.dir)
			for _, want := range wants {
				flags, verdict, _ := strings.Cut(want, ": ")
				wantLines(t, must(prove.Program(t.Context(), p, parseFlags(flags))), verdict)
			}
		})
	}
}
