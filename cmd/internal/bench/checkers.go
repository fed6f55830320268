package main

import (
	"strings"
	"time"

	"github.com/qproof/qproof/history/format"
)

// A verdict is how a run ended, as the table shows it.
type verdict string

const (
	linearizable    verdict = "linearizable"
	notLinearizable verdict = "violation"
	undecided       verdict = "unknown"
	outOfTime       verdict = "time limit"
	outOfMemory     verdict = "memory cap"
	cannotHold      verdict = "cannot hold it"
	broken          verdict = "error"
)

func (v verdict) decided() bool { return v == linearizable || v == notLinearizable }

// A checker is a program that decides a row.
type checker struct {
	name    string
	argv    []string      // all but the input
	format  format.Format // the only one it reads, or "" for any
	verdict func(exitCode int, stdout string) verdict
}

// The names of the peers.
const (
	fastlin   = "fastlin"
	fptlin    = "fptlin"
	porcupine = "Porcupine"
)

func qproofChecker(path string, command []string, limit time.Duration) checker {
	argv := append(append([]string{path}, command...), "--timeout", limit.String())
	return checker{name: "qproof", argv: argv, verdict: byExitCode}
}

// peerCheckers returns the peers by name. A peer whose path is "" is left out.
func peerCheckers(self, fastlinPath, fptlinPath string) map[string]checker {
	peers := map[string]checker{porcupine: {porcupine, []string{self, porcupineChild}, "", byExitCode}}
	if fastlinPath != "" {
		peers[fastlin] = checker{fastlin, []string{fastlinPath, "-x"}, format.Fastlin, byDigit}
	}
	if fptlinPath != "" {
		peers[fptlin] = checker{fptlin, []string{fptlinPath}, format.Fptlin, byDigit}
	}
	return peers
}

func byExitCode(code int, _ string) verdict {
	switch code {
	case 0:
		return linearizable
	case 1:
		return notLinearizable
	case 3:
		return undecided
	}
	return broken
}

func byDigit(code int, stdout string) verdict {
	switch digit := strings.TrimSpace(stdout); {
	case code == 0 && digit == "1":
		return linearizable
	case code == 0 && digit == "0":
		return notLinearizable
	}
	return broken
}
