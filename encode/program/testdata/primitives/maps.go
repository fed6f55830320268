package primitives

import (
	"maps"
	"sync"
)

var table = map[string]int{"a": 1}

func init() { table["b"] = 2 }

func goMaps() []Case {
	return []Case{
		{"update, look up, delete", "23010tf", func() string {
			m := map[string]int{"a": 1}
			m["b"]++
			m["a"] += 2
			n := len(m)
			a, had := m["a"]
			delete(m, "a")
			delete(m, "z")
			gone, has := m["a"]
			left := len(m)
			clear(m)
			return digits(n, a, gone, left, len(m)) + flags(had, has)
		}},
		{"a nil map", "00t", func() string {
			var m map[int]int
			delete(m, 1)
			clear(m)
			for range m {
				return "entry"
			}
			return digits(m[1], len(m)) + flags(maps.Clone(m) == nil)
		}},
		{"a write to a nil map", "panic", func() string { var m map[int]int; m[1] = 1; return "" }},
		{"keys and values of any type", "1203", func() string {
			type key struct {
				n int
				x any
			}
			m := map[key][2]int{{1, "a"}: {1, 2}, {1, 1}: {3}}
			return digits(m[key{1, "a"}][0], m[key{1, "a"}][1], m[key{1, int8(1)}][0], m[key{1, 1}][0])
		}},
		{"a lookup hashes its key", "panic", func() string { return digits(map[any]int{}[func() {}]) }},
		{"a global map", "12", func() string { return digits(table["a"], table["b"]) }},
		{"a clone is apart", "122", func() string {
			m := map[int]int{0: 1, 1: 1}
			clone := maps.Clone(m)
			clone[0]++
			return digits(m[0], clone[0], len(clone))
		}},
		{"any order", "123 132 213 231 312 321", func() (s string) {
			for _, v := range map[string]int{"a": 1, "b": 2, "c": 3} {
				s += digits(v)
			}
			return s
		}},
		{"a removed entry is not given", "1 2", func() (s string) {
			m := map[int]bool{1: true, 2: true}
			for k := range maps.Keys(m) {
				s += digits(k)
				delete(m, 3-k)
			}
			return s
		}},
		{"an added one may be", "1 12", func() (s string) {
			m := map[int]bool{1: true}
			for k := range m {
				s += digits(k)
				m[2] = true
			}
			return s
		}},
		{"a write beside a read", "0 1 fatal", func() string {
			m := map[int]int{}
			go func() { m[0] = 1 }()
			return digits(m[0])
		}},
		{"two writes", "done fatal", func() string {
			m := map[int]int{}
			go func() { m[0] = 1 }()
			m[1] = 1
			return "done"
		}},
		{"reads together, and writes under a lock", "1 2", func() string {
			var mu sync.RWMutex
			m := map[int]int{0: 1}
			read := func() int { mu.RLock(); defer mu.RUnlock(); return m[0] }
			go read()
			go func() { mu.Lock(); m[0]++; mu.Unlock() }()
			return digits(read())
		}},
	}
}
