package primitives

import "math"

func channels() []Case {
	return []Case{
		{"a buffer is first in, first out", "23123", func() string {
			c := make(chan int, 3)
			c <- 1
			c <- 2
			size := digits(len(c), cap(c))
			first := <-c
			c <- 3
			return size + digits(first, <-c, <-c)
		}},
		{"a full buffer blocks", "stuck", func() string { c := make(chan int, 1); c <- 1; c <- 2; return "" }},
		{"an empty buffer blocks", "stuck", func() string { return digits(<-make(chan int, 1)) }},
		{"a send needs a receiver", "stuck", func() string { make(chan int) <- 1; return "" }},
		{"a huge capacity", "t1", func() string {
			c := make(chan struct{}, uint32(math.MaxInt32))
			c <- struct{}{}
			return flags(cap(c) == math.MaxInt32) + digits(len(c))
		}},
		{"a negative capacity", "panic", func() string { n := -1; return digits(cap(make(chan int, n))) }},
		{"a capacity beyond memory", "panic", func() string { n := 1 << 60; return digits(len(make(chan int, n))) }},
		{"a nil channel", "00ff", func() string { var c chan int; return digits(len(c), cap(c)) + flags(poll(c), offer(c, 1)) }},
		{"a send on nil", "stuck", func() string { var c chan int; c <- 1; return "" }},
		{"a receive from nil", "stuck", func() string { var c chan int; return digits(<-c) }},
		{"closing nil", "panic", func() string { var c chan int; close(c); return "" }},
		{"closing twice", "panic", func() string { c := make(chan int); close(c); close(c); return "" }},
		{"a send after close", "panic", func() string { c := make(chan int, 1); close(c); return flags(offer(c, 1)) }},
		{"close keeps the buffer", "50tf", func() string {
			c := make(chan int, 1)
			c <- 5
			close(c)
			x, first := <-c
			y, second := <-c
			return digits(x, y) + flags(first, second)
		}},
		{"close stops a sender", "panic", func() string { c := make(chan int); go close(c); c <- 1; return "" }},
		{"close wakes every receiver", "ff", func() string {
			c, out := make(chan int), make(chan bool, 1)
			go func() { _, ok := <-c; out <- ok }()
			go close(c)
			_, ok := <-c
			return flags(ok, <-out)
		}},
		{"range", "123", func() (s string) {
			c := make(chan int)
			go func() {
				defer close(c)
				for i := range 3 {
					c <- i + 1
				}
			}()
			for v := range c {
				s += digits(v)
			}
			return s
		}},
		{"two senders", "12 21", func() string {
			c := make(chan int)
			go func() { c <- 1 }()
			go func() { c <- 2 }()
			return digits(<-c, <-c)
		}},
		{"a send ends after its receive begins", "1", func() string {
			c, x := make(chan int), 0
			go func() { x = 1; <-c }()
			c <- 0
			return digits(x)
		}},
		{"a waiting sender adds no length", "01", func() string {
			c := make(chan int)
			go func() { c <- 1 }()
			return digits(len(c), <-c)
		}},
		{"elements of any type", "12ttt", func() string {
			type pair struct{ a, b int }
			pairs, boxes, chans := make(chan pair, 1), make(chan any, 2), make(chan chan any, 1)
			pairs <- pair{1, 2}
			boxes <- nil
			boxes <- "x"
			chans <- boxes
			p := <-pairs
			v, ok := <-<-chans
			return digits(p.a, p.b) + flags(v == nil, ok, <-boxes == "x")
		}},
		{"identity", "tft", func() string {
			c := make(chan int)
			var in <-chan int = c
			return flags(in == c, c == make(chan int), any(c) == any(c))
		}},
	}
}

func selects() []Case {
	full := func(v int) chan int { c := make(chan int, 1); c <- v; return c }
	return []Case{
		{"any ready case", "1 2 sent", func() string {
			select {
			case v := <-full(1):
				return digits(v)
			case v := <-full(2):
				return digits(v)
			case full(3) <- 1:
				return "full"
			case make(chan int, 1) <- 1:
				return "sent"
			default:
				return "default"
			}
		}},
		{"no case", "stuck", func() string { select {} }},
		{"a partner may not be waiting yet", "f t", func() string {
			c := make(chan int)
			go func() { <-c }()
			return flags(offer(c, 1))
		}},
		{"nor may a sender", "f t", func() string {
			c := make(chan int)
			go func() { c <- 1 }()
			return flags(poll(c))
		}},
		{"two that do not wait never meet", "ff", func() string {
			c, out := make(chan int), make(chan bool, 1)
			go func() { out <- poll(c) }()
			return flags(offer(c, 1), <-out)
		}},
		{"a select does not meet itself", "stuck", func() string {
			c := make(chan int)
			select {
			case c <- 1:
			case <-c:
			}
			return ""
		}},
		{"two selects agree", "a1 2b", func() string {
			a, b, out := make(chan int), make(chan int), make(chan string, 1)
			go func() {
				select {
				case v := <-a:
					out <- digits(v)
				case b <- 2:
					out <- "b"
				}
			}()
			select {
			case a <- 1:
				return "a" + <-out
			case v := <-b:
				return digits(v) + <-out
			}
		}},
		{"a select is served once", "ff ft tf", func() string {
			a, b := make(chan int), make(chan int)
			go either(a, b)
			return flags(offer(a, 1), offer(b, 1))
		}},
		{"a buffered send ends the wait", "f", func() string {
			a, b := make(chan int, 1), make(chan int)
			go either(a, b)
			a <- 1
			return flags(offer(b, 1))
		}},
		{"so does a close", "f", func() string {
			a, b := make(chan int), make(chan int)
			go either(a, b)
			close(a)
			return flags(offer(b, 1))
		}},
		{"a select that lost its value waits on", "lost stuck", func() string {
			a, b := make(chan int, 1), make(chan int)
			go either(a, b)
			a <- 1
			poll(a)
			b <- 1
			return "lost"
		}},
	}
}

func either(a, b chan int) {
	select {
	case <-a:
	case <-b:
	}
}

type sender struct{ c chan int }

func (s sender) send(v int) { s.c <- v }

func countDown(c chan int, n int) {
	if c <- n; n > 1 {
		go countDown(c, n-1)
	}
}

func goroutines() []Case {
	return []Case{
		{"arguments are evaluated first", "1", func() string {
			s, v := sender{make(chan int)}, 1
			c := s.c
			go s.send(v)
			s.c, v = nil, 2
			return digits(<-c)
		}},
		{"through an interface and a func value", "12 21", func() string {
			s := sender{make(chan int)}
			all := []interface{ send(int) }{s}
			calls := []func(int){s.send}
			go all[0].send(1)
			go calls[0](2)
			return digits(<-s.c, <-s.c)
		}},
		{"recursion", "321", func() string { c := make(chan int); go countDown(c, 3); return digits(<-c, <-c, <-c) }},
		{"a panic in a goroutine", "fatal", func() string { go func() { panic(1) }(); select {} }},
	}
}
