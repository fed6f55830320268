package primitives

import (
	"sync"
	"sync/atomic"
)

// waitOn starts a goroutine that waits on c once and then sends id. It returns when that waits.
func waitOn(c *sync.Cond, id int, woken chan int) {
	c.L.Lock()
	go func() {
		c.Wait()
		c.L.Unlock()
		woken <- id
	}()
	c.L.Lock()
	c.L.Unlock()
}

// A chanLock is a Locker of the program's own.
type chanLock chan struct{}

func (l chanLock) Lock()   { l <- struct{}{} }
func (l chanLock) Unlock() { <-l }

var (
	shared    = sync.Pool{New: func() any { return 7 }}
	getShared = shared.Get
)

func syncs() []Case {
	return []Case{
		{"Signal wakes any waiter", "1 2", func() string {
			c, woken := sync.NewCond(new(sync.Mutex)), make(chan int, 2)
			waitOn(c, 1, woken)
			waitOn(c, 2, woken)
			c.Signal()
			return digits(<-woken)
		}},
		{"and only one", "stuck", func() string {
			c, woken := sync.NewCond(new(sync.Mutex)), make(chan int, 2)
			waitOn(c, 1, woken)
			waitOn(c, 2, woken)
			c.Signal()
			return digits(<-woken, <-woken)
		}},
		{"a later waiter cannot take a signal", "1", func() string {
			c, woken := sync.NewCond(new(sync.Mutex)), make(chan int, 2)
			waitOn(c, 1, woken)
			c.Signal()
			waitOn(c, 2, woken)
			return digits(<-woken)
		}},
		{"Broadcast, with another Locker", "12 21", func() string {
			c, woken := &sync.Cond{L: make(chanLock, 1)}, make(chan int, 2)
			waitOn(c, 1, woken)
			waitOn(c, 2, woken)
			c.Broadcast()
			return digits(<-woken, <-woken)
		}},
		{"a signal is not kept", "stuck", func() string {
			c := sync.NewCond(new(sync.RWMutex).RLocker())
			c.Signal()
			c.L.Lock()
			c.Wait()
			return ""
		}},
		{"a signal without the lock may be lost", "stuck woken", func() string {
			c := sync.NewCond(new(sync.Mutex))
			c.L.Lock()
			go c.Signal()
			c.Wait()
			return "woken"
		}},
		{"Wait without the lock", "fatal", func() string { sync.NewCond(new(sync.Mutex)).Wait(); return "" }},
		{"a Cond may be copied only before use", "panic", func() string {
			fresh := *sync.NewCond(new(sync.Mutex))
			fresh.Signal()
			used := fresh
			used.Signal()
			return ""
		}},

		{"Get takes any item or none", "00 01 02 10 12 20 21", func() string {
			p := sync.Pool{New: func() any { return 0 }}
			p.Put(1)
			p.Put(nil)
			p.Put(2)
			return digits(p.Get().(int), p.Get().(int))
		}},
		{"a large Pool", "0 1 2 3 4 5 6 7 8 9 nil", func() string {
			var p sync.Pool
			for i := range 10 {
				p.Put(i)
			}
			if v, ok := p.Get().(int); ok {
				return digits(v)
			}
			return "nil"
		}},
		{"a global Pool through a method value", "7", func() string { return digits(getShared().(int)) }},

		{"WaitGroup", "2", func() string {
			var g sync.WaitGroup
			var n atomic.Int32
			g.Wait()
			g.Add(1)
			go func() { defer g.Done(); n.Add(1) }()
			g.Go(func() { n.Add(1) })
			g.Wait()
			return digits(int(n.Load()))
		}},
		{"a missing Done", "stuck", func() string { var g sync.WaitGroup; g.Add(2); g.Done(); g.Wait(); return "" }},
		{"a Done too many", "panic", func() string { var g sync.WaitGroup; g.Done(); return "" }},
		{"a WaitGroup that is reused too soon", "fatal returned stuck", func() string {
			var g sync.WaitGroup
			g.Add(1)
			go func() { g.Done(); g.Add(1) }()
			g.Wait()
			return "returned"
		}},

		{"Once makes others wait", "1 2", func() string {
			var once sync.Once
			x := 0
			go once.Do(func() { x += 1 })
			once.Do(func() { x += 2 })
			return digits(x)
		}},
		{"OnceValue", "11231", func() string {
			n := 0
			one := sync.OnceValue(func() int { n++; return n })
			a, b := sync.OnceValues(func() (int, int) { return 2, 3 })()
			return digits(one(), one(), a, b, n)
		}},

		{"sync.Map", "ftftftft1230", func() string {
			var m sync.Map
			_, had := m.Load("a")
			m.Store("a", 1)
			one, loaded := m.LoadOrStore("a", 9)
			s := flags(had, loaded, m.CompareAndSwap("a", 9, 9), m.CompareAndSwap("a", 1, 2))
			two, _ := m.Swap("a", 3)
			m.Store("b", 4)
			s += flags(m.CompareAndDelete("b", 9), m.CompareAndDelete("b", 4))
			_, had = m.LoadAndDelete("b")
			three, loaded := m.LoadAndDelete("a")
			m.Store("c", 5)
			m.Clear()
			n := 0
			m.Range(func(_, _ any) bool { n++; return true })
			return s + flags(had, loaded) + digits(one.(int), two.(int), three.(int), n)
		}},
		{"LoadOrStore is atomic", "11 22", func() string {
			var m sync.Map
			out := make(chan any)
			go func() { v, _ := m.LoadOrStore(0, 1); out <- v }()
			v, _ := m.LoadOrStore(0, 2)
			return digits(v.(int), (<-out).(int))
		}},
		{"Range gives no key twice", "12 21", func() (s string) {
			var m sync.Map
			m.Store(1, nil)
			m.Store(2, nil)
			for key := range m.Range {
				s += digits(key.(int))
				m.Delete(key)
				m.Store(key, nil)
			}
			return s
		}},
		{"a key that cannot be hashed", "panic", func() string { var m sync.Map; m.Store([]int{}, 1); return "" }},
	}
}
