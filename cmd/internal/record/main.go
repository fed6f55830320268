package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/qproof/qproof/cmd/internal/record/live"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations/peer"
)

// A subject is one history to record.
type subject struct {
	file    string
	queue   func(live.Load) live.Queue
	modulus int64
	correct bool
}

var subjects = []subject{
	{"channel.jsonl", live.Channel, 0, true},
	{"channel-mod3.jsonl", live.Channel, 3, true},
	{"peek-pop.jsonl", live.PeekPop, 0, false},
	{"sharded.jsonl", live.Sharded, 0, false},
	{"sharded-mod3.jsonl", live.Sharded, 3, false},
	{"try-lock.jsonl", live.TryLock, 0, false},
	{"try-lock-mod3.jsonl", live.TryLock, 3, false},
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: record FOLDER")
	}
	if err := recordAll(os.Args[1]); err != nil {
		log.Fatal("record: ", err)
	}
}

func recordAll(folder string) error {
	expected := []byte("file\tverdict\n")
	for _, s := range subjects {
		h, err := s.confirmed()
		if err != nil {
			return fmt.Errorf("%s: %w", s.file, err)
		}
		var text bytes.Buffer
		if err := format.Write(&text, h, format.JSONL); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, s.file), text.Bytes(), 0o666); err != nil {
			return err
		}
		verdict := "not-linearizable"
		if s.correct {
			verdict = "linearizable"
		}
		expected = fmt.Appendf(expected, "%s\t%s\n", s.file, verdict)
	}
	return os.WriteFile(filepath.Join(folder, "expected.tsv"), expected, 0o666)
}

// confirmed records until Porcupine decides a run and, for a faulty queue,
// finds it not linearizable: a race need not show in every run.
func (s subject) confirmed() (*history.History, error) {
	const attempts = 100
	// The queue stays shallow: Porcupine's work doubles with every pair of
	// overlapping enqueues that are still in it.
	load := live.Load{Clients: 4, OperationsEach: 75, Deepest: 4, Modulus: s.modulus}
	for range attempts {
		h, err := live.Record(s.queue, load)
		if err != nil {
			return nil, err
		}
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		linearizable, decided := peer.Porcupine(ctx, h)
		cancel()
		switch {
		case decided && linearizable == s.correct:
			return h, nil
		case decided && s.correct:
			return nil, errors.New("a correct queue gave a history that is not linearizable")
		}
	}
	return nil, fmt.Errorf("none of %d runs had the expected verdict", attempts)
}
