package native

import (
	"bytes"
	"errors"
	"fmt"
	"hash/maphash"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/record"
	"github.com/qproof/qproof/history/format/internal/text/lex"
	"github.com/qproof/qproof/history/internal/jsontext"
)

var keySeed = maphash.MakeSeed()

// scan reads the JSON object that is all of line. It is written by hand because
// encoding/json would take most of a check's time; see BenchmarkParseRecord.
func (r *object) scan(line []byte, n *record.Naming) (err error) {
	if lex.At(line, 0) != '{' {
		return fmt.Errorf("expected a JSON object, found %s", lex.Quote(line))
	}
	i := jsontext.SkipSpace(line, 1)
	for more := lex.At(line, i) != '}'; more; {
		if i, err = r.scanMember(line, i, n); err != nil {
			return err
		}
		if lex.HasPrefix(line[i:], `,"`) { // as in most files
			i++
			continue
		}
		i = jsontext.SkipSpace(line, i)
		if more = lex.At(line, i) == ','; more {
			i = jsontext.SkipSpace(line, i+1)
		}
	}
	if lex.At(line, i) != '}' {
		return jsontext.Unexpected(line, i, "',' or '}'")
	}
	if i+1 < len(line) {
		return fmt.Errorf("found %s after the object; each line must hold one operation", lex.Quote(line[i+1:]))
	}
	return nil
}

func (r *object) scanMember(line []byte, start int, n *record.Naming) (end int, err error) {
	k, i := usualKey(line[start:])
	if k != 0 {
		i = jsontext.SkipSpace(line, start+i)
	} else if k, i, err = scanKey(line, start, n); err != nil {
		return 0, err
	} else if k == record.ValuesField { // take looks for it again, which spares each record a slice
		r.text, r.Fields, k = line, r.Fields|k, 0
	} else if k == 0 {
		r.text, r.shape = line, r.shape+maphash.Bytes(keySeed, line[start:i])
	}
	if r.Fields&k != 0 {
		return 0, fmt.Errorf("the key %s appears twice", bytes.TrimRight(line[start:i], ": \t\r"))
	}
	r.Fields |= k
	switch k {
	case record.ProcessField:
		return r.Process.ScanJSON(line, i)
	case record.QueueField:
		return r.Queue.ScanJSON(line, i)
	case record.OpField:
		return r.scanKind(line, i, n)
	case record.ValueField:
		return r.Value.ScanJSON(line, i)
	case record.CallField:
		return r.Call.ScanJSON(line, i, "call", n.Scales.Call)
	case record.ReturnField:
		if r.Returned = !lex.HasPrefix(line[i:], "null"); r.Returned {
			return r.Return.ScanJSON(line, i, "return", n.Scales.Return)
		}
	}
	return jsontext.Skip(line, i)
}

// usualKey is the fast path of scanKey.
func usualKey(text []byte) (k record.Field, size int) {
	switch {
	case lex.HasPrefix(text, `"op":`):
		return record.OpField, len(`"op":`)
	case lex.HasPrefix(text, `"call":`):
		return record.CallField, len(`"call":`)
	case lex.HasPrefix(text, `"value":`):
		return record.ValueField, len(`"value":`)
	case lex.HasPrefix(text, `"return":`):
		return record.ReturnField, len(`"return":`)
	case lex.HasPrefix(text, `"process":`):
		return record.ProcessField, len(`"process":`)
	}
	return 0, 0
}

// scanKey reads a key and its colon, and returns the start of the value.
func scanKey(line []byte, i int, n *record.Naming) (k record.Field, value int, err error) {
	end, value, err := jsontext.SkipKey(line, i)
	if err != nil {
		return 0, 0, err
	}
	name, err := lex.UnquoteName(line[i:end])
	if record.NamesValues(name) {
		return record.ValuesField, value, err
	}
	return n.Field(name), value, err
}

func (r *object) scanKind(line []byte, i int, n *record.Naming) (end int, err error) {
	switch {
	case len(n.Skip) > 0:
	case lex.HasPrefix(line[i:], `"enq"`):
		r.Kind = history.Enq
		return i + len(`"enq"`), nil
	case lex.HasPrefix(line[i:], `"deq"`):
		r.Kind = history.Deq
		return i + len(`"deq"`), nil
	case lex.HasPrefix(line[i:], `"ack"`):
		r.Kind = history.Ack
		return i + len(`"ack"`), nil
	}
	if end, err = jsontext.Skip(line, i); err != nil {
		return 0, err
	}
	if line[i] != '"' {
		return 0, errors.New(`"op" must be a string, such as "enq" or "deq"`)
	}
	name, err := lex.UnquoteName(line[i:end])
	if err != nil {
		return 0, err
	}
	r.Verb, err = record.AllVerbs.Parse(name, n.Skip)
	return end, err
}

// memberText returns the value of k in an object that has been scanned.
func memberText(line []byte, k record.Field, n *record.Naming) []byte {
	for i := 0; ; {
		found, start, _ := scanKey(line, jsontext.SkipSpace(line, i+1), n)
		end, _ := jsontext.Skip(line, start)
		if found == k {
			return bytes.Join(bytes.Fields(line[start:end]), []byte(" "))
		}
		i = jsontext.SkipSpace(line, end)
	}
}
