package crosscheck

import (
	"bytes"
	"regexp"
)

// excerptSize is how much is kept of each end of a stream.
const excerptSize = 256 << 10

// An excerpt keeps the start and the end of a stream, where verdicts are printed.
type excerpt struct {
	head, tail []byte
	cut        bool // something between the two is lost
}

func (e *excerpt) Write(p []byte) (int, error) {
	n := min(len(p), excerptSize-len(e.head))
	e.head, e.tail = append(e.head, p[:n]...), append(e.tail, p[n:]...)
	if len(e.tail) > 2*excerptSize {
		e.tail, e.cut = append(e.tail[:0], e.tail[len(e.tail)-excerptSize:]...), true
	}
	return len(p), nil
}

// matches leaves out the lines that were cut, since half of "not linearizable"
// would say the opposite.
func (e *excerpt) matches(pattern *regexp.Regexp) bool {
	if !e.cut {
		return pattern.Match(append(e.head, e.tail...))
	}
	_, tail, _ := bytes.Cut(e.tail, []byte("\n"))
	return pattern.Match(e.head[:bytes.LastIndexByte(e.head, '\n')+1]) || pattern.Match(tail)
}

// firstLine returns as much of the first line as suits a message.
func (e *excerpt) firstLine() string {
	line, _, _ := bytes.Cut(bytes.TrimSpace(e.head), []byte("\n"))
	return string(line[:min(len(line), 160)])
}
