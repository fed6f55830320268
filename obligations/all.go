package obligations

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/qproof/qproof/history"
)

// CheckAll checks the histories of several queues in parallel, and returns a
// Result for each. Linearizability is local: the queues together are
// linearizable exactly when each is, once any [history.Shared] dequeue has gone to
// one of them. A violation may then rest on that choice, as its Aspect notes.
//
// The error is that of the first history that has one. The others are still checked.
func CheckAll(ctx context.Context, queues []*history.History, o Options) ([]Result, error) {
	settled, results, err := Settle(ctx, queues, o)
	for n, h := range settled {
		if len(h.Ops) < len(queues[n].Ops) {
			results[n].widen(h, queues[n])
		}
	}
	return results, err
}

func checkEach(ctx context.Context, queues []*history.History, o Options) ([]Result, error) {
	results, errs := make([]Result, len(queues)), make([]error, len(queues))
	var workers sync.WaitGroup
	var taken atomic.Int64
	for range min(len(queues), cmp.Or(max(o.Jobs, 0), runtime.GOMAXPROCS(0))) {
		workers.Go(func() {
			for n := taken.Add(1) - 1; n < int64(len(queues)); n = taken.Add(1) - 1 {
				results[n], errs[n] = Check(ctx, queues[n], o)
			}
		})
	}
	workers.Wait()
	return results, cmp.Or(errs...)
}
