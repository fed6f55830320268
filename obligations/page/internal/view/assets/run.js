// A Run is all that the page holds of a history. Its operations stay in columns, as there may
// be a million. Each has an index, in order of call, and becomes an object only when it is shown.
class Run {
  constructor(timeline, { size, columns, texts, notes }) {
    Object.assign(this, { timeline, size, columns, texts, clock: new Clock(timeline.clock) });
    this.notes = notes.map((note) => ({ ...note, time: BigInt(note.time), moment: this.clock.moment(BigInt(note.reading)) }))
      .sort((a, b) => Number(a.time - b.time));
    this.culprits = this.select((n) => columns.flags[n] & CULPRIT);

    // The moments of each call and return.
    const [call, length] = timeline.clock.positions ? ["callReading", "lengthReading"] : ["call", "length"];
    const callLow = columns[call], callHigh = columns[call + "High"], lengthLow = columns[length], lengthHigh = columns[length + "High"];
    const startLow = Number(BigInt.asUintN(32, this.clock.start)), startHigh = Number(this.clock.start >> 32n);
    this.calls = new Float64Array(size);
    this.returns = new Float64Array(size);
    for (let n = 0; n < size; n++) {
      this.calls[n] = (callHigh[n] - startHigh) * 2 ** 32 + ((callLow[n] >>> 0) - startLow);
      this.returns[n] = this.calls[n] + (timeline.clock.positions ? lengthHigh[n] : lengthHigh[n] >>> 0) * 2 ** 32 + (lengthLow[n] >>> 0);
    }
  }

  select(wanted) {
    const indexes = [];
    for (let n = 0; n < this.size; n++) if (wanted(n)) indexes.push(n);
    return indexes;
  }

  marked(mark) {
    const bit = 1 << this.timeline.marks.indexOf(mark);
    return this.select((n) => this.columns.marks[n] & bit);
  }

  // exact returns a time as a BigInt.
  exact(name, n) {
    return (BigInt(this.columns[name + "High"][n]) << 32n) + BigInt(this.columns[name][n] >>> 0);
  }

  // indexAt returns the first operation that is called at a time or later, or else the last.
  indexAt(time) {
    return Math.min(this.size - 1, bisect(this.size, (n) => this.exact("call", n) >= time));
  }

  // indexOf returns the operation that has a place, unless it is left out.
  indexOf(place) {
    const n = bisect(this.size, (n) => this.columns.place[n] >= place);
    return this.columns.place[n] === place ? n : undefined;
  }

  // nearest returns the operation, of all or of some, whose call is nearest to a moment.
  nearest(moment, among = this.calls.keys()) {
    let best, least = Infinity;
    for (const n of among) {
      const distance = Math.abs(this.calls[n] - moment);
      if (distance < least) [best, least] = [n, distance];
    }
    return best;
  }

  // key is a number that two operations share if they have the same value, and NaN for none.
  key(n) {
    const { flags, put, got } = this.columns, cell = flags[n] & 3 ? got[n] : put[n];
    return flags[n] & HAS_INTEGER ? cell : flags[n] & HAS_TEXT ? cell + 0.5 : NaN;
  }

  value(n) {
    const key = this.key(n);
    return Number.isNaN(key) ? undefined : Number.isInteger(key) ? String(key) : this.texts[key - 0.5];
  }

  // search prefers whole values, so that 1 does not also find 10 and 21.
  search(text) {
    const value = (n) => this.value(n) ?? (this.columns.flags[n] & PENDING ? "" : "empty");
    const wholes = [text, JSON.stringify(text)], part = text.toLowerCase();
    const found = this.select((n) => wholes.includes(value(n)));
    return found.length ? found : this.select((n) => value(n).toLowerCase().includes(part));
  }

  op(index) {
    const cell = (name) => this.columns[name][index], flags = cell("flags"), place = cell("place"), id = place + cell("id");
    const kind = KINDS[flags & 3], call = this.exact("call", index), pending = Boolean(flags & PENDING);
    return {
      index, place, id, kind, call, pending, method: flags & DRAIN ? "drain" : kind, culprit: Boolean(flags & CULPRIT),
      return: pending ? undefined : BigInt.asIntN(64, call + this.exact("length", index)),
      line: flags & HAS_LINE ? id + cell("line") : undefined,
      lane: cell("process"), process: this.texts[cell("process")], value: this.value(index), key: this.key(index),
      marks: this.timeline.marks.filter((_, bit) => cell("marks") & (1 << bit)), overtaken: cell("overtaken"),
      takes: flags & HAS_ENQUEUE ? cell("takes") : undefined, // a place, as is point
      turn: flags & HAS_POINT ? place + cell("turn") + 1 : undefined, point: place + cell("point"),
    };
  }
}
