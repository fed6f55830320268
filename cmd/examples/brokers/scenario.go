package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/report"
)

// A scenario is one run of the workload, and the promise that it is held to.
type scenario struct {
	name, about string
	broker      broker
	kill        bool                  // kill the server halfway, and start it again
	guarantee   obligations.Guarantee // empty for linearizability
}

// A Redis list has no acks, so a message is gone once it is popped, even if the reply is lost.
// Where that can happen to a correct server, the fair test is linearizability, in which
// a pending dequeue may have taken a message.
var scenarios = []scenario{
	{name: "redis-healthy", about: "a Redis list, with no faults",
		broker: redisList{}, guarantee: obligations.AtLeastOnce},
	{name: "redis-kill", about: "a Redis list with no persistence, killed halfway",
		broker: redisList{}, kill: true, guarantee: obligations.AtLeastOnce},
	{name: "redis-kill-aof", about: "a Redis list with an append-only file, killed halfway",
		broker: redisList{appendOnly: true}, kill: true},
	{name: "redis-retries", about: "replies are lost, and go-redis retries as it does by default",
		broker: redisList{loseReplies: true, retries: true}},
	{name: "redis-no-retries", about: "replies are lost, and go-redis does not retry",
		broker: redisList{loseReplies: true}},
	{name: "nats-healthy", about: "a JetStream work queue with acks and nacks, and no faults",
		broker: jetStream{}, guarantee: obligations.AtLeastOnce},
	{name: "nats-kill", about: "a JetStream work queue on disk, killed halfway",
		broker: jetStream{}, kill: true, guarantee: obligations.AtLeastOnce},
}

// run records the scenario, saves its history in folder, and checks that file, so that the
// report can cite its lines.
func (s scenario) run(ctx context.Context, folder string) (report.Check, error) {
	check := report.Check{File: filepath.Join(folder, s.name+".jsonl")}
	h, err := record(ctx, s.broker, s.kill)
	if err != nil {
		return check, err
	}
	if err := save(check.File, h); err != nil {
		return check, err
	}
	if check.History, err = format.ReadFile(ctx, check.File, format.Options{Unit: h.Clock.Unit}); err != nil {
		return check, err
	}
	check.Result, err = obligations.Check(ctx, check.History, obligations.Options{Guarantee: s.guarantee})
	return check, err
}

// command returns the command line that checks a saved history as run does.
func (s scenario) command(file string) string {
	if s.guarantee == "" {
		return "qproof check --unit ns " + file
	}
	return fmt.Sprintf("qproof check --unit ns --guarantee %s %s", s.guarantee, file)
}

func save(path string, h *history.History) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(format.Write(file, h, format.JSONL), file.Close())
}
