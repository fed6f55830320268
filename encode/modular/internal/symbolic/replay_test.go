package symbolic

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/program"
)

var (
	thorough = flag.Bool("thorough", false, "replay every queue of the archives, more mutants and more runs")
	folders  = flag.String("folders", "", "a pattern for more folders that hold a queue to replay")
)

// A tally counts runs by how they end, and the steps of the graphs that they take.
type tally struct {
	sync.Mutex
	counts map[string]int
}

func (t *tally) add(what string, n int) {
	t.Lock()
	defer t.Unlock()
	t.counts[what] += n
}

// replay makes one run, and returns what the graphs got wrong in it.
func replay(q *Queue, seed uint64, counts *tally) (wrong error) {
	capacities := []int64{usualCapacity}
	if q.Program.Choice().TakesCapacity {
		capacities = []int64{usualCapacity, 2, 8, 1, 3, 0, 4, -1}
	}
	asked := capacities[seed%uint64(len(capacities))]
	if _, err := q.Program.Start(int(asked)); err != nil {
		asked = q.usual()
	}
	covered := false
	// Where the constructor was followed on a guess, one of the machines is right.
	for _, part := range q.everyPart() {
		for n, m := range part.machines {
			real, err := q.Program.Start(int(asked))
			if err != nil {
				return nil
			}
			covered = covered || m.Heap().Span.Least <= asked && asked <= m.Heap().Span.Greatest
			l := newLockstep(part, n, real, asked)
			if l == nil {
				continue
			}
			if err = l.run(rand.New(rand.NewPCG(seed, 1))); err == nil || errors.Is(err, errFault) || errors.Is(err, errDisowned) {
				counts.add(fmt.Sprint("runs that end with: ", err), 1)
				counts.add("steps", l.steps)
				return nil
			}
			wrong = fmt.Errorf("seed %d, capacity %d: %w", seed, asked, err)
		}
	}
	if !covered && !q.onlyNamed {
		return fmt.Errorf("no part is for the capacity %d", asked)
	}
	return wrong
}

// replayAll returns the first thing that some runs find wrong.
func replayAll(q *Queue, runs int, counts *tally) error {
	for seed := range runs {
		if err := replay(q, uint64(seed), counts); err != nil {
			return err
		}
	}
	return nil
}

func load(t *testing.T, source []byte) (*program.Program, error) {
	dir := t.TempDir()
	for name, text := range map[string][]byte{"go.mod": []byte("module queue\n\ngo 1.24\n"), "queue.go": source} {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return program.Load(t.Context(), dir, program.Options{})
}

// accepted returns the queue in a file, or nil if the loader or the prover refuses it.
func accepted(t *testing.T, source []byte) *Queue {
	p, err := load(t, source)
	if err != nil {
		return nil
	}
	parts, err := Explore(p)
	if err != nil {
		return nil
	}
	return parts[0]
}

func matching(t *testing.T, pattern string) (files []txtar.File) {
	names, _ := filepath.Glob(pattern)
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		if filepath.Ext(name) == ".txtar" {
			files = append(files, txtar.Parse(data).Files...)
		} else {
			files = append(files, txtar.File{Name: filepath.Base(filepath.Dir(name)), Data: data})
		}
	}
	if len(files) == 0 {
		t.Fatal("nothing matches ", pattern)
	}
	return files
}

