package prove

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/obligations/verify"
)

// A search is the attempts so far at the goals of a queue.
type search struct {
	options verify.Options
	proofs  []*modular.Proof
	limit   modular.Limit // that some of them are within
}

// run tries every goal for any number of enqueues. Only if that leaves a panic does it
// turn to a limit, so a proof never has one that it does not need.
func (s *search) run(ctx context.Context, q *modular.Queue) (err error) {
	if s.proofs, err = s.infer(ctx, q.Systems()); err != nil {
		return err
	}
	if s.open()[modular.Panic] != "" {
		if err := s.tryLimits(ctx, q); err != nil {
			return err
		}
	}
	if left := s.open(); len(left) > 1 || left[modular.VWit] == "" {
		return nil
	}
	for _, system := range q.Witnesses() {
		if s.openIn(system.Queue)[modular.VWit] == "" {
			continue
		}
		proof, err := system.Within(s.limit, modular.VWit).Infer(ctx, s.options.Solver)
		if err != nil {
			return err
		} else if len(proof.Open) == 0 {
			s.proofs = append(s.proofs, proof)
		}
	}
	return nil
}

// allowsVWit reports whether a proof may do without VWit. The other goals rest on one
// another, so it needs them even if they are allowed.
func (s *search) allowsVWit() bool { return slices.Contains(s.options.Allow, verify.VWit) }

// tryLimits tries the open goals again within each limit, and keeps the first that rules
// out every panic.
func (s *search) tryLimits(ctx context.Context, q *modular.Queue) error {
	for _, limit := range q.Limits() {
		var again []*modular.System
		for _, p := range s.proofs {
			if len(p.Open) > 0 {
				again = append(again, p.Within(limit, slices.Sorted(maps.Keys(p.Open))...))
			}
		}
		proofs, err := s.infer(ctx, again)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(proofs, func(p *modular.Proof) bool { return p.Open[modular.Panic] != "" }) {
			s.proofs, s.limit = append(s.proofs, proofs...), limit
			return nil
		}
	}
	return nil
}

func (s *search) infer(ctx context.Context, systems []*modular.System) ([]*modular.Proof, error) {
	proofs := make([]*modular.Proof, len(systems))
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(s.options.Jobs, -1))
	for n, system := range systems {
		group.Go(func() (err error) {
			proofs[n], err = system.Infer(running, s.options.Solver)
			return err
		})
	}
	return proofs, group.Wait()
}

// openIn returns the goals that no proof establishes of one part of the queue. A later
// attempt at a goal replaces an earlier one.
func (s *search) openIn(part *modular.Queue) map[modular.Goal]string {
	left := map[modular.Goal]string{}
	for _, p := range s.proofs {
		if p.Queue != part {
			continue
		}
		for _, goal := range p.Goals {
			delete(left, goal)
		}
		maps.Copy(left, p.Open)
	}
	return left
}

// open returns the goals that are open in any part.
func (s *search) open() map[modular.Goal]string {
	left := map[modular.Goal]string{}
	for _, p := range s.proofs {
		maps.Copy(left, s.openIn(p.Queue))
	}
	return left
}
