package source

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/types"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
)

// arch selects files by their build constraints. It is always 64 bits wide, so
// that constants such as bits.UintSize agree with sizes.
var arch = wideArch(runtime.GOARCH)

func wideArch(host string) string {
	if strconv.IntSize == 64 {
		return host
	}
	return "amd64"
}

var sizes = types.SizesFor("gc", arch)

// A goCommand runs the go command in one folder.
type goCommand struct {
	dir       string
	env       []string
	flags     []string
	workspace string // path of go.work, if one is in use
	inModule  bool
}

// newGoCommand prepares to list packages from dir without writing to it.
func newGoCommand(ctx context.Context, dir string, env ...string) (*goCommand, error) {
	g := &goCommand{dir: dir}
	g.env = append(os.Environ(), "PWD="+dir, "GO111MODULE=on",
		"CGO_ENABLED=0", "GOOS="+runtime.GOOS, "GOARCH="+arch)
	g.env = append(g.env, env...)
	out, err := g.run(ctx, "env", "-json", "GOMOD", "GOWORK", "GOFLAGS")
	if err != nil {
		return nil, err
	}
	var vars struct{ GOMOD, GOWORK, GOFLAGS string }
	if err := json.Unmarshal(out, &vars); err != nil {
		return nil, fmt.Errorf("reading the output of go env: %w", err)
	}
	g.inModule = vars.GOMOD != "" && vars.GOMOD != os.DevNull
	if strings.Contains(vars.GOFLAGS, "-mod=mod") {
		g.flags = append(g.flags, "-mod=readonly")
	}
	if vars.GOWORK != "off" {
		g.workspace = vars.GOWORK
	}
	return g, nil
}

func (g *goCommand) run(ctx context.Context, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Env, cmd.Stderr = g.dir, g.env, &stderr
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("the go command is needed to read Go source, and is not in PATH")
	case err != nil:
		return nil, fmt.Errorf("go %s: %w: %s", args[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return out, nil
}

// readOnlyOverlay writes an overlay that replaces a file with itself. The go command
// updates go.work.sum even with -mod=readonly, but never a file that is overlaid.
func readOnlyOverlay(file string) (overlay string, remove func(), err error) {
	replacement := file
	if _, err := os.Stat(file); err != nil {
		replacement = "" // stays absent
	}
	text, err := json.Marshal(map[string]map[string]string{"Replace": {file: replacement}})
	if err != nil {
		return "", nil, err
	}
	f, err := os.CreateTemp("", "qproof-overlay-")
	if err != nil {
		return "", nil, err
	}
	remove = func() { _ = os.Remove(f.Name()) }
	_, err = f.Write(text)
	if err = errors.Join(err, f.Close()); err != nil {
		remove()
		return "", nil, err
	}
	return f.Name(), remove, nil
}

// listFetched lists patterns from a temporary module that requires wanted. The
// files are in the module cache, so they outlive that module.
func listFetched(ctx context.Context, wanted []string, patterns ...string) (*listing, error) {
	dir, err := os.MkdirTemp("", "qproof-module-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	g, err := newGoCommand(ctx, dir, "GOWORK=off")
	if err != nil {
		return nil, err
	}
	g.flags = []string{"-mod=mod"}
	if _, err := g.run(ctx, "mod", "init", "qproof.invalid/temporary"); err != nil {
		return nil, err
	}
	if _, err := g.run(ctx, append([]string{"get", "--"}, wanted...)...); err != nil {
		return nil, err
	}
	return g.list(ctx, patterns...)
}
