// describe returns what there is to say of an operation, a line at a time.
function describe(run, op) {
  const { clock } = run, call = run.calls[op.index], end = run.returns[op.index];
  const time = (exact, moment) => (clock.unit || run.timeline.clock.positions ? `${clock.when(moment, 1000 / (clock.unit || 1000))} (${exact})` : exact);
  const note = run.notes.findLast((n) => n.time <= op.call);
  return [
    `${{ enq: "enqueue", deq: "dequeue" }[op.method] ?? op.method}, id ${op.id}` + (op.line ? `, line ${op.line}` : ""),
    op.process && `process: ${op.process}`,
    `value: ${op.value ?? (op.pending ? "unknown" : "none, the queue was empty")}`,
    `call: ${time(op.call, call)}`,
    op.pending ? "return: never (pending)" : `return: ${time(op.return, end)}, after ${clock.lasting(Math.max(0, end - call))}`,
    ...op.marks.filter((mark) => mark.tone).map((mark) => `${mark.name}: ` +
      (mark.name === "late" ? `overtaken by ${plural(op.overtaken, "value")}` : mark.meaning)),
    op.culprit && "✗ part of the violation",
    ...relatives(run, op),
    op.turn && `number ${count(op.turn)} in the linearization`,
    note && `called ${clock.lasting(Math.max(0, call - note.moment))} after the note: ${note.text}`,
  ].filter(Boolean);
}

// relatives says what the Match joins an operation to, and what else happened to its value.
function relatives(run, op) {
  const FEW = 6, { flags, takes } = run.columns;
  const name = (n) => {
    const other = run.op(n);
    return `${other.method} at ${run.clock.when(run.calls[n], run.clock.length / 1e5)}, ` + (other.line ? `line ${other.line}` : `id ${other.id}`);
  };
  const source = op.takes === undefined ? undefined : run.indexOf(op.takes);
  const takers = op.kind === "enq" ? run.select((n) => takes[n] === op.place && flags[n] & HAS_ENQUEUE) : [];
  const others = run.select((n) => run.key(n) === op.key).filter((n) => n !== op.index && n !== source && !takers.slice(0, FEW).includes(n));
  return [
    op.takes !== undefined && `takes ${source === undefined ? "an enqueue that is left out" : name(source)}`,
    ...takers.slice(0, FEW).map((n) => `taken by ${name(n)}`),
    ...(others.length > FEW ? [`${count(others.length)} other operations have this value`] : others.map((n) => `same value: ${name(n)}`)),
  ];
}

function describeNote({ clock }, note) {
  return `note at ${clock.when(note.moment, 1000 / (clock.unit || 1000))}${note.line ? `, line ${note.line}` : ""}: ${note.text}`;
}

// showDetails puts some lines beside the pointer. Without any, it takes them away.
function showDetails(lines, event) {
  const details = $("details");
  details.hidden = !lines;
  if (!lines) return;
  details.replaceChildren(...lines.map((line) => element("div", "", line)));
  details.style.left = "0";
  const { offsetWidth: width, offsetHeight: height } = details, below = event.clientY + 18;
  details.style.left = `${clamp(event.clientX + 12, 0, innerWidth - width - 20)}px`;
  details.style.top = `${below + height < innerHeight ? below : Math.max(0, event.clientY - height - 12)}px`;
}
