package view

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"encoding/json"
	"math/bits"
	"slices"
	"strconv"

	"github.com/qproof/qproof/history"
)

// Operations and notes reach the page as one DEFLATE stream of pieces, which may end
// after any of them. assets/unpack.js reads it. A piece is:
//
//	the number of its operations, as a uvarint
//	each column: a coding, and unless that is allZero a varint for each operation
//	the length of what follows, as a uvarint
//	its words, as JSON

// The columns. Each holds an int32, so a time takes two.
const (
	placeColumn     = iota // in order of call; a jump shows what is left out
	idColumn               // less the place
	lineColumn             // less the id, if hasLine
	flagsColumn            // the history.Kind, and the flags below
	marksColumn            // bit n stands for Timeline.Marks[n]
	processColumn          // the number of a text, from 1; or 0
	putColumn              // the value of an enqueue: a small integer, or the number of a text
	gotColumn              // that of any other operation
	takesColumn            // the place of a dequeue's enqueue, if hasEnqueue
	turnColumn             // in the linearization, less the place, if hasPoint
	pointColumn            // the place of the call at which it takes effect, less its own
	overtakenColumn        // by how many values
	callColumn
	_
	lengthColumn // from the call to the return
	_
	callReadingColumn // these two only if the clock has Positions
	_
	lengthReadingColumn
	_
	columns
)

// The flags.
const (
	isPending = 4 << iota
	isDrain
	isCulprit
	hasInteger
	hasText
	hasLine
	hasEnqueue
	hasPoint
)

// The codings of a column.
const (
	allZero = iota
	plain
	differences // each from the one before, with overflow
)

// words are the texts that a piece is the first to use, and its notes.
type words struct {
	Texts []Text `json:"texts,omitempty"`
	Notes []note `json:"notes,omitempty"`
}

type note struct {
	Text    Text  `json:"text"`
	Time    int64 `json:"time,string"`
	Reading int64 `json:"reading,string"`
	Line    int32 `json:"line,omitempty"`
}

// mostOps is what a browser unpacks in a second or two, however well they compress.
const mostOps = 1 << 20

// packed is such a stream, without its last block.
type packed struct {
	stream []byte
	ends   []int // of the pieces
}

// cut returns the pieces that take no more than room on the page.
func (p packed) cut(room int) packed {
	n, _ := slices.BinarySearch(p.ends, room/4*3+1)
	if n == len(p.ends) {
		return p
	} else if n == 0 {
		return packed{}
	}
	return packed{bytes.Clone(p.stream[:p.ends[n-1]]), p.ends[:n]}
}

// size returns how much more of the page p takes than an empty stream.
func (p packed) size() int { return (len(p.stream) + 2) / 3 * 4 }

// MarshalJSON ends the stream, and gives it in base64.
func (p packed) MarshalJSON() ([]byte, error) {
	lastBlock := []byte{1, 0, 0, 0xff, 0xff}
	return json.Marshal(slices.Concat(p.stream, lastBlock))
}

// A packer writes the stream for a run.
type packer struct {
	*run
	known []known // of each operation

	// The number of the text of each value and process, or 0 until it is used.
	valueTexts, processTexts []int32
	texts, ops               int32 // how many so far

	// The piece under way. What an operation lacks stays as it was in row, and so costs nothing.
	row    [columns]int32
	table  [columns][]int32
	words  words
	weight int // roughly its bytes

	out      bytes.Buffer
	deflater *flate.Writer
	ends     []int
}

// known is what the evidence says of an operation.
type known struct {
	turn, point, overtaken int32
	marks                  uint8
	culprit, packed        bool
}

func newPacker(r *run) *packer {
	p := &packer{run: r, known: make([]known, len(r.Ops))}
	p.valueTexts, p.processTexts = make([]int32, r.Values.Len()), make([]int32, r.Processes.Len())
	p.deflater, _ = flate.NewWriter(&p.out, 2) // only a bad level fails
	for _, i := range r.culprits {
		p.known[i].culprit = true
	}
	for n, m := range r.marks {
		for _, i := range m.ops {
			p.known[i].marks |= 1 << n
		}
	}
	for _, l := range r.late {
		p.known[l.Delivery].overtaken = int32(l.By)
	}
	// Each operation takes effect as early as the order allows, which is at the latest call so
	// far. That is never after its return, since a linearization respects real time.
	latest := int32(0)
	for n, i := range r.order {
		latest = max(latest, r.place[i])
		p.known[i].turn, p.known[i].point = int32(n+1), latest
	}
	return p
}

// full reports whether no page could hold more.
func (p *packer) full() bool { return p.out.Len() >= budget/4*3 || p.ops >= mostOps }

