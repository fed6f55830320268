package verify

import (
	"fmt"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/explore"
)

// A Wait is a place where an operation may stay for ever, though that is no Deadlock.
type Wait struct {
	Kind     WaitKind
	Position program.Position
}

// A WaitKind says why a Wait is no Deadlock.
type WaitKind string

// The kinds of Wait.
const (
	// OnUnknownNumber is a loop that only a test of the clock, a random number or the CPU count
	// ends. The search takes both outcomes of each test, and a real run may not.
	OnUnknownNumber WaitKind = "unknown_number"
	// OnEmpty is a dequeue that waits on an empty queue, though alone it reports empty.
	OnEmpty WaitKind = "empty"
	// OnFull is an enqueue that waits on a full queue, though alone it is refused.
	OnFull WaitKind = "full"
)

// String says what a pass must own up to, as a clause.
func (w Wait) String() string {
	switch w.Kind {
	case OnEmpty:
		return fmt.Sprintf("a dequeue can wait for ever on an empty queue at %s, though alone it reports empty", w.Position)
	case OnFull:
		return fmt.Sprintf("an enqueue can wait for ever on a full queue at %s, though alone it is refused", w.Position)
	}
	return fmt.Sprintf("a hang that depends on the clock, a random number or the CPU count is not ruled out at %s", w.Position)
}

// A sightedWait is a Wait with the first setting that has one of its kind.
type sightedWait struct {
	Wait
	setting
}

func (c *mixCheck) recordWaits(found explore.Findings) {
	c.found.update(func() {
		for kind, at := range map[WaitKind]*program.Position{OnUnknownNumber: found.GuessedHang, OnEmpty: found.EmptyWait, OnFull: found.FullWait} {
			if old, seen := c.found.waits[kind]; at != nil && (!seen || c.before(old.setting)) {
				c.found.waits[kind] = sightedWait{Wait{kind, *at}, c.setting}
			}
		}
	})
}

// allWaits returns the first Wait of each kind.
func (f *findings) allWaits() (all []Wait) {
	for _, kind := range []WaitKind{OnUnknownNumber, OnEmpty, OnFull} {
		if first, seen := f.waits[kind]; seen {
			all = append(all, first.Wait)
		}
	}
	return all
}
