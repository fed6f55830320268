package search

// A memo remembers states that failed, by hash. It overwrites old entries, so
// its size is bounded; forgetting a state only costs time.
type memo struct {
	keys  []uint64
	added int
}

func newMemo() *memo { return &memo{keys: make([]uint64, 1<<10)} }

func (m *memo) slot(key uint64) *uint64 { return &m.keys[key&uint64(len(m.keys)-1)] }

func (m *memo) has(key uint64) bool { return *m.slot(key) == key }

func (m *memo) add(key uint64) {
	const largest = 1 << 22
	if m.has(key) {
		return
	}
	if m.added++; m.added > len(m.keys)/4 && len(m.keys) < largest {
		old := m.keys
		m.keys = make([]uint64, 2*len(old))
		for _, kept := range old {
			if kept != 0 {
				*m.slot(kept) = kept
			}
		}
	}
	*m.slot(key) = key
}

// mix is the SplitMix64 finaliser. It gives each operation its share of a hash.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
