package format

import (
	"fmt"
	"math"
)

// The limits that Options can change.
const (
	defaultMaxOperations = 50_000_000
	defaultMaxValueBytes = 512 << 20
)

// The other limits.
const (
	maxLineSize = 64 << 20
	maxLines    = math.MaxInt32 // what Op.Line holds
	maxQueues   = 1_000_000
)

var (
	errLongLine   = fmt.Errorf("the line is longer than %d MiB", maxLineSize>>20)
	errManyLines  = fmt.Errorf("the file has more than %d lines", maxLines)
	errManyQueues = fmt.Errorf("the file has more than %d queues", maxQueues)
	errIdle       = fmt.Errorf("more than %d MiB of the file in a row hold no operation", maxLineSize>>20)
)

// room returns an error if n operations are more than a file may hold.
func (in *input) room(n int) error {
	if n > in.MaxOperations {
		return fmt.Errorf("the file has more than %d operations; --max-ops raises the limit", in.MaxOperations)
	}
	return nil
}

// A budget counts the bytes of text that go into tables of values.
type budget struct{ used, most int64 }

func (b *budget) spend(bytes int) error {
	if b.used += int64(bytes); b.used > b.most {
		return fmt.Errorf("the values take more than %g MiB in all; --max-value-mb raises the limit", float64(b.most)/(1<<20))
	}
	return nil
}
