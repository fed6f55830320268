package main

import (
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/qproof/qproof/obligations/report"
)

// A progress line says what a long run is doing. It shows only on a terminal,
// and only once the run has taken a moment.
type progress struct {
	mu      sync.Mutex
	status  string
	visible bool
}

// start redraws the line until stop is called.
func (p *progress) start() (stop func()) {
	stderr := int(os.Stderr.Fd())
	if !term.IsTerminal(stderr) || os.Getenv("TERM") == "dumb" {
		return func() {}
	}
	began, ticker, done := time.Now(), time.NewTicker(500*time.Millisecond), make(chan struct{})
	go func() {
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
				width, _, _ := term.GetSize(stderr) // 0 if unknown
				p.draw(time.Since(began), width)
			}
		}
	}()
	return func() {
		ticker.Stop()
		close(done)
		p.clear()
	}
}

func (p *progress) draw(elapsed time.Duration, width int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.status == "" {
		return
	}
	line := []rune(fmt.Sprintf("%.0fs %s", elapsed.Seconds(), report.Printable(p.status)))
	if width > 0 {
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprint(os.Stderr, "\r\x1b[K", string(line))
	p.visible = true
}

func (p *progress) show(status string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.status = status
}

// pause removes the line until resume is called, so that other output can be written.
func (p *progress) pause() (resume func()) {
	p.mu.Lock()
	if p.visible {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
	p.visible = false
	return p.mu.Unlock
}

// clear removes the line until the next show.
func (p *progress) clear() {
	p.show("")
	p.pause()()
}