// mutantsOf returns up to n copies of a file, each with one operator or constant changed.
func mutantsOf(f txtar.File, n int) (all []txtar.File) {
	source := string(f.Data)
	for _, change := range [][2]string{
		{" < ", " <= "}, {" >= ", " > "}, {" == ", " != "}, {" != ", " == "}, {"++", "--"}, {"(1)", "(2)"}, {" - 1", ""},
		{"(0)", "(1)"}, {" && ", " || "}, {"true", "false"}, {"false", "true"}, {".head", ".tail"}, {".tail", ".head"},
	} {
		for at := range source {
			if strings.HasPrefix(source[at:], change[0]) {
				changed := source[:at] + change[1] + source[at+len(change[0]):]
				all = append(all, txtar.File{Name: fmt.Sprint(f.Name, "-mutant", len(all)), Data: []byte(changed)})
			}
		}
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all[:min(n, len(all))]
}

func sample(t *testing.T, name string) txtar.File {
	return matching(t, filepath.Join("../../../../testdata/queues", name, "queue.go"))[0]
}

// The prover is a second semantics of the IR, so each run of the interpreter must be a run
// of the step graphs, with the same shared state and results.
func TestReplay(t *testing.T) {
	const archives = "../../../../obligations/prove/testdata/"
	files := slices.Concat(matching(t, "../../../../testdata/queues/*/queue.go"), matching(t, "../../../../testdata/traps/*/queue.go"))
	for n, f := range matching(t, archives+"*.txtar") {
		if *thorough || n%4 == 0 {
			files = append(files, f)
		}
	}
	for _, name := range []string{"herlihywing", "michaelscott", "twolock"} {
		files = append(files, mutantsOf(sample(t, name), 4)...)
	}
	runs := 12
	if *thorough {
		runs = 100
		for _, f := range slices.Concat(matching(t, archives+"correct.txtar"), matching(t, archives+"more.txtar")) {
			files = append(files, mutantsOf(f, 3)...)
		}
	}
	if *folders != "" {
		files = append(files, matching(t, filepath.Join(*folders, "*.go"))...)
	}
	counts := &tally{counts: map[string]int{}}
	t.Cleanup(func() {
		if t.Log(counts.counts); counts.counts["queues"] < counts.counts["files"]/3 {
			t.Error("too few of the queues are within the prover's fragment")
		}
	})
	for _, f := range files {
		t.Run(f.Name, func(t *testing.T) {
			t.Parallel()
			counts.add("files", 1)
			if q := accepted(t, f.Data); q != nil {
				counts.add("queues", 1)
				if err := replayAll(q, runs, counts); err != nil {
					t.Errorf("%v\n%s", err, f.Data)
				}
			}
		})
	}
}

func TestReplayNoticesAWrongTranslation(t *testing.T) {
	// lastOf returns the last step of m that is no fault and passes a test.
	lastOf := func(m *Method, is func(*Step) bool) *Step {
		steps := slices.DeleteFunc(slices.Clone(m.Steps), func(s *Step) bool { return s.Fault != "" || !is(s) })
		return steps[len(steps)-1]
	}
	writes := func(s *Step) bool { return len(s.Writes) > 0 }
	breaks := map[string]func(*Queue){
		"a lost write":   func(q *Queue) { lastOf(q.Enq, writes).Writes = nil },
		"a wrong result": func(q *Queue) { lastOf(q.Deq, func(s *Step) bool { return s.OK }).result = linear.Const(Other) },
		"a wrong start":  func(q *Queue) { q.Cells[0].Initial++ },
		"a missing step": func(q *Queue) {
			gone := lastOf(q.Deq, func(s *Step) bool { return s.OK })
			q.Deq.Steps = slices.DeleteFunc(q.Deq.Steps, func(s *Step) bool { return s == gone })
		},
		"a reversed test": func(q *Queue) {
			g := lastOf(q.Deq, func(s *Step) bool { return s.OK && len(s.Guard) > 0 }).Guard
			g[len(g)-1] = g[len(g)-1].Not()
		},
	}
	for _, name := range []string{"herlihywing", "michaelscott", "twolock"} {
		p := accepted(t, sample(t, name).Data).Program
		for what, spoil := range breaks {
			parts, err := Explore(p)
			if err != nil {
				t.Fatal(err)
			}
			q := parts[0]
			if spoil(q); replayAll(q, 100, &tally{counts: map[string]int{}}) == nil {
				t.Errorf("%s: %s goes unnoticed", name, what)
			}
		}
	}
}