// addOp packs an operation, unless it is packed already.
func (p *packer) addOp(i history.Index) {
	k, op, place, row := &p.known[i], &p.Ops[i], p.place[i], &p.row
	if k.packed {
		return
	}
	k.packed, p.ops = true, p.ops+1
	flags := int32(op.Kind) | flag(op.Pending, isPending) | flag(op.Drain, isDrain) | flag(k.culprit, isCulprit) | p.setValue(op)
	id := int32(p.ID(i))
	if op.Line > 0 {
		row[lineColumn], flags = op.Line-id, flags|hasLine
	}
	if p.takes != nil && p.takes[i] >= 0 {
		row[takesColumn], flags = p.place[p.takes[i]], flags|hasEnqueue
	}
	if k.turn > 0 {
		row[turnColumn], row[pointColumn], flags = k.turn-1-place, k.point-place, flags|hasPoint
	}
	row[placeColumn], row[idColumn], row[flagsColumn] = place, id-place, flags
	row[marksColumn], row[overtakenColumn], row[processColumn] = int32(k.marks), k.overtaken, p.process(op.Process)
	end := op.Return
	if op.Pending {
		end = op.Call
	}
	p.setTime(callColumn, op.Call)
	p.setTime(lengthColumn, end-op.Call)
	if len(p.Clock.Readings) > 0 {
		p.setTime(callReadingColumn, p.Clock.Reading(op.Call))
		p.setTime(lengthReadingColumn, p.Clock.Reading(end)-p.Clock.Reading(op.Call))
	}
	for c, n := range row {
		p.table[c] = append(p.table[c], n)
	}
	p.grow(10)
}

func flag(on bool, bit int32) int32 {
	if on {
		return bit
	}
	return 0
}

func (p *packer) setTime(column int, t int64) {
	p.row[column], p.row[column+1] = int32(t), int32(t>>32)
}

// setValue returns the flag that says how the value is held.
func (p *packer) setValue(op *history.Op) int32 {
	cell := &p.row[gotColumn]
	if op.Kind == history.Enq {
		cell = &p.row[putColumn]
	}
	if op.Value == history.Null {
		return 0
	} else if n, ok := p.Values.AsInt(op.Value); ok && n == int64(int32(n)) {
		*cell = int32(n)
		return hasInteger
	}
	if p.valueTexts[op.Value] == 0 {
		p.valueTexts[op.Value] = p.addText(p.Values.Text(op.Value))
	}
	*cell = p.valueTexts[op.Value]
	return hasText
}

func (p *packer) process(v history.Value) int32 {
	if v != history.Null && p.processTexts[v] == 0 {
		if n, ok := p.Processes.AsInt(v); ok {
			p.processTexts[v] = p.addText("p" + strconv.FormatInt(n, 10))
		} else {
			p.processTexts[v] = p.addText(p.Processes.Text(v))
		}
	}
	return p.processTexts[v]
}

func (p *packer) addText(s string) int32 {
	text := Short(s)
	p.words.Texts, p.weight, p.texts = append(p.words.Texts, text), p.weight+len(text), p.texts+1
	return p.texts
}

func (p *packer) addNote(n int) {
	source := p.Notes[n]
	text := Short(source.Text)
	p.words.Notes = append(p.words.Notes, note{text, source.Time, p.Clock.Reading(source.Time), source.Line})
	p.grow(len(text) + 20)
}

// grow ends the piece if it is large enough. Large pieces compress better, but a cut
// wastes part of one, so they grow with the stream.
func (p *packer) grow(weight int) {
	if p.weight += weight; p.weight >= 2000+p.out.Len()/16 {
		p.endPiece()
	}
}

// endPiece ignores errors: words always marshal, and a Buffer takes any write.
func (p *packer) endPiece() {
	data := binary.AppendUvarint(nil, uint64(len(p.table[0])))
	flush := func() {
		_, _ = p.deflater.Write(data)
		_ = p.deflater.Flush()
		data = data[:0]
	}
	for c, column := range p.table {
		// A long column is worth a Huffman code of its own.
		if data, p.table[c] = appendColumn(data, column), column[:0]; len(data) > 500 {
			flush()
		}
	}
	text, _ := json.Marshal(p.words)
	data = append(binary.AppendUvarint(data, uint64(len(text))), text...)
	flush()
	p.words, p.weight, p.ends = words{}, 0, append(p.ends, p.out.Len())
}

// appendColumn uses whichever coding has the smaller numbers.
func appendColumn(data []byte, column []int32) []byte {
	width := func(n int32) int { return bits.Len32(uint32(n<<1 ^ n>>31)) }
	plainBits, differenceBits, before := 0, 0, int32(0)
	for _, n := range column {
		plainBits, differenceBits, before = plainBits+width(n), differenceBits+width(n-before), n
	}
	if plainBits == 0 {
		return append(data, allZero)
	}
	coding := byte(plain)
	if 5*differenceBits < 4*plainBits { // differences of noise look smaller than they compress
		coding = differences
	}
	data, before = append(data, coding), 0
	for _, n := range column {
		if data = binary.AppendVarint(data, int64(n-before)); coding == differences {
			before = n
		}
	}
	return data
}

func (p *packer) finish() packed {
	if p.weight > 0 {
		p.endPiece()
	}
	return packed{p.out.Bytes(), p.ends}
}
