// A View is what part of a run is in the lanes, and what is selected in it.
class View {
  constructor(run, onMove) {
    Object.assign(this, { run, onMove, from: 0, span: 1, rowHeight: 34, width: $("lanes").clientWidth });
    this.hits = new Set(); // indexes
    this.current = null; // an index
  }

  // load lays out the operations round some indexes.
  load(anchors) {
    this.anchors = anchors;
    this.layout = arrange(this.run, excerptRound(this.run, anchors));
    this.squeeze([]);
    // Rows shrink, within reason, if they can then all be seen.
    $("plot").setAttribute("height", this.layout.rows.length * 34);
    this.rowHeight = clamp(Math.floor($("lanes").clientHeight / this.layout.rows.length), 20, 34);
  }

  squeeze(around) {
    this.edges = columnEdges(this.layout.moments.length, around);
  }

  // offset turns a column, which may be fractional, into the units of from and span.
  offset(column) {
    const n = Math.min(Math.floor(column), this.edges.length - 2);
    return this.edges[n] + (column - n) * (this.edges[n + 1] - this.edges[n]);
  }

  // columnAt is the reverse, to the nearest column that has a time.
  columnAt(offset) {
    return clamp(bisect(this.edges.length, (n) => this.edges[n] > offset) - 1, 0, this.layout.moments.length - 1);
  }

  x(column) {
    return GUTTER + ((this.offset(column) - this.from) / this.span) * (this.width - GUTTER);
  }

  // A pending bar goes on until the next in its row.
  box(op) {
    const margin = this.rowHeight / 7;
    return {
      left: this.x(op.first + 0.1), right: !op.pending ? this.x(op.last + 0.9) : op.next ? this.x(op.next - 0.1) : Infinity,
      top: op.row * this.rowHeight + margin, height: this.rowHeight - 2 * margin,
    };
  }

  laidOut(index) {
    return this.layout.ops.find((op) => op.index === index);
  }

  // middle returns the operation that is called in the middle of the view.
  middle() {
    const column = this.columnAt(this.from + this.span / 2);
    return this.layout.ops.find((op) => op.first >= column) ?? this.layout.ops.at(-1);
  }

  // moments returns the first and the last in view.
  moments() {
    return [this.from, this.from + this.span].map((offset) => this.layout.moments[this.columnAt(offset)] ?? 0);
  }

  // show moves the view, but never wholly off the excerpt.
  show(from, span) {
    this.span = span;
    this.from = clamp(from, -span / 2, this.edges.at(-1) - span / 2);
    this.redraw();
  }

  // slide is show for small moves. It takes a new excerpt before the view gets to the
  // end of this one, but not while that would take the violation out of sight.
  slide(from, span) {
    Object.assign(this, { from, span });
    const middle = this.middle(), seen = (op) => this.box(op).right > GUTTER && this.box(op).left < this.width;
    const stale = this.anchors.length > 1 ? !this.layout.culprits.some(seen) : Math.abs(middle?.index - this.anchors[0]) > EXCERPT / 8;
    if (stale && this.run.size > EXCERPT) {
      const before = this.offset(middle.first);
      this.load([middle.index]);
      this.from += this.offset(this.laidOut(middle.index).first) - before;
    }
    this.show(this.from, span);
  }

  redraw() {
    $("plot").setAttribute("height", this.layout.rows.length * this.rowHeight);
    this.width = $("lanes").clientWidth; // now that any scroll bar is there
    draw(this);
    this.onMove(this);
  }

  // open shows the violation, or else the start.
  open() {
    const { run } = this, ends = (n) => [n, run.indexAt(run.op(n).return ?? run.op(n).call)];
    // Of a very long covering, this is the empty dequeue and the first values.
    const shown = run.culprits.toSorted((a, b) => Number.isNaN(run.key(b)) - Number.isNaN(run.key(a))).slice(0, EXCERPT / 8);
    this.load(shown.length ? shown.flatMap(ends) : [0]);
    const { culprits } = this.layout;
    this.squeeze(culprits);
    $("lanes").scrollTop = 0;
    if (!culprits.length) return this.show(0, Math.min(this.edges.at(-1), 50));
    this.rowHeight = clamp($("lanes").clientHeight / (Math.max(...culprits.map((op) => op.row)) + 1), 14, this.rowHeight);
    const from = this.offset(culprits[0].first);
    const to = this.offset(Math.max(...culprits.map((op) => (op.pending ? op.first : op.last))) + 0.9);
    const margin = Math.max(2, (to - from) / 12, (20 - (to - from)) / 2);
    const start = Math.max(from - margin, -0.25);
    this.show(start, Math.min(to + margin, this.edges.at(-1)) - start);
  }

  // fitAll shows as much as the lanes hold at once.
  fitAll() {
    this.load([this.middle()?.index ?? 0]);
    this.show(0, this.edges.at(-1));
  }

  // goTo brings an operation to the middle, or a note that is beside it.
  goTo(index, note) {
    if (!this.run.size) return;
    this.load([index]);
    const op = this.laidOut(index), span = Math.min(clamp(this.span, 30, 80), this.edges.at(-1));
    const column = this.layout.notes.find((placed) => placed.note === note)?.at ?? op.first;
    this.show(clamp(column - span / 2, -0.25, this.edges.at(-1) - span), span);
    if (index === this.current) $("lanes").scrollTop = (op.row + 0.5) * this.rowHeight - $("lanes").clientHeight / 2;
  }

  // cover shows the calls between two moments, or as many in their middle as the lanes hold.
  cover(from, to) {
    if (!this.run.size) return;
    const [first, last] = [from, to].map((moment) => this.run.nearest(moment));
    this.load([(first + last) >> 1]);
    const left = (this.laidOut(first) ?? this.layout.ops[0]).first, right = (this.laidOut(last) ?? this.layout.ops.at(-1)).first;
    this.show(left - 2, Math.max(right - left + 4, 20));
  }

  // zoom keeps still what is at pixel x.
  zoom(factor, x = (GUTTER + this.width) / 2) {
    const share = (x - GUTTER) / (this.width - GUTTER);
    const span = clamp(this.span / factor, 0.01, 1.5 * this.edges.at(-1));
    this.slide(this.from + share * (this.span - span), span);
  }

  pan(pixels) {
    this.slide(this.from + (pixels / (this.width - GUTTER)) * this.span, this.span);
  }

  select(index) {
    this.current = index;
    this.redraw();
  }

  // lead returns the operation that speaks for a bar.
  lead(bar) {
    return bar.find((op) => op.index === this.current) ?? bar.find((op) => op.culprit) ??
      bar.find((op) => this.hits.has(op.index)) ?? bar.find((op) => op.marks.length) ?? bar[0];
  }

  // at returns the bar at a point of the plot, if any.
  at(x, y) {
    const near = (slack) => this.layout.rows[Math.floor(y / this.rowHeight)]?.find(([op]) => {
      const box = this.box(op);
      return box.left - slack <= x && x <= box.right + slack;
    });
    return x < GUTTER ? undefined : near(0) ?? near(THIN);
  }
}
