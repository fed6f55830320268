// An Overview draws the whole run to the scale of its clock, as bands one above another:
// strips, which show where something happened, and charts.
class Overview {
  static LEFT = 166; // pixels for the names of the bands
  static STRIP = 16;
  static CHART = 42;

  constructor(run) {
    const { timeline, clock } = run, data = timeline.overview;
    Object.assign(this, { run, data, intervals: data.backlog.length });
    const perSecond = clock.unit ? this.intervals / ((clock.length * clock.unit) / 1e9) : 0;
    // Without a unit, a rate is so many in a round number of readings.
    const period = 10 ** Math.ceil(Math.log10(clock.length / this.intervals));
    const rate = (n) => (perSecond ? `${metric(n * perSecond)}/s` : `${metric((n * this.intervals * period) / clock.length)}/${metric(period)}`);
    const charts = [
      { name: "backlog", format: count, series: [["backlog", data.backlog]], filled: true },
      { name: "throughput", format: rate, series: [["enqueued", data.enqueued], ["delivered", data.delivered]] },
      { name: "latency", format: (n) => clock.lasting(n), series: [["slowest", data.slowest], ["median", data.median]], logarithmic: true },
    ];
    const strips = [
      timeline.notes && { name: plural(timeline.notes, "note"), noun: "notes", counts: data.notes, sort: "note", find: "notes" },
      timeline.culprit && { name: "✗ violation", noun: "of the violation", counts: data.violation, sort: "bad", find: "violation" },
      ...timeline.marks.map((mark, n) => ({ name: `${count(mark.count)} ${mark.name}`, noun: mark.name, counts: data.marks[n], sort: mark.tone || "plain", find: mark.name })),
    ].filter(Boolean);
    this.bands = [...strips, ...charts];
    this.bottom = 0;
    for (const band of this.bands) {
      Object.assign(band, { top: this.bottom, height: band.series ? Overview.CHART : Overview.STRIP });
      this.bottom += band.height;
    }
    $("chart").setAttribute("height", this.bottom + 17);
    this.draw();
  }

  x(moment) {
    return Overview.LEFT + (moment / this.run.clock.length) * this.width;
  }

  moment(x) {
    return clamp((x - Overview.LEFT) / this.width, 0, 1) * this.run.clock.length;
  }

  bandAt(y) {
    return this.bands.find((band) => band.top <= y && y < band.top + band.height);
  }

  draw() {
    const { clock } = this.run, { LEFT } = Overview;
    this.width = Math.max(1, $("chart").clientWidth - LEFT - 4);
    const ticks = clock.ticks(Math.max(2, this.width / 110));
    this.frame = shape("rect", { id: "frame", y: 0, height: this.bottom });
    $("chart").replaceChildren(
      shape("path", { class: "grid", d: ticks.map(({ moment }) => `M${this.x(moment)} 0V${this.bottom + 4}`).join("") +
        this.bands.map((band) => `M0 ${band.top + band.height - 0.5}H${LEFT + this.width}`).join("") }),
      ...ticks.filter(({ moment, label }) => this.x(moment) + (label.length * LETTER) / 2 < LEFT + this.width + 4)
        .map(({ moment, label }) => shape("text", { class: "scale", x: this.x(moment), y: this.bottom + 14, "text-anchor": "middle" }, label)),
      shape("text", { class: "scale", x: 0, y: this.bottom + 14 }, clock.unit ? clock.title : "time (see --unit)"),
      this.drawOmissions(), ...this.bands.flatMap((band) => (band.series ? this.drawChart(band) : this.drawStrip(band))), this.frame);
  }

  drawStrip({ name, counts, sort, top, height }) {
    const step = this.width / this.data.fine, left = (k) => Overview.LEFT + k * step, most = Math.max(...Object.values(counts));
    const title = shape("text", { class: `is-${sort}`, x: 0, y: top + 12 }, name);
    if (sort !== "note") {
      const bars = Object.entries(counts).map(([k, n]) => `M${left(k)} ${top + height - 1}v${-6 - (8 * n) / most}h${Math.max(step, 3)}V${top + height - 1}z`);
      return [title, shape("path", { class: `strip is-${sort}`, d: bars.join("") })];
    }
    // A few notes are ruled across all the bands. Many would hide them.
    const placed = this.run.notes.map((note) => ({ note, x: this.x(note.moment) })).sort((a, b) => a.x - b.x);
    const d = this.run.timeline.notes <= 60 && placed.length === this.run.timeline.notes
      ? placed.map(({ x }) => `M${x} ${top + 1}V${this.bottom}`) : Object.keys(counts).map((k) => `M${left(Number(k) + 0.5)} ${top + 12}v4`);
    return [title, shape("path", { class: "note", d: d.join("") }), ...noteLabels(placed, Overview.LEFT, Overview.LEFT + this.width, top + 11)];
  }

