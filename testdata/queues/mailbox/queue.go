// Package mailbox is a correct bounded queue of strings that reports full and
// empty as errors.
package mailbox

import (
	"errors"
	"sync"
)

var (
	ErrFull  = errors.New("mailbox is full")
	ErrEmpty = errors.New("mailbox is empty")
)

type Mailbox struct {
	mu      sync.Mutex
	limit   int
	letters []string
}

func NewMailbox(limit int) (*Mailbox, error) {
	if limit <= 0 {
		return nil, errors.New("limit must be positive")
	}
	return &Mailbox{limit: limit}, nil
}

func (m *Mailbox) Send(letter string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.letters) == m.limit {
		return ErrFull
	}
	m.letters = append(m.letters, letter)
	return nil
}

func (m *Mailbox) Receive() (string, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.letters) == 0 {
		return "", ErrEmpty
	}
	letter := m.letters[0]
	m.letters = m.letters[1:]
	return letter, nil
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*cannot follow a slice or array
// checks enumeration mutants
