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

// spacer returns a function that grants stretches of a line, first come first served.
function spacer() {
  const taken = [];
  return (from, to) => !taken.some(([start, end]) => start < to && from < end) && taken.push([from, to]) > 0;
}

function draw(view) {
  const { rows } = view.layout, height = view.rowHeight;
  const top = Math.floor($("lanes").scrollTop / height);
  const visible = rows.slice(top, top + Math.ceil($("lanes").clientHeight / height) + 1);
  const layers = { stripes: shape("g", {}), bars: shape("g", {}), labels: shape("g", {}), names: shape("g", {}), crowds: { plain: [], open: [], bad: [], hit: [] } };
  visible.forEach((row, n) => {
    const y = (top + n) * height;
    if ((top + n) % 2) layers.stripes.append(shape("rect", { class: "stripe", y, width: view.width, height }));
    const seen = row.filter(([op]) => view.box(op).right >= GUTTER && view.box(op).left <= view.width);
    const names = [...new Set((seen.length ? seen : [row.findLast(([op]) => view.x(op.first) < GUTTER) ?? row[0]]).map(([op]) => op.process ?? ""))];
    layers.names.append(shape("text", { x: 6, y: y + height / 2 + 4 }, shorten(names.join(" "), GUTTER - 8)));
    for (const bar of seen) drawBar(view, bar, layers);
  });
  const crowds = Object.entries(layers.crowds).map(([sort, d]) => shape("path", { class: `crowd is-${sort}`, d: d.join("") }));
  $("plot").replaceChildren(
    layers.stripes, ...crowds, layers.bars, ...drawMatch(view), ...drawRules(view), layers.labels,
    shape("rect", { class: "gutter", x: -1, y: -1, width: GUTTER, height: rows.length * height + 2 }), layers.names);
  drawAxis(view);
}

// labels returns ways to name a bar, the longest first. Its lead comes first in a batch.
function labels(bar, lead) {
  const SOME = 30, value = (op) => shorten(op.value ?? (op.pending ? "?" : "empty"), 40 * LETTER);
  const rest = bar.slice(0, SOME).filter((op) => op !== lead).map((op) => ", " + value(op)).join("") + (bar.length > SOME ? ", …" : "");
  const values = bar.filter((op) => op.value !== undefined).length;
  const size = values > 1 ? ` ×${count(values)}${bar.some((op) => op.besideGap) ? "+" : ""}` : "";
  if (values && lead.value === undefined && !lead.pending) return [`${lead.method}${size}, then empty`, "empty"];
  const call = lead.method + size + (lead.kind === "deq" ? " → " : size ? ": " : " ") + value(lead), marks = lead.marks.map((mark) => mark.name).join(", ");
  return [...(marks ? [`${call} (${marks})`, `${value(lead)} ${marks}`] : []), call, value(lead)].map((text) => text + rest);
}

function drawBar(view, bar, layers) {
  const op = view.lead(bar), box = view.box(op), hit = view.hits.has(op.index), current = op.index === view.current;
  const x = Math.max(box.left, GUTTER - 8), width = Math.min(box.right, view.width + 8) - x, tone = op.marks[0]?.tone;
  if (box.right - box.left < THIN && !op.culprit && !current) {
    layers.crowds[hit ? "hit" : tone || "plain"].push(`M${x} ${box.top}h${Math.max(width, hit || tone ? 2 : 0.5)}v${box.height}H${x}z`);
    return;
  }
  const kin = view.current !== null && !view.run.timeline.repeats && op.key === view.run.key(view.current);
  const classes = Object.entries({ pending: op.pending, [`is-${tone}`]: tone, culprit: op.culprit, hit, kin, current });
  layers.bars.append(shape("rect", {
    class: ["bar", op.method, ...classes.filter(([, on]) => on).map(([name]) => name)].join(" "), "data-id": op.id,
    x, y: box.top, width: Math.max(width, THIN), height: box.height, rx: op.kind === "deq" ? 7 : 1,
  }));
  const start = Math.max(x, GUTTER) + 4, room = x + width - start - 2, y = box.top + box.height / 2 + 4;
  const choices = labels(bar, op);
  if (op.culprit) {
    // Its label may run over its neighbours, but is never dropped.
    const free = Math.max(room, Math.min(op.next ? view.x(op.next) : Infinity, view.width) - start), full = "✗ " + choices[0];
    const text = full.length * LETTER <= free ? full : shorten("✗ " + choices.at(-2), Math.max(room, 24 * LETTER));
    layers.labels.append(shape("text", { class: "culprit", x: Math.min(start, view.width - text.length * LETTER), y }, text));
  } else {
    const text = choices.find((t) => t.length * LETTER <= room) ?? shorten(choices.at(bar.length > 1 ? 0 : -1), room);
    if (text) layers.labels.append(shape("text", { x: start, y }, text));
  }
  for (const { id, at } of bar.slice(0, 100).filter((member) => member.at)) {
    layers.labels.append(shape("circle", { class: "point", "data-id": id, cx: view.x(at), cy: box.top + box.height - 2, r: Math.min(3.5, box.height / 6) }));
  }
}

