// A Finder steps through a list: the operations that have a value or a mark, or the notes.
class Finder {
  constructor(view) {
    const { timeline } = view.run, option = (value, text) => Object.assign(element("option", "", text), { value });
    Object.assign(this, { view, run: view.run, list: [] });
    $("kinds").replaceChildren(...[
      option("", "Go to…"),
      timeline.notes && option("notes", plural(timeline.notes, "note")),
      timeline.culprit && option("violation", "the violation"),
      ...timeline.marks.map((mark) => option(mark.name, `${count(mark.count)} ${mark.name}`)),
    ].filter(Boolean));
    $("kinds").hidden = $("kinds").length < 2;
    $("search").value = $("found").value = $("status").value = "";
    $("kinds").onchange = () => this.choose($("kinds").value);
    $("search").oninput = () => this.search($("search").value.trim());
    $("search").onkeydown = (event) => {
      if (event.key === "Enter") this.step(event.shiftKey ? -1 : 1);
    };
  }

  search(text) {
    $("kinds").value = "";
    this.start(text ? this.run.search(text) : [], 0, this.run.size < this.run.timeline.total ? " on this page" : "");
    if (text && !this.list.length) $("found").value = "not found" + this.caveat;
  }

  // choose starts on one of the lists in the menu, at its first entry or the nearest to a moment.
  choose(name, moment = -Infinity) {
    const { run } = this, { timeline } = run, mark = timeline.marks.find((m) => m.name === name);
    const [list, total] = mark ? [run.marked(mark), mark.count]
      : { notes: [run.notes, timeline.notes], violation: [run.culprits, timeline.culprit] }[name] ?? [[], 0];
    const distance = (entry) => Math.abs((entry.moment ?? run.calls[entry]) - moment);
    $("kinds").value = name;
    $("search").value = "";
    this.start(list, list.reduce((best, entry, n) => (distance(entry) < distance(list[best]) ? n : best), 0),
      list.length < total ? `; ${count(total - list.length)} more are left out` : "");
  }

  start(list, position, caveat) {
    Object.assign(this, { list, position, caveat });
    this.view.hits = new Set($("kinds").value ? [] : list); // a mark shows already
    $("found").value = $("status").value = "";
    this.view.select(null);
    this.step(0);
  }

  step(by) {
    const { list, run, view } = this;
    if (!list.length) return;
    this.position = (this.position + by + list.length) % list.length;
    $("found").value = `${count(this.position + 1)} of ${count(list.length)}${this.caveat}`;
    const entry = list[this.position];
    if (typeof entry === "number") return this.inspect(entry);
    $("status").value = describeNote(run, entry);
    view.goTo(run.indexAt(entry.time), entry);
  }

  // inspect selects an operation, and gives its details to those who have no pointer.
  inspect(index) {
    if (!(index >= 0 && index < this.run.size)) return;
    $("status").value = describe(this.run, this.run.op(index)).join("  ·  ");
    this.view.current = index;
    this.view.goTo(index);
  }

  // neighbour inspects the operation that is called just before or after the selected one.
  neighbour(by) {
    const { view } = this, op = view.laidOut(view.current), seen = op && view.box(op).right > GUTTER && view.box(op).left < view.width;
    this.inspect(seen ? op.index + by : view.middle()?.index);
  }
}
