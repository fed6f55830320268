package ir

import (
	"maps"
	"slices"
)

// graph finds the reachable instructions and their predecessors.
func (c *checker) graph() error {
	c.reachable, c.preds = []int32{0}, make([][]int32, len(c.Code))
	for n := 0; n < len(c.reachable); n++ {
		i := c.reachable[n]
		// The passes renumber both, whether the Op uses them or not.
		if in := &c.Code[i]; !inRange(in.Next, c.Code) || !inRange(in.Else, c.Code) {
			return fault(c.Function, i, "successor %d or %d is out of range", in.Next, in.Else)
		}
		for _, s := range c.successors(i) {
			if s != 0 && c.preds[s] == nil {
				c.reachable = append(c.reachable, s)
			}
			c.preds[s] = append(c.preds[s], i)
		}
	}
	return nil
}

func (c *checker) successors(i int32) []int32   { return c.Code[i].Successors() }
func (c *checker) predecessors(i int32) []int32 { return c.preds[i] }

// search returns the instructions of from, and those that edges lead to from them
// through allowed instructions only.
func search(from []int32, edges func(int32) []int32, allowed func(int32) bool) map[int32]bool {
	found := map[int32]bool{}
	for work := slices.Clone(from); len(work) > 0; work = work[1:] {
		if i := work[0]; !found[i] && allowed(i) {
			found[i], work = true, append(work, edges(i)...)
		}
	}
	return found
}

// ends checks that a loop with no way out has a Loop in it. Otherwise it would look
// like dead code.
func (c *checker) ends() error {
	ends := slices.DeleteFunc(slices.Clone(c.reachable), func(i int32) bool {
		return c.Code[i].Op != Loop && len(c.successors(i)) > 0
	})
	leads := search(ends, c.predecessors, func(int32) bool { return true })
	for _, i := range c.reachable {
		if !leads[i] {
			return fault(c.Function, i, "leads neither to an end nor to a Loop")
		}
	}
	return nil
}

// layout checks the order that Function promises. The loop of a head h is the
// instructions that lie on a cycle through h that has nothing before h. Each edge
// back to h must come from that loop, and a loop of n instructions must be h..h+n-1.
func (c *checker) layout() error {
	if c.stage < LaidOut {
		return nil
	}
	for h := range int32(len(c.Code)) {
		if h != 0 && c.preds[h] == nil {
			return fault(c.Function, h, "is unreachable")
		}
	}
	for h := range int32(len(c.Code)) {
		returning := search([]int32{h}, c.predecessors, func(i int32) bool { return i >= h })
		loop := search([]int32{h}, c.successors, func(i int32) bool { return returning[i] })
		for _, p := range c.preds[h] {
			if p >= h && !loop[p] {
				return fault(c.Function, p, "goes back to %d, which heads no loop that it is in", h)
			}
		}
		if last := slices.Max(slices.Collect(maps.Keys(loop))); int(last-h) >= len(loop) {
			return fault(c.Function, h, "its loop, which ends at %d, is not contiguous", last)
		}
	}
	return nil
}

// liveness checks that only parameters are live at the entry, which is to say that no
// path uses a register before setting it. It then compares Live and Saved.
func (c *checker) liveness() error {
	live := c.liveSets()
	for _, r := range live[0] {
		if int(r) >= c.Params {
			return fault(c.Function, c.unsetUse(r), "may use register %d before it is set", r)
		}
	}
	if c.stage < Finished {
		return nil
	}
	for _, i := range c.reachable {
		in := &c.Code[i]
		if in.Guarded && slices.ContainsFunc(in.Dst, func(r Register) bool { return slices.Contains(live[in.Else], r) }) {
			return fault(c.Function, i, "its handler uses a result that a panic does not set")
		}
		if !slices.Equal(in.Live, live[i]) {
			return fault(c.Function, i, "Live is %v, want %v", in.Live, live[i])
		}
		var saved []Register
		if in.Op.Calls() {
			saved = liveAcross(in, live)
		}
		if !slices.Equal(in.Saved, saved) {
			return fault(c.Function, i, "Saved is %v, want %v", in.Saved, saved)
		}
	}
	return nil
}

// liveSets iterates live(i) = uses(i) ∪ (live(successors of i) − Dst(i)) to its least
// fixed point. Each set is sorted.
func (c *checker) liveSets() [][]Register {
	live := make([][]Register, len(c.Code))
	for work := slices.Clone(c.reachable); len(work) > 0; {
		i := work[len(work)-1]
		work = work[:len(work)-1]
		set := append(liveAcross(&c.Code[i], live), uses(&c.Code[i])...)
		slices.Sort(set)
		if set = slices.Compact(set); len(set) > len(live[i]) {
			live[i], work = set, append(work, c.preds[i]...)
		}
	}
	return live
}

// liveAcross returns the registers that are live after in, and that it does not set.
func liveAcross(in *Instr, live [][]Register) (all []Register) {
	for _, s := range in.Successors() {
		all = append(all, live[s]...)
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(r Register) bool { return slices.Contains(in.Dst, r) })
}

// unsetUse returns an instruction that uses r on a path that has not set it.
func (c *checker) unsetUse(r Register) int32 {
	unset := search([]int32{0}, func(i int32) []int32 {
		if slices.Contains(c.Code[i].Dst, r) {
			return nil
		}
		return c.successors(i)
	}, func(int32) bool { return true })
	return c.reachable[slices.IndexFunc(c.reachable, func(i int32) bool { return unset[i] && slices.Contains(uses(&c.Code[i]), r) })]
}
