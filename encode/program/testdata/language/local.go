package language

import (
	"cmp"
	"container/heap"
	"container/list"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"runtime"
	"slices"
	"unsafe"
)

type pair struct {
	a int
	_ [24]byte
	b int8
}

func (p pair) sum() int    { return p.a + int(p.b) }
func (p *pair) grow(n int) { p.a += n }

type summer interface{ sum() int }

type outer struct {
	pair
	next *outer
	rows [2][2]int
}

type number int

func (n number) sum() int { return int(n) * 2 }

type integer interface {
	~int8 | ~uint8 | ~int16 | ~int32 | ~uint32 | ~int64 | ~uint64
}

func operators[T integer](x, y T) int {
	return mix(int(x+y), int(x-y), int(x*y), int(x/y), int(x%y), int(x&y), int(x|y), int(x^y), int(x&^y), int(-x), int(^x),
		int(x<<uint(y)), int(x>>uint(y)), int(x>>3), int(min(x, y, 9)), int(max(x, y)), int(unsafe.Sizeof(x)),
		bit(x < y, x <= y, x > y, x >= y, x == y, x != y))
}

func factorial(n int) int {
	if n <= 0 {
		return 1
	}
	return n * factorial(n-1)
}

func euclid(a, b, steps int) (int, int) {
	if b == 0 {
		return a, steps
	}
	return euclid(b, a%b, steps+1)
}

func even(n int) bool { return n == 0 || odd(n-1) }
func odd(n int) bool  { return n != 0 && even(n-1) }

func classify(v any) int {
	switch v := v.(type) {
	case nil:
		return 1
	case int:
		return v
	case string:
		return len(v)
	case pair:
		return v.a
	case summer:
		return v.sum()
	}
	return 2
}

func deferred(x int) (r int) {
	defer func() { r *= 3 }()
	if x == 3 {
		return 8
	}
	defer func(n int) { r += n }(x)
	x++
	return x
}

func deferredInLoop(x int) (r int) {
	note := func(n int) { r = r*7 + n }
	for i := range x & 3 {
		defer note(i)
	}
	if x > 5 {
		defer note(x)
	}
	return 1
}

func capacities[T any](n int) (h int) {
	var zero T
	s := new([]T)
	escape = s
	for range n {
		*s = append(*s, zero)
		h = mix(h, cap(*s))
	}
	*s = append(*s, make([]T, 3*n)...)
	return mix(h, cap(*s))
}

type ints []int

func (h ints) Len() int           { return len(h) }
func (h ints) Less(i, j int) bool { return h[i] < h[j] }
func (h ints) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *ints) Push(x any)        { *h = append(*h, x.(int)) }
func (h *ints) Pop() any {
	x := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return x
}

var (
	escape   any
	errFull  = errors.New("full")
	errEmpty = fmt.Errorf("empty %d", 1)
	squares  [4]int
	derived  = base*2 + bit(base > 1 && len(names) == 2, base < 0 || errFull == nil)
	base     = factorial(4)
	names    = []string{"x", "yz"}
	alias    = &squares[3]
	ignored  = map[int]float64{1: 1.5}
)

func init() {
	for i := range squares {
		squares[i] = i * i
	}
}

func init() { *alias += 100 }

func init() { ignored[2] = 2.5 }

