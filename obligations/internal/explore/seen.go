package explore

import "github.com/qproof/qproof/encode/program"

// seen is the set of states that have been found, numbered in order.
//
// Take two states with the same World, in which one history has every "a returned before b
// was called" that the other has. They can go on in the same ways, and each linearization of
// the first history is one of the second. So the second can show no fault that the first does
// not, and the first covers it.
type seen struct {
	// The states of a Fingerprint that no other covers are a list, through links.
	first map[program.Fingerprint]int32
	links []int32 // by state: the next, or endOfList, or coveredBy-n for the later state n

	// The real-time order of each state, as so many words with a bit for each pair of calls.
	orders []uint64
	words  int
}

const (
	endOfList = -1
	coveredBy = -2
)

func newSeen(ops int) seen {
	return seen{first: map[program.Fingerprint]int32{}, words: (ops*ops + 63) / 64}
}

// add returns a state that covers the given one, or else gives that one a fresh number. The
// threads are in the order of the Fingerprint.
func (s *seen) add(fingerprint program.Fingerprint, calls []call, threads []int) (number int32, fresh bool) {
	number = int32(len(s.links))
	s.orders = append(s.orders[:int(number)*s.words], make([]uint64, s.words)...)
	order := s.order(number)
	for i, a := range threads {
		if ended := calls[a].ended; ended > 0 {
			for j, b := range threads {
				if pair := i*len(threads) + j; ended < calls[b].began {
					order[pair/64] |= 1 << (pair % 64)
				}
			}
		}
	}
	old, known := s.first[fingerprint]
	if !known {
		old = endOfList
	}
	for other := old; other != endOfList; other = s.links[other] {
		if includes(s.order(other), order) {
			return other, false
		}
	}
	s.first[fingerprint], s.links = number, append(s.links, old)
	for kept := number; s.links[kept] != endOfList; {
		if other := s.links[kept]; includes(order, s.order(other)) {
			s.links[kept], s.links[other] = s.links[other], coveredBy-number
		} else {
			kept = other
		}
	}
	return number, true
}

func (s *seen) order(state int32) []uint64 { return s.orders[int(state)*s.words:][:s.words] }

func includes(more, fewer []uint64) bool {
	for n, word := range fewer {
		if word&^more[n] != 0 {
			return false
		}
	}
	return true
}

// superseded returns a later state that covers the given one, if there is any.
func (s *seen) superseded(state int32) (later int32, ok bool) {
	return coveredBy - s.links[state], s.links[state] <= coveredBy
}
