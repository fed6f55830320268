package verify_test

import (
	"context"
	"fmt"

	"github.com/qproof/qproof/obligations/verify"
)

// A stack is not a queue, and three operations show it.
func ExamplePackage() {
	r, err := verify.Package(context.Background(), "../../testdata/queues/treiber", verify.Options{Ops: 4})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(r.Verdict)
	if c := r.Counterexample; c != nil {
		fmt.Println(c.Kind, "with", c.Ops, "operations")
	}
	// Output:
	// violated
	// VOrd with 3 operations
}
