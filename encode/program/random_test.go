package program_test

import (
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/encode/program/internal/randomgo"
)

var (
	functions = flag.Int("functions", 150, "how many random functions to compare with compiled Go")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first random function")
	allBuilds = flag.Bool("builds", false, "also compile the random functions with -race, and without optimisation")
)

// batchSize is how many random functions share a package.
const batchSize = 150

// randomSubject loads the functions with the given seeds, and runs each on every input.
func randomSubject(t *testing.T, seeds ...uint64) (subject, scenario) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "go.mod"), "module cases\n\ngo 1.26\n")
	write(t, filepath.Join(dir, "cases.go"), randomgo.Package(seeds))
	return subject{dir, load(t, dir)}, cases(len(seeds) * randomgo.Inputs)
}

// outcomes gives, for each function, a line with its result on every input.
func outcomes(lines []string) (all []string) {
	for function := range slices.Chunk(lines, 2*randomgo.Inputs) {
		var results []string
		for run := range slices.Chunk(function, 2) {
			if run[0] == "true" {
				results = append(results, run[1])
			} else {
				results = append(results, run[0])
			}
		}
		all = append(all, fmt.Sprint(results))
	}
	return all
}

// inAnotherOrder reports whether a function has the wanted outcome in one of the other
// orders that a build may give it. One with too many orders is refused, which is no fault.
func inAnotherOrder(t *testing.T, seed uint64, want string) (found, refused bool) {
	s, all := randomSubject(t, seed)
	for other, err := range s.program.OtherBuilds(t.Context()) {
		if _, ok := errors.AsType[*program.UnsupportedError](err); ok {
			return false, true
		} else if err != nil {
			t.Fatal(err)
		}
		if s.program = other; outcomes(s.interpret(t, all))[0] == want {
			return true, false
		}
	}
	return false, false
}

func TestRandomFunctionsAgreeWithCompiledGo(t *testing.T) {
	t.Parallel()
	builds := [][]string{nil}
	if *allBuilds {
		builds = append(builds, []string{"-race"}, []string{"-gcflags=compiled/...=-N -l"})
	}
	var seeds []uint64
	for n := range uint64(*functions) {
		seeds = append(seeds, *firstSeed+n)
	}
	var runs, panics int
	reordered, refused := make([]int, len(builds)), 0
	for batch := range slices.Chunk(seeds, batchSize) {
		s, all := randomSubject(t, batch...)
		lines := s.interpret(t, all)
		runs += len(lines) / 2
		panics += len(lines) - len(slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return line == "panic" }))
		got := outcomes(lines)
		for b, flags := range builds {
			for i, want := range outcomes(compile(t, []subject{s}, flags...).run(t, 0, all)) {
				if got[i] == want {
					continue
				}
				switch found, tooMany := inAnotherOrder(t, batch[i], want); {
				case found:
					reordered[b]++
				case tooMany:
					refused++
				default:
					t.Errorf("seed %d, built with %q:\ninterpreted %s\n   compiled %s%s", batch[i], flags, got[i], want, randomgo.Function(batch[i]))
				}
			}
		}
	}
	t.Logf("%d runs, of which %d panic; functions that need another order, by build: %v; refused: %d", runs, panics, reordered, refused)
	if panics > runs/3 || refused > len(seeds)/20 {
		t.Error("too few functions run to their end for the comparison to mean much")
	}
}
