package format

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/output"
)

func TestWritersRefuseAnUnknownKind(t *testing.T) {
	h := new(history.History)
	h.Add(history.Op{Call: 1, Return: 2, Kind: history.Enq, Value: h.Values.Int(1)})
	h.Add(history.Op{Call: 3, Return: 4, Kind: 200, Value: h.Values.Int(1), Line: 7})
	for _, c := range codecs {
		if c.write == nil {
			continue
		}
		w := bufio.NewWriter(io.Discard)
		err := c.write(w, &output.Output{History: h, Queues: 1})
		if err == nil || !strings.Contains(err.Error(), "kind of operation at line 7") || w.Buffered() > 0 {
			t.Errorf("%s: wrote %d bytes, with the error %v", c.format, w.Buffered(), err)
		}
	}
}

func TestEachFormatIsDetectedAsItself(t *testing.T) {
	h := new(history.History)
	h.Add(history.Op{Call: 1, Return: 2, Kind: history.Enq, Value: h.Values.Int(1)})
	for _, f := range Formats() {
		var text bytes.Buffer
		if f == JepsenLog {
			text.WriteString(`{"message":"0 :invoke :enq 1","logger_name":"jepsen.print"}`)
		} else if err := Write(&text, h, f); err != nil {
			t.Fatal(err)
		}
		if c, err := detect(text.Bytes()); c.format != f {
			t.Errorf("%s is taken for %q, %v", f, c.format, err)
		}
	}
}
