// This reads the stream that pack.go writes, and has its columns and flags in the same order.

const COLUMNS = [
  "place", "id", "line", "flags", "marks", "process", "put", "got", "takes", "turn", "point", "overtaken",
  "call", "callHigh", "length", "lengthHigh", "callReading", "callReadingHigh", "lengthReading", "lengthReadingHigh",
];
const KINDS = ["enq", "deq", "ack", "nack"];
const [PENDING, DRAIN, CULPRIT, HAS_INTEGER, HAS_TEXT, HAS_LINE, HAS_ENQUEUE, HAS_POINT] = [4, 8, 16, 32, 64, 128, 256, 512];
const ALL_ZERO = 0, DIFFERENCES = 2;

async function inflate(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate-raw"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function readPieces(bytes) {
  let at = 0;
  const unsigned = () => {
    for (let n = 0, shift = 0; ; shift += 7) {
      n |= (bytes[at] & 127) << shift;
      if (bytes[at++] < 128) return n;
    }
  };
  const column = (size) => {
    const coding = bytes[at++];
    if (coding === ALL_ZERO) return null;
    const cells = new Int32Array(size);
    for (let n = 0, before = 0; n < size; n++) {
      const zigzag = unsigned();
      cells[n] = before + ((zigzag >>> 1) ^ -(zigzag & 1));
      if (coding === DIFFERENCES) before = cells[n];
    }
    return cells;
  };
  const pieces = [];
  while (at < bytes.length) {
    const size = unsigned(), columns = COLUMNS.map(() => column(size)), length = unsigned();
    pieces.push({ size, columns, ...JSON.parse(new TextDecoder().decode(bytes.subarray(at, (at += length)))) });
  }
  return pieces;
}

// unpack returns the columns by name, with the operations in order of call.
async function unpack(base64) {
  const pieces = readPieces(await inflate(base64));
  const size = pieces.reduce((sum, piece) => sum + piece.size, 0);
  // A key has an operation's place above its position in the stream.
  const POSITIONS = 2 ** 21, keys = new Float64Array(size), rank = new Int32Array(size);
  let position = 0;
  for (const { size, columns: [places] } of pieces) {
    for (let n = 0; n < size; n++, position++) keys[position] = (places ? places[n] : 0) * POSITIONS + position;
  }
  keys.sort();
  for (let n = 0; n < size; n++) rank[keys[n] & (POSITIONS - 1)] = n;
  const columns = COLUMNS.map((name, c) => {
    const all = new Int32Array(size);
    let start = 0;
    for (const piece of pieces) {
      const cells = piece.columns[c];
      if (cells) for (let n = 0; n < cells.length; n++) all[rank[start + n]] = cells[n];
      start += piece.size;
    }
    return [name, all];
  });
  return {
    size, columns: Object.fromEntries(columns),
    texts: [undefined, ...pieces.flatMap((piece) => piece.texts ?? [])], notes: pieces.flatMap((piece) => piece.notes ?? []),
  };
}
