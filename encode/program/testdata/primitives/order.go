package primitives

// A turner has variables that a call of turn changes from 0 to 1.
type turner struct {
	n     int
	small int8
	m     map[int]int
	lists map[int][]int
	c     chan int
	items []int
}

func newTurner() *turner {
	return &turner{m: map[int]int{0: 0, 1: 1}, lists: map[int][]int{}, c: make(chan int, 1), items: []int{0}}
}

func (t *turner) turn() int {
	t.n, t.small, t.c, t.items = 1, 1, make(chan int, 1), []int{1}
	return 0
}

// orders has the reads that stand beside a call in the statements of channels and maps.
func orders() []Case {
	type pair struct{ a, b int }
	return []Case{
		{"order in a send", "1", func() string { t := newTurner(); t.c <- t.turn(); return digits(len(t.c)) }},
		{"order beside a receive", "10", func() string {
			t, c := newTurner(), make(chan int)
			go func() { <-c; c <- t.turn() }()
			send := func() int { c <- 0; return 0 }
			return digits(t.n+send(), <-c)
		}},
		{"order in a go statement", "1", func() string {
			t, c := newTurner(), make(chan int)
			go func(a, _ int) { c <- a }(t.n, t.turn())
			return digits(<-c)
		}},
		{"order in the cases of a select", "011", func() string {
			t, pairs := newTurner(), make(chan pair, 1)
			old := t.c
			select {
			case t.c <- t.n + t.turn():
			default:
			}
			t.n = 0
			select {
			case pairs <- pair{t.n, t.turn()}:
			default:
			}
			return digits(len(t.c), <-old, (<-pairs).a)
		}},
		{"order in the target of a select", "7t", func() string {
			t := newTurner()
			t.c <- 7
			var ok any
			select {
			case t.items[t.turn()], ok = <-t.c:
			default:
			}
			return digits(t.items[0]) + flags(ok == true)
		}},
		{"order in a map assignment", "00", func() string { t := newTurner(); t.m[t.n] = t.turn(); return digits(t.m[0], t.m[1]) }},
		{"order in an append to an element", "10", func() string {
			t := newTurner()
			t.lists[t.n] = append(t.lists[t.n], t.turn())
			return digits(len(t.lists[0]), len(t.lists[1]))
		}},
		{"order in a key that is passed by address", "10", func() string {
			t, direct, computed := newTurner(), map[int8]int{}, map[pair]int{}
			direct[t.small] = t.turn() + 1
			t.n = 0
			computed[pair{t.n, 0}] = t.turn() + 1
			return digits(direct[1], computed[pair{1, 0}])
		}},
		{"order in a map literal", "011", func() string {
			t := newTurner()
			m := map[int]*pair{0: {t.n, 0}, 1: {t.n, t.turn()}, 2: {t.n, 0}}
			return digits(m[0].a, m[1].a, m[2].a)
		}},
	}
}