var local = []func(int) int{
	func(x int) int { // pointer arithmetic
		pairs, o := []pair{{a: 1, b: 2}, {a: 3, b: 4}, {a: 5, b: 6}, {a: 7, b: 8}}, &outer{rows: [2][2]int{{1, 2}, {3, 4}}}
		size, i := unsafe.Sizeof(pair{}), uintptr(x&3)
		whole := (*pair)(unsafe.Pointer(uintptr(unsafe.Pointer(unsafe.SliceData(pairs))) + i*size))
		field := (*int8)(unsafe.Pointer(size + uintptr(unsafe.Pointer(&pairs[2].b)) - i*size))
		*(*int)(unsafe.Add(unsafe.Pointer(&o.rows[1][1]), []int8{0, -8, -16}[i%3])) += 10
		return mix(whole.sum(), int(*field), o.rows[0][1], o.rows[1][0], o.rows[1][1], bit(unsafe.SliceData([]int(nil)) == nil))
	},
	func(x int) int { return mix(operators(int8(x), -1), operators(int8(x), 100), operators(uint8(x), 3)) },
	func(x int) int {
		return mix(operators(int16(x), 999), operators(int32(x), 31), operators(uint32(x), 1<<31))
	},
	func(x int) int {
		return mix(operators(int64(x), -1), operators(uint64(x), 1<<63), operators(uint64(x), 64))
	},
	func(x int) int { return mix(int(uint32(int8(x))), int(int16(uint8(x))), int(uint64(int32(x))>>1)) },
	func(x int) int {
		u := uint64(x)
		hi, lo := bits.Mul64(u, u+77)
		return mix(bits.Len64(u), bits.TrailingZeros64(u), bits.TrailingZeros32(uint32(u)), bits.OnesCount64(u), int(hi), int(lo))
	},
	func(x int) int {
		g, steps := euclid(x, 84, 0)
		return mix(factorial(x&15), g, steps, bit(even(x&31)))
	},
	func(x int) int { // structs, embedding and copies
		o := outer{pair: pair{a: x, b: 2}}
		c, p := o, &o.rows[1][x&1]
		*p = 5
		o.grow(3)
		o.next = &c
		rows := o.rows
		o.rows[1][0]++
		return mix(o.sum(), o.next.sum(), rows[1][0], func() [2]int { return rows[1] }()[x&1], bit(o == c, c.pair == pair{a: 3, b: 2}, rows != o.rows))
	},
	func(x int) int { // large values
		var a [500]int
		a[x&255] = 4
		b := a
		a[3] = 9
		wrapped := func() struct{ n, m [500]int } { return struct{ n, m [500]int }{a, b} }
		c := wrapped().m
		a = [500]int{}
		return mix(a[3], b[3], c[x&255], wrapped().n[3])
	},
	func(x int) int { // slices
		s := []int{1, 2, 3, 4, 5, 6}
		t := s[1:3:4]
		t = append(t, x)
		t = append(t, 8)
		t[0] = 0
		n := copy(s[1:], s)
		copy(s, s[2:])
		clear(s[5:])
		var none []int
		return mix(mix(s...), mix(t...), n, cap(t[1:]), [2]int(s)[1], bit(none[:0] == nil, s[:0] == nil, append(none, none...) == nil))
	},
	func(x int) int {
		return mix(capacities[int](x&511), capacities[*int](x&127), capacities[pair](x&63), capacities[byte](x&63), capacities[struct{}](x&3))
	},
	func(x int) int { // control flow
		n := 0
	rows:
		for i := range x & 7 {
			for j, v := range [3]int{4, 5, 6} {
				switch {
				case j == i:
					continue rows
				case i == 5:
					break rows
				case j == 1:
					n++
					fallthrough
				default:
					n += v
				}
			}
		}
		a, b := 1, 2
		if x&1 == 0 {
			goto middle
		}
	again:
		a, b = b, a
	middle:
		if n++; n%5 != 0 {
			goto again
		}
		runtime.Gosched()
		runtime.KeepAlive(x)
		return mix(n, a, b)
	},
	func(x int) int { // closures and method values
		var each []func() int
		for i := 0; i < 3; i++ {
			each = append(each, func() int { x += i; return x })
		}
		p := pair{a: x}
		sum, grow, viaInterface := p.sum, p.grow, summer(&p).sum
		grow(2)
		return mix(each[2](), each[1](), sum(), viaInterface(), pair.sum(p), summer.sum(number(x)))
	},
	func(x int) int { // interfaces
		values := []any{nil, x, 0, "abc", pair{a: x}, pair{a: 1}, &outer{}, number(x), struct{}{}, (*int)(nil), 1}
		h := 0
		for _, v := range values {
			h = mix(h, classify(v))
			for _, w := range values {
				h = mix(h, bit(v == w))
			}
		}
		return h
	},
	func(x int) int { return mix(deferred(x), deferredInLoop(x)) },
	func(x int) int {
		s := names[x&1] + "abc"
		return mix(len(s), int(s[1]), bit(s[1:] == "abc", s < "y", s[:0] == ""), cmp.Compare(s, "xb"))
	},
	func(x int) int {
		err := []error{nil, errFull, errEmpty, io.EOF}[x&3]
		return bit(err == nil, err == errFull, errors.Is(err, errEmpty), errors.Is(err, io.EOF), err == errors.New("full"))
	},
	func(x int) int { return mix(squares[x&3], derived) },
	func(x int) int {
		l := list.New()
		l.PushBack(x)
		l.PushFront(2)
		l.MoveToBack(l.Front())
		h := &ints{5, x, 2}
		heap.Init(h)
		heap.Push(h, 4)
		return mix(l.Remove(l.Front()).(int), l.Len(), heap.Pop(h).(int), heap.Pop(h).(int))
	},
	func(x int) int {
		s := slices.Insert(slices.Grow([]int{3, x, 1}, 4), 1, 8, 9)
		s = slices.Delete(slices.Clone(s), 0, 1)
		slices.Sort(s)
		h := 0
		for i, v := range slices.Backward(s) {
			if h = mix(h, i, v); v == 8 {
				break
			}
		}
		return mix(h, slices.Index(s, 9))
	},
}
