package solver

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"time"
)

// exchange runs send, which writes commands to p.stdin, and returns all that the
// solver says in reply, which must fit in limit bytes. On error p is killed.
//
// The commands end with an echo of a fresh marker. The reply is what precedes
// the marker, so nothing said early, late or twice can pass for an answer.
func (p *process) exchange(ctx context.Context, limit int, send func() error) ([]byte, error) {
	defer p.killOnDone(ctx)()
	marker := fmt.Sprintf("end-%016x", rand.Uint64())

	// Writing runs beside reading, or a solver that complains at length about a
	// long script would block, and block the writer in turn.
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		defer func() {
			if cause := recover(); cause != nil { // no caller could recover from it here
				p.kill(fmt.Errorf("internal error: %v", cause))
			}
		}()
		err := send()
		if err == nil {
			_, err = io.WriteString(p.stdin, `(echo "`+marker+"\")\n")
		}
		if err != nil {
			p.stoppedReading()
		}
	}()
	text, err := p.readUntil(marker, limit)
	if err != nil {
		p.kill(err)
	}
	<-sent
	return text, err
}

// stoppedReading deals with a failed write. Usually the process has died, and
// the reader finds out why; if it lives on, no reply will ever come.
func (p *process) stoppedReading() {
	select {
	case <-p.tree.Done:
	case <-time.After(2 * strayDelay):
		p.kill(errors.New("closed its input"))
	}
}

func (p *process) readUntil(marker string, limit int) ([]byte, error) {
	var text []byte
	for {
		start := len(text)
		var err error
		text, err = p.appendLine(text, limit+remarkLimit)
		line := bytes.TrimSpace(text[start:])
		switch {
		case bytes.HasPrefix(line, []byte("(error")):
			return nil, complaint(line)
		case err == nil && string(bytes.Trim(line, `"`)) == marker: // cvc5 keeps the quotes
			return text[:start], nil
		case len(text) > limit:
			return nil, unexpected(text)
		case err != nil:
			return nil, p.death()
		}
	}
}

// appendLine reads a line, but stops early once text is longer than limit.
func (p *process) appendLine(text []byte, limit int) ([]byte, error) {
	for {
		part, err := p.stdout.ReadSlice('\n')
		text = append(text, part...)
		if !errors.Is(err, bufio.ErrBufferFull) || len(text) > limit {
			return text, err
		}
	}
}

// complaint turns a line that starts an (error ...) into an error.
func complaint(line []byte) error {
	if mentionsMemory(line) {
		return errOutOfMemory
	}
	message := bytes.TrimSuffix(bytes.TrimPrefix(line, []byte(`(error "`)), []byte(`")`))
	return fmt.Errorf("reported the error %s", excerpt(message))
}
