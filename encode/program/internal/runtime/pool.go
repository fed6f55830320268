package runtime

// SyncPool is sync.Pool. An item that the runtime would drop is one that no Get chooses.
type SyncPool struct {
	count int
	first [8]any // within the pool, so that a state does not tell which thread put first
	rest  []any

	New func() any
}

func (p *SyncPool) item(i int) *any {
	if i < len(p.first) {
		return &p.first[i]
	}
	return &p.rest[i-len(p.first)]
}

// Put keeps any item but nil.
func (p *SyncPool) Put(item any) {
	if item == nil {
		return
	}
	if p == nil {
		fail("nil dereference")
	}
	enter()
	if p.count == len(p.first)+len(p.rest) {
		p.rest = append(p.rest, nil)
	}
	*p.item(p.count) = item
	p.count++
	leave("put an item in %s", p)
}

// Get takes any item, or none. The newest is the likeliest.
func (p *SyncPool) Get() any {
	if p == nil {
		fail("nil dereference")
	}
	enter()
	i := p.count - 1 - choose(p.count+1)
	if i < 0 {
		create := p.New
		leave("get no item from %s", p)
		if create == nil {
			return nil
		}
		return create()
	}
	item := *p.item(i)
	for p.count--; i < p.count; i++ {
		*p.item(i) = *p.item(i + 1)
	}
	*p.item(i) = nil
	leave("reuse an item of %s", p)
	return item
}
