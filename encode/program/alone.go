package program

// maxAloneSteps is how many shared accesses an operation that runs alone may make
// before it counts as waiting.
const maxAloneSteps = 20_000

// A lone client makes one call at a time on a queue, and holds its shared memory.
type loneClient struct {
	*Machine
	memory map[Address]Value
	calls  int
}

// usualClient returns a client of a queue with room for a few values, or nil if the
// constructor accepts none of the usual capacities.
func (p *Program) usualClient() *loneClient {
	for _, capacity := range []int{4, 8, 16, 64, 1024, 3, 2, 1} {
		if m, err := p.Start(capacity); err == nil {
			return &loneClient{Machine: m, memory: map[Address]Value{}}
		} else if !p.choice.TakesCapacity {
			break
		}
	}
	return nil
}

// call runs an operation to its end. The result is not final if it waits.
func (c *loneClient) call(method Method, arg Value) Access {
	c.calls++
	s, since := c.Begin(c.calls, method, arg), map[*State]bool{} // the states since the last write
	for n := 0; n < maxAloneSteps && !s.access.Op.Final() && !since[s]; n++ {
		held, ok := c.memory[s.access.Address]
		if !ok {
			held = c.Initial(s.access.Address)
		}
		step := c.Step(s, held)
		for _, p := range step.Published {
			for _, cell := range p.Cells {
				c.memory[Address{Object: p.Object, Offset: cell.Offset}] = cell.Value
			}
		}
		if since[s] = true; step.Writes {
			c.memory[s.access.Address] = step.Written
			clear(since)
		}
		s = step.Next
	}
	return s.access
}

// waitsWhenEmpty reports whether a dequeue on a new queue does not return.
func (p *Program) waitsWhenEmpty() bool {
	c := p.usualClient()
	return c != nil && !c.call(Dequeue, Value{}).Op.Final()
}
