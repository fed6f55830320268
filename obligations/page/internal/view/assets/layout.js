// The lanes lay out an excerpt of a run, and take another as the view moves on.
//
// Each distinct time has a column. A bar covers the columns of both its ends, so
// operations that share a time are seen to overlap, as they do for the checker.

const EXCERPT = 4000; // operations that a browser can redraw, zoomed out, without a pause

// excerptRound returns the indexes of the operations near some anchors, which are indexes too.
function excerptRound(run, anchors) {
  if (run.size <= EXCERPT) return run.select(() => true);
  const sorted = anchors.toSorted((a, b) => a - b), chosen = new Set();
  const ranges = (reach) => sorted.map((n, k) => [Math.max(n - reach, k ? sorted[k - 1] + reach + 1 : 0), Math.min(n + reach + 1, run.size)]);
  const reach = bisect(EXCERPT, (r) => ranges(r).reduce((sum, [from, to]) => sum + Math.max(0, to - from), 0) >= EXCERPT);
  for (const [from, to] of ranges(reach)) for (let n = from; n < to; n++) chosen.add(n);
  // A slow operation belongs to the excerpt however long ago it was called.
  const first = Math.min(...chosen), most = chosen.size + 200;
  for (let n = first - 1; n >= 0 && chosen.size < most; n--) if (run.returns[n] > run.calls[first]) chosen.add(n);
  return [...chosen].sort((a, b) => a - b);
}

// arrange gives each operation of an excerpt its columns, its row and its partners.
function arrange(run, indexes) {
  const ops = indexes.map((n) => Object.assign(run.op(n), { partners: [] }));
  const moments = new Map(ops.flatMap((op) => [[op.call, run.calls[op.index]], [op.return ?? op.call, run.returns[op.index]]]));
  const times = [...BigInt64Array.from(moments.keys()).sort()];
  const column = new Map(times.map((time, n) => [time, n]));
  const byPlace = new Map(ops.map((op) => [op.place, op]));
  for (const op of ops) {
    op.first = column.get(op.call);
    op.last = column.get(op.return);
    const enqueue = byPlace.get(op.takes);
    if (enqueue) {
      op.partners.push(enqueue);
      enqueue.partners.push(op);
    }
  }
  placePoints(ops, byPlace);
  return {
    ops, moments: times.map((time) => moments.get(time)), culprits: ops.filter((op) => op.culprit),
    rows: packRows(ops, times.length), gaps: findGaps(run, ops, times.length), notes: placeNotes(run, ops, times),
  };
}

// placePoints spreads the points that share a column, in linearization order.
function placePoints(ops, byPlace) {
  const columnOf = (op) => byPlace.get(op.point)?.first;
  const points = ops.filter((op) => op.turn && columnOf(op) !== undefined).sort((a, b) => a.turn - b.turn);
  for (const [column, group] of Map.groupBy(points, columnOf)) {
    group.forEach((op, n) => (op.at = column + 0.1 + (0.8 * (n + 1)) / (group.length + 1)));
  }
}

// placeNotes puts each note between two columns, unless it is beyond the excerpt.
function placeNotes(run, ops, times) {
  if (!ops.length) return [];
  const within = ({ time }) => (time >= times[0] || ops[0].index === 0) && (time <= times.at(-1) || ops.at(-1).index === run.size - 1);
  return run.notes.filter(within).map((note) => ({ note, at: bisect(times.length, (n) => times[n] >= note.time) }));
}

// bundle returns the bars of a lane. A bar is a list of operations: one, or a batch.
function bundle(lane) {
  const call = (op) => (op.lane || op.line ? [op.line, op.method, op.call, op.return].join() : op);
  return [...Map.groupBy(lane, call).values()];
}

// endPending gives the pending bars of a lane a last column, so that others can follow in their row.
// A point that lies far off, or after the process has moved on, is not drawn.
function endPending(bars, columns) {
  const REACH = 6, FAR = 30;
  bars.forEach((bar, n) => {
    if (!bar[0].pending) return;
    const next = bar[0].lane && bars[n + 1] ? bars[n + 1][0].first : Infinity;
    for (const op of bar) if (op.at >= Math.min(Math.max(next, op.first + 1), op.first + FAR)) op.at = undefined;
    const last = bar.reduce((most, op) => Math.max(most, op.first, Math.floor(op.at ?? 0)), Math.min(bar[0].first + REACH, next - 1, columns));
    for (const op of bar) op.last = last;
  });
}

// packRows gives each process as many rows as its overlaps need. Where there are many, a
// process takes over the row of one that has ended, and those of the violation go on top.
function packRows(ops, columns) {
  const FEW = 8, MANY = 16;
  let rows = [];
  const follow = (among, bars) => {
    const row = among.find((r) => r.at(-1)[0].last < bars[0][0].first);
    if (row) row.push(...bars);
    else among.push(bars);
  };
  for (const lane of Map.groupBy(ops, (op) => op.lane).values()) {
    const bars = bundle(lane), own = [];
    endPending(bars, columns);
    for (const bar of bars) follow(own, [bar]);
    rows.push(...own);
  }
  if (rows.length > MANY) {
    const shared = [];
    for (const row of rows.sort((a, b) => a[0][0].first - b[0][0].first)) follow(shared, row);
    rows = shared;
  }
  const collator = new Intl.Collator("en", { numeric: true }), name = (row) => row[0][0].process ?? "";
  const guilty = new Set(rows.filter((row) => rows.length > FEW && row.some((bar) => bar.some((op) => op.culprit))));
  rows.sort((a, b) => guilty.has(b) - guilty.has(a) || collator.compare(name(a), name(b)));
  rows.forEach((row, n) => row.forEach((bar, k) => bar.forEach((op) => Object.assign(op, { row: n, next: row[k + 1]?.[0].first }))));
  return rows;
}

// findGaps returns the columns before which calls are not laid out, how many, and
// whether the page lacks them all.
function findGaps(run, ops, end) {
  const gaps = [];
  let before = { place: -1, index: -1 };
  for (const op of [...ops, { place: run.timeline.total, index: run.size, first: end }]) {
    const size = op.place - before.place - 1;
    if (size) gaps.push({ at: op.first, size, leftOut: op.index === before.index + 1 });
    if (size) before.besideGap = op.besideGap = true;
    before = op;
  }
  return gaps;
}

// columnEdges returns where each column starts. Long stretches between the ends of
// the operations in `around` are squeezed, so those stay legible however far apart.
function columnEdges(columns, around) {
  const NEAR = 3, STRETCH = 4, LEGIBLE = 50;
  const widths = new Array(columns + 1).fill(1);
  const ends = around.flatMap((op) => (op.pending ? [op.first] : [op.first, op.last])).sort((a, b) => a - b);
  for (let n = 1; n < ends.length && ends.at(-1) - ends[0] > LEGIBLE; n++) {
    const from = ends[n - 1] + NEAR + 1, to = ends[n] - NEAR;
    if (to - from > 4 * STRETCH) widths.fill(STRETCH / (to - from), from, to);
  }
  const edges = [0];
  for (const width of widths) edges.push(edges.at(-1) + width);
  return edges;
}
