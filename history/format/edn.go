package format

import (
	"bufio"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/edn"
)

// firstRecord returns head from the start of its first record, if it is Jepsen's.
func firstRecord(head []byte) []byte {
	start, _ := edn.Start(head)
	if head = head[start:]; at(head, 0) == '[' || at(head, 0) == '(' {
		start, _ = edn.Start(head[1:])
		return head[1+start:]
	}
	return head
}

// isEDN looks for a map, perhaps tagged, whose first key is a keyword.
func isEDN(head []byte) bool {
	text, found := firstRecord(head), false
	if at(text, 0) == '{' {
		start, _ := edn.Start(text[1:])
		return at(text, 1+start) == ':'
	}
	_, _ = edn.Fields(text, func(key, _ []byte) error {
		found = key[0] == ':'
		return errSkip
	})
	return found
}

func readEDN(in *input) (*history.History, error) { return readJepsenStream(in, scanEDNRecord) }

func scanEDNRecord(text []byte, e *jepsenEvent) (end int, err error) {
	e.isEDN = true
	return edn.Fields(text, e.set)
}

func writeEDN(w *bufio.Writer, out *output) error {
	return writeJepsen(w, out, jepsenSpelling{"{:process ", ", :type :", ", :f :", ", :value ", "}\n", edn.FromJSON})
}
