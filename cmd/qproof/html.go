package main

import (
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations/page"
	"github.com/qproof/qproof/obligations/report"
)

func htmlFlag() cli.Flag {
	return &cli.StringFlag{Name: "html", Usage: "write a self-contained page with a timeline to `OUT`"}
}

// timelines collects the page of check --html. Without an output it does nothing.
type timelines struct {
	out  output
	page page.Page

	// A check that runs out of time is abandoned, and so returns no history. This
	// holds the queues of each file under way, so that they can still be drawn.
	underWay sync.Map
}

func (t *timelines) begin(file string, queues []*history.History) {
	if t.out != "" {
		t.underWay.Store(file, queues)
	}
}

func (t *timelines) add(q report.Queues) error {
	if t.out == "" {
		return nil
	}
	first := q[0]
	if queues, ok := t.underWay.LoadAndDelete(first.File); ok && first.History == nil && first.Err == nil {
		q = nil
		for _, first.History = range queues.([]*history.History) {
			q = append(q, first)
		}
	}
	return t.page.Add(q)
}

func (t *timelines) write() error { return t.out.write(t.page.Write) }
