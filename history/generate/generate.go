package generate

import (
	"errors"
	"fmt"

	"github.com/qproof/qproof/history"
)

// maxOperations turns a slip of the finger into an error: a history of this
// length already fills some 5 GB.
const maxOperations = 100_000_000

// A Config describes a history. Equal Configs give equal histories on every
// platform and Go release.
type Config struct {
	Seed       uint64
	Operations int
	Clients    int

	// Values is the size of the alphabet: enqueues draw from the integers 1 to
	// Values. If it is 0, every enqueue has a value of its own.
	Values int

	// Crashes is the share of operations that never return. Half of them take
	// effect, and the client goes on as a new process.
	Crashes float64

	// Stalls is the share of operations that take some 10 to 20 times as long
	// as the others.
	Stalls float64

	// HeavyTails draws latencies from a Pareto distribution: about one operation
	// in k takes k times as long as the quickest, up to k = 1000.
	HeavyTails bool

	// Backlog is the depth that the queue grows to and then hovers round.
	Backlog int

	Fault Fault

	// FaultAt places the fault, from just above 0 for the start to 1 for the
	// end; 0 means the middle. A fault comes earlier if it would not fit.
	FaultAt float64

	// FaultDistance is how many dequeued values apart the two results of a Swap
	// are, at least. 0 means just enough that overlap is unlikely to excuse it.
	FaultDistance int
}

// History simulates clients of a FIFO queue and returns exactly c.Operations
// operations, in order of their calls. No two events share a time. Without a
// fault the history is linearizable. The work is linear in its length.
func History(c Config) (*history.History, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	s := newSimulation(c)
	if c.Fault.scripted() {
		s.run(func() bool { return !s.faultIsDue() }, s.randomPlan)
		s.plant()
	}
	s.run(func() bool { return s.remaining() > 0 }, s.randomPlan)
	if c.Fault == Swap {
		if err := s.swapResults(); err != nil {
			return nil, err
		}
	}
	return s.h, nil
}

func (c Config) validate() error {
	switch {
	case c.Operations < 0 || c.Operations > maxOperations:
		return fmt.Errorf("operations must be from 0 to %d, not %d", maxOperations, c.Operations)
	case c.Clients < 1:
		return fmt.Errorf("clients must be at least 1, not %d", c.Clients)
	case c.Values < 0:
		return fmt.Errorf("values must be positive, or 0 for distinct values, not %d", c.Values)
	case !isShare(c.Crashes):
		return fmt.Errorf("crashes must be a share from 0 to 1, not %v", c.Crashes)
	case !isShare(c.Stalls):
		return fmt.Errorf("stalls must be a share from 0 to 1, not %v", c.Stalls)
	case !isShare(c.FaultAt):
		return fmt.Errorf("the fault's position must be from 0 to 1, not %v", c.FaultAt)
	case c.Backlog < 0 || c.Backlog > c.Operations:
		return fmt.Errorf("backlog must be from 0 to the number of operations, %d, not %d", c.Operations, c.Backlog)
	}
	return c.validateFault()
}

func (c Config) validateFault() error {
	least, known := leastOperations[c.Fault]
	switch {
	case !known:
		return unknownFault(string(c.Fault))
	case c.Operations < least:
		return fmt.Errorf("a %s fault needs at least %d operations, not %d", c.Fault, least, c.Operations)
	case c.FaultDistance < 0 || c.FaultDistance > c.Operations:
		return fmt.Errorf("the fault's distance must be from 0 to the number of operations, %d, not %d", c.Operations, c.FaultDistance)
	case c.FaultDistance > 0 && c.Fault != Swap:
		return errors.New("only a swap fault has a distance")
	case c.Values == 1 && (c.Fault == VOrd || c.Fault == Swap):
		return errors.New("a fault of order needs at least 2 values")
	}
	return nil
}

func isShare(x float64) bool { return 0 <= x && x <= 1 }

// faultPosition returns how many operations should come before the fault.
func (c Config) faultPosition() int {
	if c.FaultAt == 0 {
		return c.Operations / 2
	}
	return int(c.FaultAt * float64(c.Operations))
}
