package language

import (
	"errors"
	"runtime"
	"sync"
)

// numbered numbers what recover has returned.
func numbered(v any) int {
	switch v := v.(type) {
	case nil:
		return -1
	case int:
		return v
	case string:
		return len(v)
	case pair:
		return v.sum()
	case runtime.Error:
		return -2
	case error:
		return -3 - bit(errors.Is(v, errFull))
	}
	return -9
}

// try returns what f returns, or else a number for its panic.
func try(f func() int) (result int) {
	defer func() {
		if v := recover(); v != nil {
			result = mix(numbered(v))
		}
	}()
	return f()
}

// A log records what happens, in order.
type log struct{ sum int }

func (l *log) add(n int) { l.sum = mix(l.sum, n) }
func (l *log) rescue()   { l.add(numbered(recover())) }

// rescueAt recovers only at the depth 0, so only if that is where the panic called it.
func (l *log) rescueAt(depth int) {
	if depth == 0 {
		l.add(numbered(recover()))
		return
	}
	l.rescueAt(depth - 1)
}

type rescuer interface{ rescue() }

type (
	embedded struct{ *log }
	byValue  struct{ l *log }
)

func (v byValue) rescue() { v.l.add(numbered(recover())) }

func rescueAny[T any](l *log, _ T) { l.add(numbered(recover())) }

// logged runs f, and returns what it logged and how it ended.
func logged(f func(*log, int)) func(int) int {
	return func(x int) int {
		l := &log{}
		end := try(func() int { f(l, x); return 0 })
		return mix(end, l.sum)
	}
}

func panicIf(condition bool, v any) {
	if condition {
		panic(v)
	}
}

func descend(l *log, n int) {
	defer l.add(n)
	panicIf(n == 0, "bottom")
	descend(l, n-1)
}

func unnamedResult(x int) int {
	defer func() { _ = recover() }()
	defer panicIf(x > 1, 1)
	panicIf(x < 0, 2)
	return x + 1
}

func namedResults(x int) (a int, p pair, err error) {
	defer func() {
		if v := recover(); v != nil {
			p.b++
			err, _ = v.(error)
		}
	}()
	a, p.a = 5, 6
	panicIf(x == 1, errFull)
	return 100 / x, pair{a: 7}, nil
}

var recovering = []func(int) int{
	func(x int) (h int) {
		for _, f := range panicking[1:] {
			h = mix(h, try(func() int { return f(x) }))
		}
		return h
	},
	func(x int) int {
		return mix(try(func() int { panic(x) }), try(func() int { panic(pair{a: x}) }), try(func() int { panic(errFull) }), numbered(recover()))
	},
	unnamedResult,
	func(x int) int { a, p, err := namedResults(x); return mix(a, p.sum(), numbered(err)) },
	logged(func(l *log, x int) { descend(l, x&3) }),
	logged(func(l *log, x int) { // only the defers that have run
		defer l.add(1)
		panicIf(x == 0, 1)
		defer l.add(2)
		panicIf(x == 1, 2)
		if x > 5 {
			defer l.add(3)
			panicIf(x == 7, 3)
			return
		}
		defer l.add(4)
		panicIf(x == 3, 4)
	}),
	logged(func(l *log, x int) { // a stack of them
		for i := range x & 7 {
			defer l.add(i)
			if i == 1 {
				defer func() { l.add(numbered(recover())) }()
			}
			defer panicIf(i == 4, i)
		}
		panicIf(x&1 == 1, "odd")
	}),
	logged(func(l *log, x int) { // a defer that no return follows
		if x > 0 {
			defer l.rescue()
		}
		for {
			l.add(10 / x)
			x /= 2
		}
	}),
	logged(func(l *log, x int) { // a later panic replaces the first
		defer l.rescue()
		defer l.rescueAt(x & 1)
		defer panicIf(x > 1, 20)
		panicIf(x != 64, 10)
	}),
	logged(func(l *log, x int) {
		defer l.add(1)
		defer func() { panicIf(x > 0, numbered(recover())+1) }()
		panic(30)
	}),
	logged(func(l *log, x int) { // a panic that ends inside a deferred call leaves the first alone
		defer func() {
			l.add(try(func() int { return 1 / x }))
			if x < 2 {
				l.add(mix(numbered(recover()), numbered(recover())))
			}
		}()
		panic(40)
	}),
	logged(func(l *log, x int) { // none of these is called by the panic
		defer func() { l.rescue() }()
		defer func() { defer l.rescue() }()
		defer new(sync.Once).Do(l.rescue)
		defer l.rescueAt(2)
		panic(x)
	}),
	logged(func(l *log, x int) { // all of these are
		for _, r := range []rescuer{l, embedded{l}, &embedded{l}, byValue{l}, &byValue{l}} {
			func() { defer r.rescue(); panic(x) }()
			func() { f := r.rescue; defer f(); panic(x + 1) }()
			func() { defer rescuer.rescue(r); panic(x + 2) }()
		}
		for _, f := range []func(){l.rescue, func() { l.add(numbered(recover())) }} {
			func() { defer f(); panic(x + 3) }()
			f()
		}
		func() { defer rescueAny(l, "a"); panic(x + 4) }()
		func() { defer (*log).rescue(l); panic(x + 5) }()
	}),
	logged(func(l *log, x int) {
		var f func()
		var r rescuer
		defer l.rescue()
		defer f()
		l.add(1)
		defer r.rescue()
		l.add(2)
	}),
	logged(func(l *log, x int) {
		var mu sync.Mutex
		l.add(try(func() int { mu.Lock(); defer mu.Unlock(); return 1 / x }))
		var once sync.Once
		l.add(try(func() int { once.Do(func() { panicIf(x > 0, x) }); return 0 }))
		once.Do(func() { l.add(1) })
		l.add(bit(mu.TryLock()))
	}),
	logged(func(l *log, x int) { // what a statement has done before it panics
		var p *pair
		s, kept := make([]int, 2), pair{}
		next := func() int { l.add(1); return 9 }
		l.add(try(func() int { s[0], s[x&3] = 1, 2; return 0 }))
		l.add(try(func() int { kept.a, p.a = 3, 4; return 0 }))
		l.add(try(func() int { p.a = next(); return 0 }))
		l.add(try(func() int { s[x] = next(); return 0 }))
		l.add(try(func() int { s[x] += next(); return 0 }))
		l.add(try(func() int { *p = pair{a: next()}; return 0 }))
		l.add(try(func() int { return s[x] + next() }))
		l.add(try(func() int { return 1/x + next() }))
		l.add(try(func() int { kept = pair{a: 8, b: int8(1 / x)}; return 0 }))
		l.add(mix(s[0], s[1], kept.sum()))
	}),
	logged(func(l *log, x int) {
		defer l.rescue()
		for v := range func(yield func(int) bool) { defer l.add(1); yield(x) } {
			l.add(1 / v)
		}
	}),
}
