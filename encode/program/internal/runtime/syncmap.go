package runtime

// SyncMap is sync.Map: a map of the language, with each method in a section.
type SyncMap struct{ entries map[any]any }

// begin starts a section, in which hashing the key will not panic.
func (m *SyncMap) begin(key any) {
	if m == nil {
		fail("nil dereference")
	}
	hash(key)
	enter()
}

func (m *SyncMap) set(key, value any) {
	if m.entries == nil {
		m.entries = map[any]any{}
	}
	m.entries[key] = value
}

// Load is atomic.
func (m *SyncMap) Load(key any) (value any, ok bool) {
	m.begin(key)
	value, ok = m.entries[key]
	leave("read %s", m)
	return value, ok
}

// Store is atomic.
func (m *SyncMap) Store(key, value any) { m.Swap(key, value) }

// Swap is atomic.
func (m *SyncMap) Swap(key, value any) (previous any, loaded bool) {
	m.begin(key)
	previous, loaded = m.entries[key]
	m.set(key, value)
	leave("store in %s", m)
	return previous, loaded
}

// LoadOrStore is atomic.
func (m *SyncMap) LoadOrStore(key, value any) (actual any, loaded bool) {
	m.begin(key)
	if actual, loaded = m.entries[key]; loaded {
		leave("read %s", m)
		return actual, true
	}
	m.set(key, value)
	leave("store in %s", m)
	return value, false
}

// Delete is atomic.
func (m *SyncMap) Delete(key any) { m.LoadAndDelete(key) }

// LoadAndDelete is atomic.
func (m *SyncMap) LoadAndDelete(key any) (value any, loaded bool) {
	m.begin(key)
	value, loaded = m.entries[key]
	delete(m.entries, key)
	leave("delete from %s", m)
	return value, loaded
}

// CompareAndSwap is atomic. The comparison may panic.
func (m *SyncMap) CompareAndSwap(key, old, value any) bool {
	m.begin(key)
	defer leave("compare and swap in %s", m)
	if held, ok := m.entries[key]; !ok || held != old {
		return false
	}
	m.entries[key] = value
	return true
}

// CompareAndDelete is atomic. The comparison may panic.
func (m *SyncMap) CompareAndDelete(key, old any) bool {
	m.begin(key)
	defer leave("compare and delete in %s", m)
	if held, ok := m.entries[key]; !ok || held != old {
		return false
	}
	delete(m.entries, key)
	return true
}

// Clear leaves the old entries to any Range that is under way, as the real one does.
func (m *SyncMap) Clear() {
	m.begin(nil)
	m.entries = nil
	leave("clear %s", m)
}

// Range takes no snapshot: other threads move between one key and the next. It gives no key twice.
func (m *SyncMap) Range(yield func(key, value any) bool) {
	given := map[any]bool{}
	m.begin(nil)
	for key, value := range m.entries {
		leave("range over %s", m)
		if !given[key] && !yield(key, value) {
			return
		}
		given[key] = true
		enter()
	}
	leave("end a range over %s", m)
}
