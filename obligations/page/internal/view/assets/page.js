// showSection marks the page as busy until it has unpacked the operations.
async function showSection(section, stillWanted) {
  document.body.ariaBusy = "true";
  const unpacked = section.timeline && (await unpack(section.timeline.packed));
  if (!stillWanted()) return;
  document.body.ariaBusy = "false";
  document.title = `${section.name}: ${section.headline}`;
  $("name").textContent = section.name;
  $("headline").textContent = section.headline;
  $("headline").className = section.tone;
  $("paragraphs").replaceChildren(...(section.paragraphs ?? []).map((text) => element("p", "", text)));
  $("findings").replaceChildren(...(section.findings ?? []).map((finding) =>
    element("li", finding.tone, finding.subject + ": ", element("b", "", finding.outcome))));
  $("details").hidden = true;
  $("timeline").hidden = !section.timeline;
  $("schedule").hidden = !section.schedule?.steps;
  $("overview").hidden = !section.timeline?.overview;
  document.onkeydown = window.onresize = null;
  if (!section.timeline) return;
  const view = showTimeline(new Run(section.timeline, unpacked));
  if (section.schedule?.steps) {
    showSchedule(section.schedule, (step) => view.select(view.layout.ops.find((op) => op.process === `p${step.thread}`)?.index ?? null));
  }
}

function showPage() {
  const { sections, omitted } = JSON.parse($("data").textContent);
  const nothing = { name: "qproof", tone: "open", headline: "nothing was checked" };
  const signs = { good: "✓", bad: "✗", open: "?" };
  $("chooser").hidden = sections.length < 2;
  $("sections").append(...sections.map((s) => element("option", "", `${signs[s.tone]} ${s.name}: ${s.headline}`)));
  const chosen = () => sections[$("sections").selectedIndex] ?? nothing;
  const show = (section) => showSection(section, () => section === chosen());
  $("sections").onchange = () => show(chosen());
  $("omitted").textContent = `${count(sections.length)} results` + (omitted ? `; ${count(omitted)} more, none of them worse, are left out` : "");
  show(chosen());
}
