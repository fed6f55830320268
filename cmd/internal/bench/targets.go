package main

import (
	"fmt"
	"time"
)

// An outcome is all that was measured for one row.
type outcome struct {
	own   result
	base  result            // qproof's, on the row's base
	peers map[string]result // those that were run
}

// A status says whether a target is met. That of several is their greatest.
type status uint8

const (
	met status = iota
	unmeasured
	missed
)

func (s status) String() string { return [...]string{"yes", "not measured", "**no**"}[s] }

func metIf(ok bool) status {
	if ok {
		return met
	}
	return missed
}

// A target is a claim about a row that qproof has decided.
type target struct {
	text  string
	judge func(outcome) status
}

func within(limit time.Duration) target {
	return target{fmt.Sprintf("%g s", limit.Seconds()), func(o outcome) status { return metIf(o.own.wall <= limit) }}
}

func fitsIn(megabytes int64) target {
	return target{fmt.Sprintf("%d MB", megabytes), func(o outcome) status { return metIf(o.own.peak <= megabytes*megabyte) }}
}

// fasterThan can be met, but not missed, against a peer that was stopped early.
func fasterThan(peer string, times float64) target {
	text := fmt.Sprintf("%g× as fast as %s", times, peer)
	if times == 1 {
		text = "faster than " + peer
	}
	return target{text, func(o outcome) status {
		p := o.peers[peer]
		ahead := timeRatio(p, o.own) >= times
		if p.verdict.decided() || p.stopped() && ahead {
			return metIf(ahead)
		}
		return unmeasured
	}}
}

func noLargerThan(peer string) target {
	return target{"no more memory", func(o outcome) status { return atMost(1, memoryRatio, o.own, o.peers[peer]) }}
}

func timeOfBase(times float64) target {
	return target{fmt.Sprintf("at most %g× the time", times), func(o outcome) status { return atMost(times, timeRatio, o.own, o.base) }}
}

func memoryOfBase(times float64) target {
	return target{fmt.Sprintf("at most %g× the memory", times), func(o outcome) status { return atMost(times, memoryRatio, o.own, o.base) }}
}

func atMost(times float64, ratio func(a, b result) float64, own, other result) status {
	if !other.verdict.decided() || other.peak == 0 {
		return unmeasured
	}
	return metIf(ratio(own, other) <= times)
}

func timeRatio(a, b result) float64   { return a.wall.Seconds() / b.wall.Seconds() }
func memoryRatio(a, b result) float64 { return float64(a.peak) / float64(b.peak) }

func judge(targets []target, o outcome) status {
	s := metIf(o.own.verdict.decided())
	for _, t := range targets {
		s = max(s, t.judge(o))
	}
	return s
}