// drawMatch joins each dequeue to its enqueue, at their points if they have any.
function drawMatch(view) {
  const MANY = 150, BOW = 0.95 * view.rowHeight; // a line within a row bends round its bars
  const end = (op) => {
    const box = view.box(op);
    if (op.at) return [view.x(op.at), box.top + box.height - 2];
    return [op.kind === "deq" || op.pending ? box.left : box.right, box.top + box.height / 2];
  };
  const legible = (op) => {
    const { left, right } = view.box(op);
    return right - left >= THIN && GUTTER <= right && left <= view.width;
  };
  const lines = { plain: [], culprit: [], current: [] };
  for (const op of view.layout.ops) {
    if (op.kind !== "deq" || !op.partners.length) continue;
    const pair = [op.partners[0], op], [[x1, y1], [x2, y2]] = pair.map(end);
    const sort = pair.every((o) => o.culprit) ? "culprit" : pair.some((o) => o.index === view.current) ? "current" : "plain";
    if (sort === "plain" && !pair.every(legible)) continue; // it would only cross the bars
    lines[sort].push(`M${x1} ${y1}Q${(x1 + x2) / 2} ${(y1 + y2) / 2 + (y1 === y2 ? (op.at ? BOW / 3 : BOW) : 0)} ${x2} ${y2}`);
  }
  if (lines.plain.length > MANY) lines.plain = []; // they would hide the bars
  const faint = view.layout.culprits.length > 0;
  return Object.entries(lines).map(([sort, d]) =>
    shape("path", { class: `match ${sort === "plain" && faint ? "faint" : sort}`, d: d.join("") }));
}

// rules returns the path of vertical lines at some places, in order, less those that would merge.
function rules(xs, top, bottom) {
  let last = -Infinity;
  return xs.map((x) => (x - last < 6 ? "" : `M${(last = x)} ${top}V${bottom}`)).join("");
}

// drawRules draws a vertical line at each gap and each note.
function drawRules(view) {
  const bottom = view.layout.rows.length * view.rowHeight;
  return Object.entries({ gap: view.layout.gaps, note: view.layout.notes }).map(([className, list]) =>
    shape("path", { class: className, d: rules(list.map(({ at }) => view.x(at)), 0, bottom) }));
}

// noteLabels names as many of some notes as there is room for. Each has its x, in order.
function noteLabels(placed, from, to, y) {
  const ROOM = 12 * LETTER, groups = [];
  for (const { note, x } of placed.filter(({ x }) => from <= x && x <= to)) {
    if (x - groups.at(-1)?.x < ROOM) groups.at(-1).others++;
    else groups.push({ note, x, others: 0 });
  }
  let end = from;
  return groups.map(({ note, x, others }, n) => {
    const more = others ? ` +${count(others)}` : "", next = groups[n + 1]?.x;
    // Near the right edge, the label goes before its line.
    const before = !next && to - x < note.text.length * LETTER + 10 && x - end > to - x;
    const text = shorten(note.text, (before ? x - end : (next ?? to) - x) - 10 - more.length * LETTER) + more;
    end = x + text.length * LETTER + 10;
    return shape("text", { class: "note", x: x + (before ? -4 : 4), y, "text-anchor": before ? "end" : "start" }, text);
  });
}

// drawAxis labels the notes, the largest gaps, and then as many times as there is room for.
function drawAxis(view) {
  const { clock, notes } = view.run, top = notes.length ? 16 : 0, free = spacer(), nodes = [];
  const put = (x, label, className) => {
    if (x < GUTTER || x > view.width) return;
    const text = label(), end = x + text.length * LETTER;
    if ((end > view.width && className === "time") || !free(x, end + 30)) return;
    nodes.push(shape("path", { class: "tick", d: `M${x + 1} ${top + 10}v12` }), shape("text", { class: className, x: x + 4, y: top + 17 }, text));
  };
  for (const gap of view.layout.gaps.toSorted((a, b) => b.size - a.size)) {
    put(view.x(gap.at), () => `${count(gap.size)} ${gap.leftOut ? "left out" : "more"}`, "omission");
  }
  const { moments } = view.layout, near = Math.ceil(view.span / 20), stride = Math.ceil(view.span / 500);
  for (let n = 0; n < moments.length; n += stride) {
    const step = Math.min(moments[n] - moments[n - near] || Infinity, moments[n + near] - moments[n] || Infinity, clock.length / 100);
    put(view.x(n + 0.5), () => clock.when(moments[n], Math.max(step, 1)), "time");
  }
  const placed = view.layout.notes.map(({ note, at }) => ({ note, x: view.x(at) + 1 })).filter(({ x }) => x >= GUTTER);
  $("axis").setAttribute("height", top + 22);
  $("axis").replaceChildren(shape("text", { x: 6, y: top + 17 }, clock.title), shape("path", { class: "note", d: rules(placed.map(({ x }) => x), 2, top + 22) }),
    ...nodes, ...noteLabels(placed, GUTTER, view.width, 13));
}
