// A View is what part of a timeline is on the screen, and what is selected in it.
class View {
  constructor(timeline) {
    this.layout = arrange(timeline);
    this.hits = new Set();
    this.current = null;
    this.rowHeight = 34;
    this.squeeze([]);
    this.from = 0;
    this.span = 1;
    this.width = $("lanes").clientWidth;
  }

  squeeze(around) {
    this.edges = columnEdges(this.layout.times.length, around);
  }

  // offset turns a column, which may be fractional, into the units of from and span.
  offset(column) {
    const n = Math.floor(column);
    return this.edges[n] + (column - n) * (this.edges[n + 1] - this.edges[n]);
  }

  x(column) {
    return GUTTER + ((this.offset(column) - this.from) / this.span) * (this.width - GUTTER);
  }

  box(op) {
    const margin = this.rowHeight / 7;
    return {
      left: this.x(op.first + 0.1), right: op.return ? this.x(op.last + 0.9) : Infinity,
      top: op.row * this.rowHeight + margin, height: this.rowHeight - 2 * margin,
    };
  }

  // show moves the view, but never wholly off the history.
  show(from, span) {
    this.span = span;
    this.from = clamp(from, -span / 2, this.edges.at(-1) - span / 2);
    this.redraw();
  }

  redraw() {
    $("plot").setAttribute("height", this.layout.rows.length * this.rowHeight);
    this.width = $("lanes").clientWidth; // now that any scroll bar is there
    draw(this);
  }

  // open shows the violation, or else the start.
  open() {
    const { culprits, rows } = this.layout;
    this.squeeze(culprits);
    $("lanes").scrollTop = 0;
    if (!culprits.length) return this.show(0, Math.min(this.edges.at(-1), 50));
    $("plot").setAttribute("height", rows.length * 34);
    this.rowHeight = clamp($("lanes").clientHeight / (rows.findLastIndex((row) => row.culprit) + 1), 14, 34);
    const from = this.offset(culprits[0].first);
    const to = this.offset(Math.max(...culprits.map((op) => (op.return ? op.last : op.first))) + 0.9);
    const margin = Math.max(2, (to - from) / 12);
    const start = Math.max(from - margin, -0.25);
    this.show(start, Math.min(to + margin, this.edges.at(-1)) - start);
  }

  fitAll() {
    this.squeeze([]);
    this.show(0, this.edges.at(-1));
  }

  // zoom keeps still what is at pixel x.
  zoom(factor, x = (GUTTER + this.width) / 2) {
    const share = (x - GUTTER) / (this.width - GUTTER);
    const span = clamp(this.span / factor, 0.01, 1.5 * this.edges.at(-1));
    this.show(this.from + share * (this.span - span), span);
  }

  pan(pixels) {
    this.show(this.from + (pixels / (this.width - GUTTER)) * this.span, this.span);
  }

  select(op) {
    this.current = op;
    this.redraw();
  }

  // at returns the operation at a point of the plot, if any.
  at(x, y) {
    const near = (slack) => this.layout.rows[Math.floor(y / this.rowHeight)]?.ops.find((op) => {
      const box = this.box(op);
      return box.left - slack <= x && x <= box.right + slack;
    });
    return x < GUTTER ? undefined : near(0) ?? near(THIN);
  }

  // search prefers whole values, so that 1 does not also find 10 and 21.
  search(text) {
    const value = (op) => op.value ?? (op.return ? "empty" : "");
    let hits = this.layout.ops.filter((op) => value(op) === text || value(op) === JSON.stringify(text));
    if (!hits.length) hits = this.layout.ops.filter((op) => value(op).toLowerCase().includes(text.toLowerCase()));
    this.hits = new Set(text ? hits : []);
    this.hit = -1;
    this.select(null);
  }

  // visit centres the next or the previous hit.
  visit(step) {
    if (!this.hits.size) return;
    this.hit = (this.hit + step + this.hits.size) % this.hits.size;
    this.current = [...this.hits][this.hit];
    this.squeeze([]);
    $("lanes").scrollTop = (this.current.row + 0.5) * this.rowHeight - $("lanes").clientHeight / 2;
    const span = clamp(this.span, 10, 50);
    this.show(this.offset(this.current.first) - span / 2, span);
  }
}

function describe(op) {
  const taker = op.partners.slice(0, 5).map((partner) => partner.id).join(", ") + (op.partners.length > 5 ? ", …" : "");
  return [
    `${{ enq: "enqueue", deq: "dequeue" }[op.kind]}, id ${op.id}` + (op.line ? `, line ${op.line}` : ""),
    op.process && `process: ${op.process}`,
    `value: ${op.value ?? (op.return ? "none, the queue was empty" : "unknown")}`,
    `call: ${op.call}`,
    `return: ${op.return ?? "never (pending)"}`,
    op.takes !== undefined && `takes enqueue ${op.takes}` + (taker ? "" : ", outside this window"),
    op.kind === "enq" && taker && `taken by dequeue ${taker}`,
    op.turn && `number ${op.turn} in the linearization`,
    op.culprit && "✗ part of the violation",
  ].filter(Boolean);
}

