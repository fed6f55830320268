package export

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/obligations/internal/theorem"
)

const (
	manifestName   = "manifest.json"
	manifestFormat = "qproof-obligations"

	scriptSuffix = ".smt2"
	answerSuffix = ".out" // follows the whole name of a script
)

// A sort says what was exported, and so how answers add up to a verdict.
type sort string

const (
	historySort sort = "history"
	packageSort sort = "package"
)

type manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Sort    sort   `json:"sort"`
	Input   string `json:"input"`

	Operations int      `json:"operations,omitempty"` // of a history
	Queues     []string `json:"queues,omitempty"`     // the key of each, or "" for the only one

	Subject string             `json:"subject,omitempty"` // of a package
	Bounds  *bounds            `json:"bounds,omitempty"`
	Scope   *theorem.Statement `json:"scope,omitempty"`
	// Repeats lists the capacities that need no scripts, as a larger one gives the same queue.
	Repeats []int `json:"repeats,omitempty"`

	Gaps    []string `json:"gaps,omitempty"` // why no answers can add up to a pass
	Notes   []string `json:"notes,omitempty"`
	Scripts []script `json:"scripts"`

	// These are for any number of threads, and have no part in a verdict.
	Horn    []script `json:"horn,omitempty"`
	Dequeue string   `json:"dequeue,omitempty"` // the file with deq(v)
}

type bounds struct {
	Ops       int `json:"ops"`
	Capacity  int `json:"capacity,omitempty"`
	Producers int `json:"producers,omitempty"`
	Consumers int `json:"consumers,omitempty"`
	theorem.Sizes
}

type mix struct {
	Enqueues int `json:"enqueues"`
	Dequeues int `json:"dequeues"`
}

func (m mix) size() int { return m.Enqueues + m.Dequeues }

// A script is the manifest's entry for one file.
type script struct {
	File       string `json:"file"`
	SHA256     string `json:"sha256"`
	Obligation string `json:"obligation"`
	Queue      int    `json:"queue,omitempty"` // a position in Queues
	Mix        *mix   `json:"mix,omitempty"`
	Capacity   *int   `json:"capacity,omitempty"` // unless it is that of the bounds
	meaning

	// Expect is the answer, if it was found during the export.
	Expect answer `json:"expect,omitempty"`
}

// A meaning tells a person what a script asks, and what each answer says.
type meaning struct {
	Asks  string `json:"asks"`
	Sat   string `json:"sat"`
	Unsat string `json:"unsat"`
}

func readManifest(dir string) (*manifest, error) {
	path := filepath.Join(dir, manifestName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s has no %s; qproof obligations --out writes one", dir, manifestName)
	} else if err != nil {
		return nil, err
	}
	// An editor on Windows may have added a byte-order mark, or made it UTF-16.
	if text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	m := &manifest{}
	err = json.Unmarshal(text, m)
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("%s:%d: not JSON: %w", path, 1+strings.Count(string(text[:max(bad.Offset-1, 0)]), "\n"), err)
	}
	if m.Version > jsonout.Version {
		err = fmt.Errorf("it has version %d, and this qproof reads up to %d", m.Version, jsonout.Version)
	} else if err == nil {
		err = m.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// check covers what all sorts have in common.
func (m *manifest) check() error {
	if m.Format != manifestFormat || m.Version != jsonout.Version {
		return errors.New("it is not a manifest of obligations")
	}
	seen := map[string]bool{}
	for _, s := range m.Scripts {
		if !filepath.IsLocal(s.File) || filepath.Base(s.File) != s.File || filepath.Ext(s.File) != scriptSuffix || seen[s.File] {
			return fmt.Errorf("%q is listed twice, or is not the name of a script", s.File)
		}
		seen[s.File] = true
	}
	return nil
}