  drawChart({ name, format, series, filled, logarithmic, top, height }) {
    const all = series.flatMap(([, numbers]) => numbers).filter((n) => n >= 0), most = Math.max(0, ...all);
    const least = logarithmic ? Math.min(most, ...all) : 0, scale = logarithmic ? Math.log1p : Number, base = top + height - 2;
    const y = (n) => base - ((height - 6) * (scale(n) - scale(least))) / (scale(most) - scale(least) || 1);
    const step = this.width / this.intervals, label = (text, attributes) => shape("text", { class: "scale", ...attributes }, text);
    return [
      shape("text", { x: 0, y: top + 13 }, name),
      label(format(most), { x: Overview.LEFT - 5, y: top + 12, "text-anchor": "end" }),
      label(least ? format(least) : "0", { x: Overview.LEFT - 5, y: base - 1, "text-anchor": "end" }),
      ...series.flatMap(([title, numbers], k) => {
        const d = numbers.map((n, i) => (n < 0 ? "" : `${numbers[i - 1] >= 0 ? "L" : "M"}${Overview.LEFT + i * step} ${y(n)}h${step}`)).join("");
        const line = shape("path", { class: `series ${title}`, d: filled ? `${d}V${base}H${Overview.LEFT}z` : d });
        return title === name ? [line] : [line, label(title, { class: `key ${title}`, x: 8, y: top + 25 + 12 * k })];
      }),
    ];
  }

  // drawOmissions underlines the stretches whose operations the page lacks.
  drawOmissions() {
    const { size, calls, columns: { place }, timeline, clock } = this.run, d = [];
    for (let n = 0; n <= size && size < timeline.total; n++) {
      if ((place[n] ?? timeline.total) - (place[n - 1] ?? -1) === 1) continue;
      const from = this.x(calls[n - 1] ?? 0), to = this.x(calls[n] ?? clock.length);
      if (to - from > 0.1) d.push(`M${from} ${this.bottom + 1.5}H${to}`);
    }
    return shape("path", { class: "omitted", d: d.join("") });
  }

  // enclose frames the moments that the lanes show.
  enclose(from, to) {
    const width = Math.max(3, this.x(to) - this.x(from));
    this.frame.setAttribute("x", (this.x(from) + this.x(to) - width) / 2);
    this.frame.setAttribute("width", width);
  }

  // describe says what every band has at a moment. A strip's count is for a few pixels round it.
  describe(moment) {
    const { clock, notes } = this.run, interval = (n) => Math.min(n - 1, Math.floor((moment / clock.length) * n));
    const near = notes.filter((note) => Math.abs(this.x(note.moment) - this.x(moment)) < 6), fine = interval(this.data.fine);
    return [
      `at ${clock.when(moment, clock.length / 1000)}`,
      ...near.slice(0, 4).map((note) => `note at ${clock.when(note.moment, clock.length / 1e4)}: ${note.text}`),
      ...this.bands.flatMap(({ series, format, counts, noun }) => {
        if (series) return series.map(([title, numbers]) => numbers[interval(this.intervals)] >= 0 && `${title}: ${format(numbers[interval(this.intervals)])}`);
        const n = (counts[fine - 1] ?? 0) + (counts[fine] ?? 0) + (counts[fine + 1] ?? 0);
        return n > (noun === "notes" ? Math.min(near.length, 4) : 0) && `${count(n)} ${noun} about here`;
      }),
    ].filter(Boolean);
  }
}

// bindOverview lets a click or a drag in the overview, or its arrow keys, move the lanes.
function bindOverview(overview, view, finder) {
  const chart = $("chart"), { run } = view;
  const place = (event) => [event.clientX - chart.getBoundingClientRect().left, event.clientY - chart.getBoundingClientRect().top];
  let grip = null;
  const dragged = (x) => grip !== null && Math.abs(x - grip) > 4 && [Math.min(x, grip), Math.max(x, grip)].map((end) => overview.moment(end));
  chart.onpointerdown = (event) => {
    [grip] = place(event);
    chart.setPointerCapture(event.pointerId);
  };
  chart.onpointermove = (event) => {
    const [x] = place(event), range = dragged(x);
    if (range) overview.enclose(...range);
    showDetails(grip === null && x >= Overview.LEFT && overview.describe(overview.moment(x)), event);
  };
  chart.onpointerup = (event) => {
    const [x, y] = place(event), range = dragged(x), band = overview.bandAt(y), moment = overview.moment(x);
    if (range) view.cover(...range);
    else if (band?.find) finder.choose(band.find, x < Overview.LEFT ? undefined : moment);
    else if (x >= Overview.LEFT && band?.name === "latency") finder.inspect(slowestBetween(run, overview.moment(x - 4), overview.moment(x + 4)) ?? run.nearest(moment));
    else if (x >= Overview.LEFT) view.goTo(run.nearest(moment));
  };
  chart.onlostpointercapture = () => (grip = null);
  chart.onpointerleave = () => showDetails();

  // The keys move a cursor of their own, as the nearest call may be far off during an outage.
  let cursor, shown;
  chart.onkeydown = (event) => {
    const step = { ArrowLeft: -0.01, ArrowRight: 0.01, PageUp: -0.1, PageDown: 0.1, Home: -1, End: 1 }[event.key];
    if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    const [from, to] = view.moments();
    cursor = clamp((shown === from ? cursor : (from + to) / 2) + step * run.clock.length, 0, run.clock.length);
    view.goTo(run.nearest(cursor));
    [shown] = view.moments();
    $("status").value = overview.describe(cursor).join("  ·  ");
  };
}

function slowestBetween(run, from, to) {
  const latency = (n) => run.returns[n] - run.calls[n], calls = run.select((n) => from <= run.calls[n] && run.calls[n] <= to);
  return calls.reduce((slowest, n) => (latency(n) > latency(slowest) ? n : slowest), calls[0]);
}
