package runtime

// A Map is a map of the language, as a list of entries. It is not atomic. A write raises a
// flag while it lasts and every use tests that flag, so if a write can overlap another use,
// some schedule ends in the runtime's fatal error.
//
// Only the order of a range needs a scheduler, so every engine can run the rest.
type Map[K comparable, V any] struct {
	writing bool
	length  int
	first   *entry[K, V]
}

type entry[K comparable, V any] struct {
	key   K
	value V
	next  *entry[K, V]
}

// hash panics where hashing would: if key holds an interface whose value is not comparable.
func hash[K comparable](key K) {
	same := key
	_ = key == same
}

// sameKey is ==, but package lower has it refuse an unknown number, which could differ from itself.
func sameKey[K comparable](a, b K) bool { return a == b }

func (m *Map[K, V]) beginRead() {
	if m.writing {
		fatal("concurrent map read and map write")
	}
}

func (m *Map[K, V]) beginWrite() {
	if m.writing {
		fatal("concurrent map writes")
	}
	m.writing = true
}

// find returns the entry for key, or nil, and the link that points or would point at it.
func (m *Map[K, V]) find(key K) (*entry[K, V], **entry[K, V]) {
	for link := &m.first; ; {
		e := *link
		if e == nil || sameKey(e.key, key) {
			return e, link
		}
		link = &e.next
	}
}

// Len is len(m).
func (m *Map[K, V]) Len() int {
	if m == nil {
		return 0
	}
	return m.length
}

// Lookup is m[key].
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if hash(key); m == nil {
		return value, false
	}
	m.beginRead()
	e, _ := m.find(key)
	if e == nil {
		return value, false
	}
	return e.value, true
}

// Update is m[key] = value.
func (m *Map[K, V]) Update(key K, value V) {
	if m == nil {
		fail("assignment to entry in nil map")
	}
	hash(key)
	m.beginWrite()
	if e, link := m.find(key); e != nil {
		e.value = value
	} else {
		*link = &entry[K, V]{key: key, value: value}
		m.length++
	}
	m.writing = false
}

// Delete is delete(m, key).
func (m *Map[K, V]) Delete(key K) {
	if hash(key); m == nil {
		return
	}
	m.beginWrite()
	if e, link := m.find(key); e != nil {
		*link = e.next
		m.length--
	}
	m.writing = false
}

// Clear is clear(m).
func (m *Map[K, V]) Clear() {
	if m == nil {
		return
	}
	m.beginWrite()
	m.first, m.length, m.writing = nil, 0, false
}

// Clone is maps.Clone.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if m == nil {
		return nil
	}
	m.beginRead()
	clone := &Map[K, V]{}
	for e, link := m.first, &clone.first; e != nil; e = e.next {
		*link = &entry[K, V]{key: e.key, value: e.value}
		link = &(*link).next
		clone.length++
	}
	return clone
}

// An Iterator is a range over a Map. It gives the entries in any order. As the language says,
// it gives none that was removed before its turn, and may skip one that was added meanwhile.
type Iterator[K comparable, V any] struct {
	over   *Map[K, V]
	visits *visit[K, V] // one for each entry that the range has seen in the map
}

type visit[K comparable, V any] struct {
	entry          *entry[K, V]
	optional, done bool
	next           *visit[K, V]
}

// Range begins a range over m.
func (m *Map[K, V]) Range() *Iterator[K, V] {
	it := &Iterator[K, V]{over: m}
	it.notice(false)
	return it
}

// notice brings the visits up to date. Both lists are in the order of insertion.
func (it *Iterator[K, V]) notice(optional bool) {
	if it.over == nil {
		return
	}
	it.over.beginRead()
	link := &it.visits
	for e := it.over.first; e != nil; e = e.next {
		for *link != nil && (*link).entry != e {
			*link = (*link).next
		}
		if *link == nil {
			*link = &visit[K, V]{entry: e, optional: optional}
		}
		link = &(*link).next
	}
	*link = nil
}

// Next returns another entry, if the range goes on.
func (it *Iterator[K, V]) Next() (ok bool, key K, value V) {
	it.notice(true)
	left, mayEnd := 0, 1
	for v := it.visits; v != nil; v = v.next {
		if !v.done {
			if left++; !v.optional {
				mayEnd = 0
			}
		}
	}
	for v, skip := it.visits, choose(left+mayEnd); v != nil; v = v.next {
		if v.done {
			continue
		}
		if skip == 0 {
			v.done = true
			return true, v.entry.key, v.entry.value
		}
		skip--
	}
	return false, key, value
}
