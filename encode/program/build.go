package program

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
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
		all = append(all, Reordering{position(s), s.Read, s.Call, s.Sure})
	}
	return all
}

func position(s order.Site) Position { return Position{File: s.Place.File, Line: s.Line} }

// maxUnsure bounds the reorderings that are not sure, since n of them give 2^n orders.
const maxUnsure = 4

// Build says how p differs from an ordinary build, in words that follow "a build that".
// It is empty unless p comes from [Program.OtherBuilds].
func (p *Program) Build() string { return p.build }

// OtherBuilds yields the queue as the compiler might also build it: in the other order
// where a [Reordering] is not sure, and with other capacities for a slice that append
// may start on the stack. Most queues have no other build. What holds of p holds of
// compiled Go only if it holds of these too.
//
// It may read the source files again. If there are too many orders, it yields only an
// *UnsupportedError.
func (p *Program) OtherBuilds(ctx context.Context) iter.Seq2[*Program, error] {
	return func(yield func(*Program, error) bool) {
		unsure, err := p.unsure()
		for set := 0; set < 1<<len(unsure) && err == nil; set++ {
			other := p
			if set > 0 {
				if other, err = p.flipped(ctx, unsure, set); err != nil {
					break
				} else if !yield(other, nil) {
					return
				}
			}
			for _, grown := range other.otherGrowths() {
				if !yield(grown, nil) {
					return
				}
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// unsure returns a site for each place where builds differ in order.
func (p *Program) unsure() (sites []order.Site, err error) {
	for _, s := range p.sites {
		if s.Sure || slices.ContainsFunc(sites, func(seen order.Site) bool { return seen.Place == s.Place }) {
			continue
		}
		if sites = append(sites, s); len(sites) > maxUnsure {
			return nil, &UnsupportedError{Position: position(s), Construct: fmt.Sprintf(
				"more than %d reads that a build may make before or after a call, such as %s beside %s; assign them to variables first",
				maxUnsure, s.Read, s.Call)}
		}
	}
	return sites, nil
}

// flipped takes the other order at sites[i] if bit i of set is 1.
func (p *Program) flipped(ctx context.Context, sites []order.Site, set int) (*Program, error) {
	places, changes := map[order.Place]bool{}, []string{}
	for i, s := range sites {
		if set>>i&1 == 0 {
			continue
		}
		when := "before"
		if s.ReadFirst {
			when = "after"
		}
		places[s.Place], changes = true, append(changes, fmt.Sprintf("evaluates %s %s %s at %s", s.Read, when, s.Call, position(s)))
	}
	other, err := p.inOrder(ctx, source.Order{Flipped: places})
	if err == nil {
		other.build = strings.Join(changes, " and ")
	}
	return other, err
}

// otherGrowths returns p with each other way to grow a slice on the stack, if it has one.
func (p *Program) otherGrowths() (others []*Program) {
	for _, f := range p.code.Functions {
		for i := range f.Code {
			if !fitsStack(&f.Code[i]) {
				continue
			}
			for _, growth := range []ir.Growth{ir.WholeBuffer, ir.BySizeClass} {
				other, code := *p, *p.code
				if other.code, code.Growth = &code, growth; other.build != "" {
					other.build += " and "
				}
				other.build += fmt.Sprintf("starts local slices on the stack, with other capacities, as at %s", f.Code[i].Position)
				other.initialised = &initialised{}
				others = append(others, &other)
			}
			return others
		}
	}
	return nil
}

// ReadsFirst returns the queue as it would run if operands were evaluated from left
// to right. It tells whether a result depends on the compiler's choice. It reads the
// source files again.
func (p *Program) ReadsFirst(ctx context.Context) (*Program, error) {
	return p.inOrder(ctx, source.Order{ReadsFirst: true})
}

func (p *Program) inOrder(ctx context.Context, o source.Order) (*Program, error) {
	driver, err := p.input.Load(ctx, o)
	if err != nil {
		return nil, err
	}
	return fromDriver(driver)
}
