package certificate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"golang.org/x/text/encoding/unicode"

	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/obligations/internal/jsonout"
)

// Read reads the certificate in r, which errors call name. If r holds several
// results, it picks the one whose "file" is historyName.
//
// Text that is not JSON, or is of a newer version, gives a *[format.Error]. Any
// other JSON is for Validate to judge.
func Read(r io.Reader, name, historyName string) (*Certificate, error) {
	text, err := readAll(r)
	if err == nil {
		text, err = toUTF8(text)
	}
	if err != nil {
		return nil, &format.Error{File: name, Err: err}
	}
	results, at, err := split(text)
	var chosen result
	if err == nil {
		chosen, at, err = choose(results, historyName)
	}
	if err == nil && chosen.Version > jsonout.Version {
		at, err = chosen.offset, fmt.Errorf("the certificate has version %v, and this qproof reads up to %d", chosen.Version, jsonout.Version)
	}
	if err != nil {
		return nil, &format.Error{File: name, Line: lineOf(text, at), Err: err}
	}
	return decode(text[chosen.offset:chosen.end]), nil
}

// maxSize leaves room for the Match and the linearization of 50 million operations.
const maxSize = 1 << 30

// readAll collects pieces, so that refusing a text takes no more memory than maxSize.
func readAll(r io.Reader) ([]byte, error) {
	var pieces [][]byte
	for size := 0; size <= maxSize; {
		want := 4096 + size/16
		piece := bytes.NewBuffer(make([]byte, 0, want+bytes.MinRead))
		n, err := io.CopyN(piece, r, int64(want))
		if pieces, size = append(pieces, piece.Bytes()), size+int(n); errors.Is(err, io.EOF) {
			return bytes.Join(pieces, nil), nil
		} else if err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("the certificate is longer than %d MiB", maxSize>>20)
}

// toUTF8 knows UTF-16 by its byte-order mark, or by the zero byte in a first
// character that is ASCII.
func toUTF8(text []byte) ([]byte, error) {
	switch {
	case len(text) < 2:
		return text, nil
	case text[0] == 0xff && text[1] == 0xfe || text[0] != 0 && text[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(text)
	case text[0] == 0xfe && text[1] == 0xff || text[0] == 0 && text[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(text)
	}
	return text, nil
}

// nowhere is the offset of a fault that is on no one line.
const nowhere = -1

func lineOf(text []byte, offset int) int {
	if offset == nowhere {
		return 0
	}
	return 1 + bytes.Count(text[:offset], []byte("\n"))
}

// A result is one JSON value of a text, and enough of it to choose by.
type result struct {
	Version float64 `json:"version"`
	File    string  `json:"file"`

	offset, end int
}

// split finds the JSON values of a text, or else the offset of its fault.
func split(text []byte) (results []result, at int, err error) {
	for {
		// Joining files leaves a byte-order mark before each result.
		rest := bytes.TrimLeft(text[at:], " \t\r\n\ufeff")
		if len(rest) == 0 {
			return results, nowhere, nil
		}
		r, d := result{offset: len(text) - len(rest)}, json.NewDecoder(bytes.NewReader(rest))
		err := d.Decode(&r)
		if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, r.offset + min(max(int(bad.Offset)-1, 0), len(rest)), fmt.Errorf("not JSON: %w; check --json --witness writes a certificate", err)
		}
		if errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, len(bytes.TrimRight(text, " \t\r\n")), errors.New("not JSON: the text is cut off")
		}
		// Any other error is a value of the wrong type, which decode reports.
		r.end = r.offset + int(d.InputOffset())
		results, at = append(results, r), r.end
	}
}

func choose(results []result, historyName string) (chosen result, at int, err error) {
	switch len(results) {
	case 0:
		return result{}, nowhere, errors.New("not JSON: the text is empty")
	case 1:
		return results[0], nowhere, nil
	}
	found := false
	for _, r := range results {
		if r.File == "" || absolute(r.File) != absolute(historyName) {
			continue
		}
		if found {
			return result{}, r.offset, fmt.Errorf("a second result for %s; keep only one", historyName)
		}
		chosen, found = r, true
	}
	if !found {
		return result{}, nowhere, fmt.Errorf(`none of the %d results has %s as its "file"`, len(results), historyName)
	}
	return chosen, nowhere, nil
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}
