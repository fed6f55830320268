package external

import (
	"testing"

	// The imports keep the modules in go.mod, which is where verify finds them.
	_ "github.com/panjf2000/gnet/v2/pkg/queue"
	_ "github.com/puzpuzpuz/xsync/v4"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/verify"
)

func TestGnet(t *testing.T) {
	verify.Test(t, "github.com/panjf2000/gnet/v2/pkg/queue", verify.Options{Ops: 4})
}

// TryEnqueue gives up when it loses a race, although there is room. TryDequeue does so too, and
// when the first slot is reserved but not yet filled, although values may be waiting.
func TestXsync(t *testing.T) {
	o := verify.Options{Ops: 4, Source: program.Options{Type: "MPMCQueue"}}
	for _, want := range []verify.Counterexample{{Kind: verify.VFull, Ops: 2}, {Kind: verify.VWit, Ops: 3}} {
		r, err := verify.Package(t.Context(), "github.com/puzpuzpuz/xsync/v4", o)
		if err != nil {
			t.Fatal(err)
		}
		if r.Verdict != verify.Violated {
			t.Fatalf("the verdict is %s, want violated; %s", r.Verdict, r.Reason)
		}
		if c := r.Counterexample; c.Kind != want.Kind || c.Ops != want.Ops {
			t.Errorf("%s with %d operations, want %s with %d", c.Kind, c.Ops, want.Kind, want.Ops)
		}
		if err := r.Counterexample.WriteText(t.Output()); err != nil {
			t.Fatal(err)
		}
		o.Allow = append(o.Allow, want.Kind)
	}
}
