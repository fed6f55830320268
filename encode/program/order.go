package program

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/qproof/qproof/encode/program/internal/order"
	"github.com/qproof/qproof/encode/program/internal/source"
)

// A Reordering is a read that stands before a call in one statement, as in
// "return q.items[q.head], q.advance()". The language lets either come first. A
// Program follows the Go compiler, which mostly makes the call first.
type Reordering struct {
	Position   Position
	Read, Call string // their source text
	// Sure is false if the compiler's choice depends on the build, as on whether
	// the race detector is on.
	Sure bool
}

// Reorderings lists the reorderings in the queue's code. It leaves out sure ones in
// the standard library, or of a variable that seems never to change.
func (p *Program) Reorderings() []Reordering {
	var all []Reordering
	for _, s := range p.sites {
		all = append(all, Reordering{Position{File: s.Place.File, Line: s.Line}, s.Read, s.Call, s.Sure})
	}
	return all
}

// mostUnsure bounds the reorderings whose every combination is tried.
const mostUnsure = 4

// OtherOrders yields the queue in every other order of evaluation that a build may
// give it. There is none if each [Reordering] is sure. What holds of p holds of
// compiled Go only if it holds of these too.
//
// It reads the source files again. If there are too many orders, it yields only an
// *UnsupportedError.
func (p *Program) OtherOrders(ctx context.Context) iter.Seq2[*Program, error] {
	return func(yield func(*Program, error) bool) {
		var unsure []order.Place
		for _, s := range p.sites {
			if s.Sure || slices.Contains(unsure, s.Place) {
				continue
			}
			if unsure = append(unsure, s.Place); len(unsure) > mostUnsure {
				yield(nil, &UnsupportedError{Position: Position{File: s.Place.File, Line: s.Line}, Construct: fmt.Sprintf(
					"more than %d reads that a build may make before or after a call, such as %s beside %s; assign them to variables first",
					mostUnsure, s.Read, s.Call)})
				return
			}
		}
		for set := 1; set < 1<<len(unsure); set++ {
			flipped := map[order.Place]bool{}
			for i, place := range unsure {
				flipped[place] = set>>i&1 == 1
			}
			if !yield(p.inOrder(ctx, source.Order{Flipped: flipped})) {
				return
			}
		}
	}
}

// ReadsFirst returns the queue as it would run if operands were evaluated from left
// to right. It tells whether a result depends on the compiler's choice. It reads the
// source files again.
func (p *Program) ReadsFirst(ctx context.Context) (*Program, error) {
	return p.inOrder(ctx, source.Order{ReadsFirst: true})
}

func (p *Program) inOrder(ctx context.Context, o source.Order) (*Program, error) {
	driver, err := p.origin.Load(ctx, o)
	if err != nil {
		return nil, err
	}
	return fromDriver(driver)
}
