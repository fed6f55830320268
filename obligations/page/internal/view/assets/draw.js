// Drawing makes elements only for what is in view, and one path for all the bars
// that are too thin to tell apart.

const GUTTER = 84; // pixels for the names of the lanes
const LETTER = 7.3; // the width of one
const THIN = 4;

// shorten cuts text to a width in pixels.
function shorten(text, width) {
  const letters = [...text], room = Math.floor(width / LETTER);
  if (letters.length <= room) return text;
  return room < 4 ? "" : letters.slice(0, room - 1).join("") + "…";
}

function draw(view) {
  const { rows } = view.layout, height = view.rowHeight;
  $("plot").setAttribute("height", rows.length * height);
  const top = Math.floor($("lanes").scrollTop / height);
  const visible = rows.slice(top, top + Math.ceil($("lanes").clientHeight / height) + 1);
  const layers = { stripes: shape("g", {}), bars: shape("g", {}), labels: shape("g", {}), names: shape("g", {}), crowd: [] };
  visible.forEach((row, n) => {
    const y = (top + n) * height;
    if ((top + n) % 2) layers.stripes.append(shape("rect", { class: "stripe", y, width: view.width, height }));
    layers.names.append(shape("text", { x: 6, y: y + height / 2 + 4 }, shorten(row.name, GUTTER - 8)));
    for (const op of row.ops) drawOperation(view, op, layers);
  });
  $("plot").replaceChildren(
    layers.stripes, shape("path", { class: "crowd", d: layers.crowd.join("") }), layers.bars,
    ...drawMatch(view), drawGaps(view), layers.labels,
    shape("rect", { class: "gutter", x: -1, y: -1, width: GUTTER, height: rows.length * height + 2 }), layers.names);
  drawAxis(view);
}

function drawOperation(view, op, layers) {
  const box = view.box(op), hit = view.hits.has(op), current = op === view.current;
  if (box.right < GUTTER || box.left > view.width) return;
  const x = Math.max(box.left, GUTTER - 8), width = Math.min(box.right, view.width + 8) - x;
  if (box.right - box.left < THIN && !op.culprit && !hit && !current) {
    layers.crowd.push(`M${x} ${box.top}h${Math.max(width, 0.5)}v${box.height}H${x}z`);
    return;
  }
  const classes = Object.entries({ bar: true, deq: op.kind === "deq", pending: !op.return, culprit: op.culprit, hit, current });
  layers.bars.append(shape("rect", {
    class: classes.filter(([, on]) => on).map(([name]) => name).join(" "), "data-id": op.id,
    x, y: box.top, width: Math.max(width, THIN), height: box.height, rx: op.kind === "deq" ? 7 : 1,
  }));
  const start = Math.max(x, GUTTER) + 4, room = x + width - start - 2, y = box.top + box.height / 2 + 4;
  const label = op.label.replace(" -> ", " → ") + (op.return ? "" : " (pending)");
  if (op.culprit) {
    // Its label may run over its neighbours, but is never dropped.
    const text = shorten("✗ " + label, Math.max(room, 16 * LETTER));
    layers.labels.append(shape("text", { class: "culprit", x: Math.min(start, view.width - text.length * LETTER), y }, text));
  } else {
    const text = [label, op.value ?? (op.return ? "empty" : "?")].find((t) => t.length * LETTER <= room) ?? shorten(op.value ?? "", room);
    if (text) layers.labels.append(shape("text", { x: start, y }, text));
  }
  if (op.turn) {
    layers.labels.append(shape("circle", { class: "point", "data-id": op.id, cx: view.x(op.at), cy: box.top + box.height - 2, r: 3.5 }));
  }
}

// drawMatch joins each dequeue to its enqueue, at their points if they have any.
function drawMatch(view) {
  const MANY = 150, BOW = 1.3 * view.rowHeight; // a line within a row bends round its bars
  const end = (op) => {
    const box = view.box(op);
    if (op.turn) return [view.x(op.at), box.top + box.height - 2];
    return [op.kind === "deq" || !op.return ? box.left : box.right, box.top + box.height / 2];
  };
  const legible = (op) => {
    const { left, right } = view.box(op);
    return right - left >= THIN && GUTTER <= right && left <= view.width;
  };
  const lines = { plain: [], culprit: [], current: [] };
  for (const op of view.layout.ops) {
    if (op.kind !== "deq" || !op.partners.length) continue;
    const pair = [op.partners[0], op], [[x1, y1], [x2, y2]] = pair.map(end);
    const sort = pair.every((o) => o.culprit) ? "culprit" : pair.includes(view.current) ? "current" : "plain";
    if (sort === "plain" && !pair.some(legible)) continue;
    lines[sort].push(`M${x1} ${y1}Q${(x1 + x2) / 2} ${(y1 + y2) / 2 + (y1 === y2 ? (op.turn ? BOW / 3 : BOW) : 0)} ${x2} ${y2}`);
  }
  if (lines.plain.length > MANY) lines.plain = []; // they would hide the bars
  const faint = view.layout.culprits.length > 0;
  return Object.entries(lines).map(([sort, d]) =>
    shape("path", { class: `match ${sort === "plain" && faint ? "faint" : sort}`, d: d.join("") }));
}

function drawGaps(view) {
  const bottom = view.layout.rows.length * view.rowHeight;
  return shape("path", { class: "gap", d: view.layout.gaps.map((gap) => `M${view.x(gap.at)} 0V${bottom}`).join("") });
}

// drawAxis labels the largest gaps, and then as many times as there is room for.
function drawAxis(view) {
  const taken = [], nodes = [];
  const put = (x, text, className) => {
    const end = x + text.length * LETTER + 30;
    if (x < GUTTER || x > view.width || taken.some(([from, to]) => from < end && x < to)) return;
    taken.push([x, end]);
    nodes.push(shape("path", { class: "tick", d: `M${x + 1} 10V22` }), shape("text", { class: className, x: x + 4, y: 17 }, text));
  };
  for (const gap of view.layout.gaps.toSorted((a, b) => b.size - a.size)) put(view.x(gap.at), `${count(gap.size)} left out`, "omission");
  view.layout.times.forEach((time, n) => put(view.x(n + 0.5), time, "time"));
  $("axis").replaceChildren(shape("text", { x: 6, y: 17 }, "time"), ...nodes);
}
