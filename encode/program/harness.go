package program

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/source"
)

// A HarnessRequest says what [LoadHarness] is to write.
type HarnessRequest struct {
	Prefix   string   // begins the name of each declaration
	Dir      string   // the folder of the file that the harness goes in
	Capacity int      // that of the queue in which the values arose
	Values   []string // as [Machine.Text] gives them
	Spares   int      // how many other values are to follow those
}

// A Harness is Go source through which a test uses the compiled queue, just as the
// interpreter does. It declares these, with a Prefix that may be longer than was asked for:
//
//	func PrefixQueue(capacity int) (enqueue func(Element) bool, dequeue func() (Element, bool))
//	func PrefixValues() []Element
type Harness struct {
	Package      string   // that of the queue, or "" if the file is in another folder
	Imports      []string // the lines of an import declaration
	Declarations string
	Prefix       string
	Element      string
}

// LoadHarness finds the queue as [Load] does, and writes a harness for it.
func LoadHarness(ctx context.Context, pattern string, o Options, want HarnessRequest) (h Harness, err error) {
	defer source.Recover(func(cause error) { h, err = Harness{}, cause })
	driver, err := source.Load(ctx, pattern, source.Options(o))
	if err != nil {
		return h, err
	}
	p, err := fromDriver(driver)
	if err != nil {
		return h, err
	}
	c, err := p.newClient(want.Capacity, maxSetUpSteps, nil)
	if err != nil {
		return h, err
	}
	name, dir, path := driver.Location()
	outside := !isSameFolder(dir, want.Dir)
	if outside && path == "" {
		return h, fmt.Errorf("package %s cannot be imported, so the test must be in %s", name, dir)
	}
	written, err := driver.Harness(want.Prefix, outside, c.samplesOf(want))
	if err != nil && outside {
		return h, fmt.Errorf("%w; a test in %s could use what the package does not export", err, dir)
	} else if outside {
		name = ""
	}
	return Harness{name, written.Imports, written.Declarations, written.Prefix, written.Element}, err
}

func isSameFolder(a, b string) bool {
	first, err1 := os.Stat(a)
	second, err2 := os.Stat(b)
	return err1 == nil && err2 == nil && os.SameFile(first, second)
}

func (m *Machine) samplesOf(want HarnessRequest) (samples []source.Sample) {
	for _, text := range want.Values {
		samples = append(samples, m.sampleOf(text))
	}
	for k := 1; len(samples) < len(want.Values)+want.Spares; k++ {
		if text := m.Text(m.Element(k)); !slices.Contains(want.Values, text) {
			samples = append(samples, m.sampleOf(text))
		}
	}
	return samples
}

var (
	itemText  = regexp.MustCompile(`^item(\{?)(\d+)\}?$`)
	boxedText = regexp.MustCompile(`^([\w.]+)\((\{.*\})\)$`) // a struct in an interface
)

// sampleOf undoes [Machine.Text], for a value that a client can enqueue.
func (m *Machine) sampleOf(text string) source.Sample {
	var shown string
	if kind := m.code.Element.Kind; m.isCompound() || kind != ir.Pointer && kind != ir.Interface || json.Unmarshal([]byte(text), &shown) != nil {
		return source.Sample{JSON: json.RawMessage(text)}
	}
	if match := itemText.FindStringSubmatch(shown); match != nil {
		k, _ := strconv.Atoi(match[2])
		return source.Sample{Item: k, Filled: match[1] != ""}
	}
	for i, g := range m.code.Globals {
		is := func(t *ir.Type, v Value) bool {
			if m.code.Element.Kind == ir.Pointer {
				return v.Form == ir.FormPointer && m.Text(v.Unboxed()) == text
			}
			return v != (Value{}) && strings.HasSuffix(shown, "("+m.show(t, v)+")")
		}
		object := ir.GlobalObject(i)
		switch {
		case g.Declared == nil:
		case (g.Type.Kind == ir.Pointer || g.Type.Kind == ir.Interface) && is(g.Type, m.heap.Cells[Address{Object: object}]):
			return source.Sample{Variable: g.Declared}
		case shown == "&"+m.Name(Address{Object: object}) || strings.HasSuffix(shown, "(&"+m.objectName(object)+")"):
			return source.Sample{Variable: g.Declared, Address: true}
		}
	}
	return source.Sample{Text: boxedText.ReplaceAllString(shown, "$1$2")}
}