function showDetails(op, event) {
  const details = $("details");
  details.hidden = !op;
  if (!op) return;
  details.replaceChildren(...describe(op).map((line) => element("div", "", line)));
  details.style.left = "0";
  const { offsetWidth: width, offsetHeight: height } = details, below = event.clientY + 18;
  details.style.left = `${clamp(event.clientX + 12, 0, innerWidth - width - 20)}px`;
  details.style.top = `${below + height < innerHeight ? below : Math.max(0, event.clientY - height - 12)}px`;
}

function windowNote(timeline, { ops, culprits }) {
  if (ops.length === timeline.total) return ops.length ? "" : "The history has no operations.";
  const part = culprits.length < timeline.culprit ? ` Of the violation's ${count(timeline.culprit)} operations, ${count(culprits.length)} fit.` : "";
  return `Showing ${count(ops.length)} of ${count(timeline.total)} operations: ${culprits.length ? "those round the violation" : "the start"}. ` +
    `Dotted lines mark what is left out. The verdict is about the whole history.${part}`;
}

function legend(timeline, { ops, culprits }) {
  return [
    culprits.length && "✗ the violation",
    ops.some((op) => op.turn) && "● linearization point",
    ops.some((op) => op.partners.length) && (timeline.forced ? "Lines: the forced Match" : "Lines: the Match"),
    ops.some((op) => !op.return) && "Dashed: pending",
    "Only the order of times is to scale",
    "Wheel or + − to zoom, drag or ← → to pan",
  ].filter(Boolean).join("  ·  ");
}

function bindPointer(view) {
  const lanes = $("lanes");
  const place = (event) => {
    const plot = $("plot").getBoundingClientRect();
    return [event.clientX - plot.left, event.clientY - plot.top];
  };
  let grip = null;
  $("plot").onpointerdown = (event) => {
    grip = event;
    lanes.setPointerCapture(event.pointerId);
  };
  lanes.onlostpointercapture = () => (grip = null);
  lanes.onpointermove = (event) => {
    const op = grip ? undefined : view.at(...place(event));
    showDetails(op, event);
    if (op && op !== view.current) view.select(op);
    if (!grip) return;
    lanes.scrollTop += grip.clientY - event.clientY;
    view.pan(grip.clientX - event.clientX);
    grip = event;
  };
  lanes.onpointerleave = () => showDetails();
  lanes.onscroll = () => view.redraw();
  lanes.onwheel = (event) => {
    const [x] = place(event);
    if (x < GUTTER) return; // over the names, the wheel scrolls the lanes
    event.preventDefault();
    showDetails();
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) view.pan(event.deltaX || event.deltaY);
    else view.zoom(Math.exp(-clamp(event.deltaY, -200, 200) / 400), x);
  };
}

function bindControls(view) {
  const actions = {
    focus: () => view.open(), all: () => view.fitAll(),
    in: () => view.zoom(1.5), out: () => view.zoom(1 / 1.5),
    left: () => view.pan(-view.width / 4), right: () => view.pan(view.width / 4),
  };
  for (const [id, action] of Object.entries(actions)) $(id).onclick = action;
  const keys = { v: "focus", 0: "all", "+": "in", "=": "in", "-": "out", ArrowLeft: "left", ArrowRight: "right" };
  document.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select, #source")) return;
    event.preventDefault();
    actions[keys[event.key]]();
  };
  window.onresize = () => view.redraw();
}

function bindSearch(view, partial) {
  const visit = (step) => {
    view.visit(step);
    const found = view.hits.size ? `${view.hit + 1} of ${count(view.hits.size)}` : "not found";
    $("found").value = $("search").value.trim() ? found + (partial ? " in this window" : "") : "";
  };
  $("search").value = $("found").value = "";
  $("search").oninput = () => {
    view.search($("search").value.trim());
    visit(1);
  };
  $("search").onkeydown = (event) => {
    if (event.key === "Enter") visit(event.shiftKey ? -1 : 1);
  };
  $("next").onclick = () => visit(1);
  $("previous").onclick = () => visit(-1);
}

function showTimeline(timeline) {
  const view = new View(timeline), { layout } = view;
  $("window").textContent = windowNote(timeline, layout);
  $("legend").textContent = legend(timeline, layout);
  $("focus").textContent = layout.culprits.length ? "Violation" : "Start";
  bindPointer(view);
  bindControls(view);
  bindSearch(view, layout.ops.length < timeline.total);
  view.open();
  return view;
}
