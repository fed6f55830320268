function showSection(section) {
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
  document.onkeydown = null;
  if (!section.timeline) return;
  const view = showTimeline(section.timeline);
  if (section.schedule?.steps) {
    showSchedule(section.schedule, (step) => view.select(view.layout.ops.find((op) => op.process === `p${step.thread}`)));
  }
}

function showPage({ sections, omitted }) {
  const signs = { good: "✓", bad: "✗", open: "?" };
  $("chooser").hidden = sections.length < 2;
  $("sections").append(...sections.map((s) => element("option", "", `${signs[s.tone]} ${s.name}: ${s.headline}`)));
  $("sections").onchange = () => showSection(sections[$("sections").selectedIndex]);
  $("omitted").textContent = `${count(sections.length)} results` + (omitted ? `; ${count(omitted)} more, none of them worse, are left out` : "");
  showSection(sections[0] ?? { name: "qproof", tone: "open", headline: "nothing was checked" });
}

showPage(JSON.parse($("data").textContent));
