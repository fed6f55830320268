package search

// A key stands for a state of the search.
type key struct {
	hash  uint64
	spent int32 // pending enqueues
}

// A memo remembers states that failed, by hash. It overwrites old entries, so
// its size is bounded; forgetting a state only costs time.
type memo struct {
	keys  []key
	added int
}

func newMemo() *memo { return &memo{keys: make([]key, 1<<10)} }

func (m *memo) slot(k key) *key { return &m.keys[k.hash&uint64(len(m.keys)-1)] }

// has reports whether a state like k has failed, having spent no more.
func (m *memo) has(k key) bool {
	old := m.slot(k)
	return old.hash == k.hash && old.spent <= k.spent
}

func (m *memo) add(k key) {
	const largest = 1 << 22
	if m.has(k) {
		return
	}
	if m.added++; m.added > len(m.keys)/4 && len(m.keys) < largest {
		old := m.keys
		m.keys = make([]key, 2*len(old))
		for _, kept := range old {
			if kept.hash != 0 {
				*m.slot(kept) = kept
			}
		}
	}
	*m.slot(k) = k
}

// mix is the SplitMix64 finaliser. It gives each operation its share of a hash.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
