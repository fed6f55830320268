// Each distinct time has a column. A bar covers the columns of both its ends, so
// operations that share a time are seen to overlap, as they do for the checker.

// arrange gives each operation its columns, its row and its partners.
function arrange(timeline) {
  const ops = (timeline.ops ?? []).map((op) => ({ ...op, partners: [] })).sort((a, b) => a.place - b.place);
  const times = [...new Set(ops.flatMap((op) => [op.call, op.return, op.point]).filter(Boolean))]
    .map(BigInt).sort((a, b) => (a < b ? -1 : 1)).map(String);
  const column = new Map(times.map((time, n) => [time, n]));
  const byID = new Map(ops.map((op) => [op.id, op]));
  for (const op of ops) {
    op.first = column.get(op.call);
    op.last = column.get(op.return) ?? times.length;
    const enqueue = byID.get(op.takes);
    if (enqueue) {
      op.partners.push(enqueue);
      enqueue.partners.push(op);
    }
  }
  placePoints(ops, column);
  const culprits = ops.filter((op) => op.culprit);
  return { ops, times, culprits, rows: packRows(ops), gaps: findGaps(ops, timeline.total, times.length) };
}

// placePoints spreads the points that share a column, in linearization order.
function placePoints(ops, column) {
  const points = ops.filter((op) => op.turn).sort((a, b) => a.turn - b.turn);
  for (const [time, group] of Map.groupBy(points, (op) => op.point)) {
    group.forEach((op, n) => (op.at = column.get(time) + 0.1 + (0.8 * (n + 1)) / (group.length + 1)));
  }
}

// packRows gives each process as many rows as its overlaps need. Where there are
// many, those of the violation go on top, so that they are in view together.
function packRows(ops) {
  const FEW = 8;
  const rows = [];
  for (const lane of Map.groupBy(ops, (op) => op.lane).values()) {
    const own = [];
    for (const op of lane) {
      let row = own.find((r) => r.ops.at(-1).last < op.first);
      if (!row) own.push((row = { name: op.process ?? "", ops: [], culprit: false }));
      row.ops.push(op);
      row.culprit ||= Boolean(op.culprit);
    }
    rows.push(...own);
  }
  const collator = new Intl.Collator("en", { numeric: true });
  rows.sort((a, b) => (rows.length > FEW && b.culprit - a.culprit) || collator.compare(a.name, b.name));
  rows.forEach((row, n) => row.ops.forEach((op) => (op.row = n)));
  return rows;
}

// findGaps returns the columns before which calls are left out, and how many.
function findGaps(ops, total, end) {
  const gaps = [];
  let expected = 0;
  for (const op of [...ops, { place: total, first: end }]) {
    if (op.place > expected) gaps.push({ at: op.first, size: op.place - expected });
    expected = op.place + 1;
  }
  return gaps;
}

// columnEdges returns where each column starts. Long stretches between the ends of
// the operations in `around` are squeezed, so those stay legible however far apart.
function columnEdges(columns, around) {
  const NEAR = 3, STRETCH = 4;
  const widths = new Array(columns + 1).fill(1);
  const ends = around.flatMap((op) => (op.return ? [op.first, op.last] : [op.first])).sort((a, b) => a - b);
  for (let n = 1; n < ends.length; n++) {
    const from = ends[n - 1] + NEAR + 1, to = ends[n] - NEAR;
    if (to - from > 4 * STRETCH) widths.fill(STRETCH / (to - from), from, to);
  }
  const edges = [0];
  for (const width of widths) edges.push(edges.at(-1) + width);
  return edges;
}
