// omissions says what the page lacks of a history.
function omissions(run) {
  const { timeline, size, culprits, notes } = run;
  if (!timeline.total) return "The history has no operations.";
  if (size === timeline.total && notes.length === timeline.notes) return "";
  const held = (kept, all, what) => kept < all && `${count(kept)} of ${count(all)} ${what}`;
  const parts = [
    held(size, timeline.total, "operations"), held(notes.length, timeline.notes, "notes"),
    held(culprits.length, timeline.culprit, "in the violation"),
    ...timeline.marks.map((mark) => held(run.marked(mark).length, mark.count, mark.name)),
  ];
  const reasons = [timeline.culprit && "the violation", timeline.notes && "the notes", timeline.marks.length && "the marked operations"];
  const round = new Intl.ListFormat("en-GB").format([...reasons.filter(Boolean), "the slowest calls"]);
  return `The page has room for ${parts.filter(Boolean).join(", ")}. It keeps those round ${round}, and samples along the run. ` +
    (timeline.overview ? "The rest is left out of the lanes, and underlined in the overview. The verdict and the overview are of the whole history."
      : "The rest is left out. The verdict is that of the whole history.");
}

function legend({ timeline, columns: { flags } }) {
  const any = (flag) => flags.some((set) => set & flag);
  return [
    timeline.culprit && "✗ the violation",
    any(HAS_POINT) && "● linearization point",
    any(HAS_ENQUEUE) && `Lines: ${timeline.lines}`,
    any(PENDING) && "Dashed: pending",
    timeline.repeats && timeline.marks.some((mark) => mark.tone) && "Values repeat, so a mark may belong to another copy",
    "Lanes show only the order of times",
    timeline.overview && "Click or drag in the overview",
    "Wheel or + − to zoom, drag or ← → to pan",
  ].filter(Boolean).join("  ·  ");
}

function bindPointer(view) {
  const lanes = $("lanes");
  const place = (event) => {
    const plot = $("plot").getBoundingClientRect();
    return [event.clientX - plot.left, event.clientY - plot.top];
  };
  let grip = null, described = null;
  $("plot").onpointerdown = (event) => {
    grip = event;
    lanes.setPointerCapture(event.pointerId);
  };
  lanes.onlostpointercapture = () => (grip = null);
  lanes.onpointermove = (event) => {
    const bar = grip ? undefined : view.at(...place(event)), op = bar && view.lead(bar);
    if (op && op !== described?.op) described = { op, lines: describe(view.run, op) };
    showDetails(op && described.lines, event);
    if (op && op.index !== view.current) view.select(op.index);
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

function bindControls(view, finder) {
  const actions = {
    focus: () => view.open(), all: () => view.fitAll(),
    in: () => view.zoom(1.5), out: () => view.zoom(1 / 1.5),
    left: () => view.pan(-view.width / 4), right: () => view.pan(view.width / 4),
    next: () => finder.step(1), previous: () => finder.step(-1),
  };
  for (const [id, action] of Object.entries(actions)) $(id).onclick = action;
  const keys = {
    v: actions.focus, 0: actions.all, "+": actions.in, "=": actions.in, "-": actions.out,
    ArrowLeft: actions.left, ArrowRight: actions.right, n: actions.next, p: actions.previous,
    ",": () => finder.neighbour(-1), ".": () => finder.neighbour(1),
  };
  document.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, #sections, #source")) return;
    if (event.target.matches("select") && event.key.startsWith("Arrow")) return;
    event.preventDefault();
    keys[event.key]();
  };
}

function showTimeline(run) {
  $("window").textContent = omissions(run);
  $("legend").textContent = legend(run);
  $("focus").textContent = run.culprits.length ? "Violation" : "Start";
  $("all").textContent = run.size > EXCERPT ? "Widest" : "Fit all";
  const overview = run.timeline.overview && new Overview(run);
  const view = new View(run, () => overview?.enclose(...view.moments())), finder = new Finder(view);
  bindPointer(view);
  bindControls(view, finder);
  if (overview) bindOverview(overview, view, finder);
  window.onresize = () => {
    overview?.draw();
    view.redraw();
  };
  $("axis").setAttribute("height", run.notes.length ? 38 : 22);
  view.open();
  return view;
}
