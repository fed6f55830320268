package main

// A verdict is how a run ended, as the table shows it.
type verdict string

const (
	linearizable    verdict = "linearizable"
	notLinearizable verdict = "violation"
	undecided       verdict = "unknown"
	outOfTime       verdict = "time limit"
	outOfMemory     verdict = "memory cap"
	broken          verdict = "error"
)

func (v verdict) decided() bool { return v == linearizable || v == notLinearizable }

// A checker is one group of columns in the table.
type checker struct {
	name    string
	command func(file string) []string
	verdict func(exitCode int) verdict
}

func qproofChecker(path string) checker {
	return checker{"qproof", func(file string) []string { return []string{path, "check", file} }, byExitCode}
}

func porcupineChecker(self string) checker {
	return checker{"Porcupine", func(file string) []string { return []string{self, porcupineChild, file} }, byExitCode}
}

func byExitCode(code int) verdict {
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
