package optimise

import (
	"fmt"

	"github.com/qproof/qproof/encode/internal/ir"
)

// Checked is Function for tests: it runs ir.Check before the first pass and after each
// one. An error names the pass at fault, and shows f as that pass left it. p is the
// program that f belongs to, or nil.
func Checked(p *ir.Program, f *ir.Function) error { return runChecked(passes, p, f) }

func runChecked(passes []pass, p *ir.Program, f *ir.Function) error {
	if err := ir.Check(f, ir.Lowered); err != nil {
		return fmt.Errorf("after lowering: %w\n%s", err, ir.Dump(p, f, ir.ShowAll))
	}
	for n, pass := range passes {
		pass.run(f)
		if err := ir.Check(f, pass.leaves); err != nil {
			return fmt.Errorf("after pass %d, %s: %w\n%s", n+1, pass.name, err, ir.Dump(p, f, ir.ShowAll))
		}
	}
	return nil
}
