package format

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
)

// skipTitle blanks what stands above the first line that isHeader accepts, if
// there is such a line near the start and no line above it isRecord.
func (in *input) skipTitle(isHeader, isRecord func(line []byte) bool) error {
	head, err := in.head()
	if err != nil {
		return err
	}
	size, lines := 0, 0
	for line := range bytes.Lines(head) {
		switch text := trim(line); {
		case len(text) == 0:
		case isHeader(text):
			return in.blank(head[:size], lines)
		case text[0] != '#' && isRecord(text):
			return nil
		}
		size, lines = size+len(line), lines+1
	}
	return nil
}

// blank replaces title, the start of the text, with as many empty lines.
func (in *input) blank(title []byte, lines int) error {
	if line, number := firstLine(title); line != nil {
		in.warn(number, fmt.Errorf("the text above the header, from %s on, is taken as a title", quote(line)))
	}
	if lines == 0 {
		return nil
	}
	_, err := in.text.Discard(len(title))
	in.text = bufio.NewReaderSize(io.MultiReader(strings.NewReader(strings.Repeat("\n", lines)), in.text), headSize)
	return err
}
