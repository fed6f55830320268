package input

import (
	"fmt"
	"math"

	"github.com/qproof/qproof/history"
)

// The limits that Options can change.
const (
	defaultMaxOperations = 50_000_000
	defaultMaxValueBytes = 512 << 20
)

// The other limits.
const (
	MaxLineSize = 64 << 20
	MaxLines    = math.MaxInt32 // what Op.Line holds
	maxQueues   = 1_000_000
)

// The errors for those.
var (
	ErrLongLine   = fmt.Errorf("the line is longer than %d MiB", MaxLineSize>>20)
	ErrManyLines  = fmt.Errorf("the file has more than %d lines", MaxLines)
	errManyQueues = fmt.Errorf("the file has more than %d queues", maxQueues)
	ErrIdle       = fmt.Errorf("more than %d MiB of the file in a row hold no operation", MaxLineSize>>20)
)

// CheckRoom returns an error if n operations are more than a file may hold.
func (in *Input) CheckRoom(n int) error {
	if n > in.MaxOperations {
		return fmt.Errorf("the file has more than %d operations; --max-ops raises the limit", in.MaxOperations)
	}
	return nil
}

// A Budget counts the bytes of text that go into tables of values.
type Budget struct{ used, Most int64 }

// Spend returns an error once more than Most bytes are spent.
func (b *Budget) Spend(bytes int) error {
	if b.used += int64(bytes); b.used > b.Most {
		return fmt.Errorf("the values take more than %g MiB in all; --max-value-mb raises the limit", float64(b.Most)/(1<<20))
	}
	return nil
}

// InternJSON returns the number of a value in table, and charges b if it is new.
func InternJSON(table *history.Values, text []byte, b *Budget) (history.Value, error) {
	before := table.Size()
	v, err := table.JSON(text)
	if err != nil {
		return v, err
	}
	return v, b.Spend(table.Size() - before)
}
