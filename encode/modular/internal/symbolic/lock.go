package symbolic

import (
	"errors"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A hold is a mutex that a path has locked. It ends within the same step.
type hold struct {
	location
	reading bool
}

func (p *path) mutex(in *ir.Instr, at location) error {
	if p.common.Unfollowed && p.common.Holds(at.address.Object) {
		return errors.New("a mutex that other queues share, and a constructor that cannot be followed for every capacity")
	}
	if state, err := p.setting(at.address); err != nil {
		return err
	} else if !state.isZero() {
		return errors.New("a mutex that the constructor leaves locked")
	}
	switch h := p.held; {
	case in.Op == ir.Unlock || in.Op == ir.RUnlock:
		if h == nil || h.address != at.address || !h.index.Same(at.index) || h.reading != (in.Op == ir.RUnlock) {
			return errors.New("unlocking a mutex that this operation has not locked")
		}
		p.held, p.accessed = nil, true
	case in.Op != ir.Lock && in.Op != ir.RLock || h != nil:
		return errors.New("any use of mutexes but locking and unlocking one at a time")
	case p.accessed && !p.alone:
		return p.cut(in)
	default:
		p.held = &hold{at, in.Op == ir.RLock}
	}
	return nil
}

// commutes notes an access to c, and reports whether no other thread can make a
// conflicting one at the same time.
func (p *path) commutes(in *ir.Instr, c *Cell, at location) bool {
	if in.Op != ir.Load && !c.mutable {
		c.mutable, p.changed = true, true
	}
	h := p.held
	covered := h != nil && (h.array == nil || h.array == at.array && h.index.Same(at.index)) && (!h.reading || in.Op == ir.Load)
	if covered && c.lock == (ir.Address{}) {
		c.lock = h.address
	}
	if !c.exposed && (!covered || c.lock != h.address) {
		c.exposed, p.changed = true, true
	}
	return !c.exposed || !c.mutable
}
