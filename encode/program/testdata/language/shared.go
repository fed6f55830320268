package language

import (
	"sync"
	"sync/atomic"
	"unsafe"
)

var calls int

var shared = []func(*Queue, int) int{
	func(q *Queue, x int) int {
		calls++
		return mix(q.big[299], calls)
	},
	func(q *Queue, x int) int {
		q.items = append(q.items, x, x+1)
		copy(q.items[1:], q.items)
		copy(q.items, q.items[2:])
		clear(q.items[:1])
		return mix(mix(q.items...), cap(q.items))
	},
	func(q *Queue, x int) int {
		q.pairs[x&1] = pair{a: x, b: int8(x)}
		q.pairs[2], q.pairs[0] = q.pairs[0], q.pairs[2]
		saved := q.big
		q.big = [300]int{7: x}
		return mix(q.pairs[0].sum(), q.pairs[2].sum(), saved[7], saved[299])
	},
	func(q *Queue, x int) int { // publication through closures and interfaces
		total := x
		old := q.hook
		q.hook = func(n int) int { total += n; return total }
		q.held = outer{next: &outer{pair: pair{a: x}}}
		total++
		if old != nil {
			q.held.(outer).next.grow(old(1))
		}
		return mix(q.hook(2), total, q.held.(outer).next.a)
	},
	func(q *Queue, x int) int {
		u := uint32(x)
		return mix(int(atomic.AddUint32(&q.word, u)), int(atomic.OrUint32(&q.word, 12)), int(atomic.AndUint32(&q.word, ^u)),
			bit(atomic.CompareAndSwapUint32(&q.word, 12, 5), q.flag.Swap(x > 0), q.flag.CompareAndSwap(true, x > 3), q.flag.Load()),
			int(q.count.Add(int32(x)<<25)), int(q.count.Or(1)), int(q.count.And(-3)), int(q.size.Swap(uintptr(x))))
	},
	func(q *Queue, x int) int {
		p := &pair{a: x}
		first := q.latest.CompareAndSwap(nil, p)
		p.a++
		atomic.StorePointer(&q.raw, unsafe.Pointer(&outer{pair: *p}))
		inner := (*pair)(atomic.LoadPointer(&q.raw))
		return mix(bit(first, q.latest.Load() == p), q.latest.Load().a, inner.a, *(*int)(unsafe.Pointer(inner)))
	},
	func(q *Queue, x int) int {
		old, _ := q.value.Swap(pair{a: x}).(pair)
		swapped := q.value.CompareAndSwap(pair{a: 3}, pair{a: 4})
		return mix(old.a, bit(swapped), q.value.Load().(pair).a)
	},
	func(q *Queue, x int) int {
		var l sync.Locker = &q.mu
		l.Lock()
		busy := q.mu.TryLock()
		defer l.Unlock()
		q.rw.RLock()
		read, written := q.rw.TryRLock(), q.rw.TryLock()
		release := q.rw.RUnlock
		release()
		release()
		q.rw.Lock()
		defer q.rw.Unlock()
		q.once.Do(func() { calls += 10 })
		return mix(bit(busy, read, written, q.rw.TryRLock()), calls)
	},
}

// Each of these panics for some inputs.
// Recovery from the first of these is refused.
var panicking = []func(int) int{
	func(x int) int {
		var v atomic.Value
		v.Store(1)
		v.Store([]any{nil, 2, "a", 3}[x&3])
		return v.Load().(int)
	},
	func(x int) int { return 100 / x },
	func(x int) int { _ = 100 % uint8(x); return 0 },
	func(x int) int { return 1 << x },
	func(x int) int { return [4]int{1, 2, 3, 4}[x] },
	func(x int) int { _ = make([]int, 3, 8)[x]; return 0 },
	func(x int) int { return len(make([]int, 3, 8)[x:]) },
	func(x int) int { return len(make([]int, 3, 8)[1:x]) },
	func(x int) int { return cap(make([]int, 3, 8)[:2:x]) },
	func(x int) int { return int("abcd"[x]) + len("abcdefg"[1:x]) },
	func(x int) int { return len(make([]int, x, 8)) },
	func(x int) int { return [3]int(make([]int, x&7))[0] },
	func(x int) int { return []*pair{nil, {a: 2}}[x&1].a },
	func(x int) int { _ = &[]*pair{nil, {}}[x&1].b; return 0 },
	func(x int) int { return []summer{nil, number(1), (*pair)(nil), &pair{}}[x&3].sum() },
	func(x int) int { return []func(...int) int{nil, mix}[x&1](1) },
	func(x int) int { return []any{nil, 1, "a", number(2)}[x&3].(int) },
	func(x int) int { return []any{nil, 1, "a", number(2)}[x&3].(summer).sum() },
	func(x int) int { v := []any{1, []int{}}; return bit(v[x&1] == v[1]) },
	func(x int) int {
		if x > 3 {
			panic(errFull)
		}
		return x
	},
}
