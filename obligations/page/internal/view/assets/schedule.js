// listSource fills the source pane, and returns for each file its rows by line.
function listSource(files) {
  return files.map((file) => {
    const rows = new Map();
    $("source").append(element("div", "file", file.name));
    for (const [line, text] of Object.entries(file.lines)) {
      if (line > 1 && !rows.has(line - 1)) $("source").append(element("div", "quiet", "   ⋮"));
      rows.set(Number(line), $("source").appendChild(element("div", "", element("span", "quiet", line.padStart(4) + "  "), text)));
    }
    return rows;
  });
}

// highlight selects a row of a pane, or none, and scrolls only that pane to it.
function highlight(pane, row) {
  pane.querySelector(".selected")?.classList.remove("selected");
  if (!row) return;
  row.classList.add("selected");
  const top = row.offsetTop - pane.scrollTop;
  if (top < 0 || top + row.offsetHeight > pane.clientHeight) pane.scrollTop = row.offsetTop - pane.clientHeight / 2;
}

// showSchedule lists the steps beside the source. It tells onSelect each step chosen.
function showSchedule({ skipped, steps, files = [] }, onSelect) {
  const source = listSource(files);
  const places = steps.map((step) => (step.line ? `${files[step.file].name}:${step.line}` : ""));
  const width = Math.max(...places.map((place) => place.length));
  const rows = steps.map((step, n) => {
    const row = element("div", n && steps[n - 1].thread !== step.thread ? "switch" : "",
      element("span", "quiet", String(skipped + n + 1).padStart(3)), `  p${step.thread}  `,
      element("span", "quiet", places[n].padEnd(width)), "  " + step.action);
    row.id = `step-${n}`;
    row.role = "option";
    row.onclick = () => select(n);
    return row;
  });
  let selected = 0;
  function select(n) {
    rows[selected].ariaSelected = "false";
    selected = clamp(n, 0, steps.length - 1);
    rows[selected].ariaSelected = "true";
    $("steps").setAttribute("aria-activedescendant", rows[selected].id);
    const step = steps[selected];
    highlight($("steps"), rows[selected]);
    highlight($("source"), source[step.file]?.get(step.line));
    onSelect(step);
  }
  if (skipped) $("steps").append(element("div", "quiet", `The first ${count(skipped)} steps are left out.`));
  $("steps").append(...rows);
  $("steps").onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    select(selected + step);
  };
  select(steps.findIndex((step) => step.line));
}
