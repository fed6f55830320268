package primitives

import (
	"runtime"
	"sync"
)

// caught says what kind of panic f raises.
func caught(f func()) (kind string) {
	defer func() {
		switch recover().(type) {
		case nil:
			kind = "none"
		case runtime.Error:
			kind = "error"
		case string:
			kind = "text"
		}
	}()
	f()
	return "other"
}

// recoveries go on after a primitive has panicked.
func recoveries() []Case {
	return []Case{
		{"a closed channel after a failed send", "errorerror1", func() string {
			c := make(chan int, 2)
			c <- 1
			close(c)
			return caught(func() { c <- 2 }) + caught(func() { close(c) }) + digits(len(c))
		}},
		{"a Once whose action panics is done", "textnone", func() string {
			var once sync.Once
			do := func() { once.Do(func() { panic("first") }) }
			return caught(do) + caught(do)
		}},
		{"a WaitGroup panics with a text", "text", func() string { return caught(new(sync.WaitGroup).Done) }},
		{"a map after a bad key", "error1", func() string {
			m := map[any]int{}
			kind := caught(func() { m[[]int{}] = 1 })
			m[1] = 1
			return kind + digits(len(m))
		}},
		{"a sync.Map after a bad comparison", "errorf errort", func() string {
			var m sync.Map
			m.Store(0, []int{})
			kind := caught(func() { m.CompareAndSwap(0, []int{}, 1) })
			go m.Store(1, 1)
			_, stored := m.Load(1)
			return kind + flags(stored)
		}},
		{"nothing stops the fatal error of a map", "fatal none", func() string {
			m := map[int]int{}
			go caught(func() { m[0] = 1 })
			return caught(func() { m[1] = 1 })
		}},
	}
}
