const data = JSON.parse(byId("data").textContent);
const PAPER = { width: 672, mapHeight: 560 };  // the pixels that a drawing gets on an A4 page
const LONG_LIST = 40;  // more turbines than these scroll on a screen, and come last on paper
const state = { chosen: data.recommended, numbers: null, start: false, printing: false, points: [] };

// A layout's CSV as columns of numbers, by their headings.
function columnsOf(layout) {
  const [headings, ...rows] = layout.csv.trim().split("\n").map((line) => line.split(","));
  return Object.fromEntries(headings.map((name, k) => [name, rows.map((row) => Number(row[k]))]));
}

function fillTable(table, headings, rows) {
  table.replaceChildren();
  const head = add(add(table, "thead"), "tr");
  for (const heading of headings) add(head, "th", { scope: "col" }, heading);
  const body = add(table, "tbody");
  return rows.map(([name, ...cells]) => {
    const row = add(body, "tr");
    add(row, "th", { scope: "row" }, name);
    for (const cell of cells) add(row, "td", {}, cell);
    return row;
  });
}

function showDecision(layout) {
  const { labels, key, start } = data.table;
  const isRecommended = state.chosen === data.recommended;
  byId("title").textContent = `${isRecommended ? "Recommended" : "Alternative"}: ${layout.title}`;
  byId("reason").hidden = !isRecommended;
  byId("alternative").hidden = isRecommended;
  const rows = labels.map((label, k) => [label, layout.cells[k], ...(start ? [start[k], layout.changes[k]] : [])]);
  fillTable(byId("figures"), start ? ["", "This layout", "Starting layout", "Change"] : [], rows)
    .forEach((row, k) => row.classList.toggle("key", key[k]));
}

function showTurbines(layout) {
  const columns = columnsOf(layout);
  const shown = Object.entries(data.turbine_columns).filter(([name]) => name in columns);
  const rows = columns.turbine.map((_, k) => shown.map(([name, [, places]]) => columns[name][k].toFixed(places)));
  fillTable(byId("turbines"), shown.map(([, [heading]]) => heading), rows);
  byId("download").download = layout.file.replace("layouts/", "turbines-");
  URL.revokeObjectURL(byId("download").href);
  byId("download").href = URL.createObjectURL(new Blob([layout.csv], { type: "text/csv" }));
  byId("file").textContent = `All ${rows.length} are listed, with their positions rounded. Build from the exact ones, in the CSV or in the run's ${layout.file}.`;
  byId("list-frame").classList.toggle("tall", rows.length > LONG_LIST);
}

function showHouses(layout) {
  const { axes, rows, text } = data.houses;
  const cells = layout.levels.map(([k, level, metres]) => {
    const [name, x, y, limit] = rows[k];
    return [name, x, y, metres, level.toFixed(2), limit ?? "–", limit === null ? "–" : (limit - level).toFixed(2)];
  });
  fillTable(byId("houses"), ["House", ...axes, "Nearest new turbine (m)", "Level (dB(A))", "Limit (dB(A))", "Margin (dB)"], cells);
  const part = cells.length < rows.length ? ` For this layout, only the first ${cells.length} of ${rows.length} are listed.` : "";
  byId("noise-text").textContent = text + part;
  byId("houses-frame").classList.toggle("tall", cells.length > LONG_LIST);
}

function addSwitch(name, text, checked) {
  const label = add(add(byId("map-legend"), "li", { class: "screen" }), "label");
  const box = add(label, "input", { type: "checkbox", id: `show-${name}` });
  label.append(text);
  box.checked = checked;
  box.addEventListener("change", () => {
    state[name] = box.checked;
    drawPictures();
    byId(box.id).focus();
  });
}

// Drawings are made at the size that they have, so that their text stays readable on a phone.
function drawPictures() {
  const width = (id) => state.printing ? PAPER.width : byId(id).parentElement.clientWidth;
  if (data.chart) state.points = drawChart(data.chart, width("chart"), state.chosen, data.recommended);
  const layout = data.layouts[state.chosen];
  const columns = columnsOf(layout);
  const [xs, ys] = [columns.local_x ?? columns.x, columns.local_y ?? columns.y];
  const turbines = { xy: xs.map((x, k) => [x, ys[k]]), percent: columns.efficiency_percent, gap: layout.gap };
  const numbered = drawMap(data.map, turbines, layout.lines, width("map"), state.printing ? PAPER.mapHeight : 680, state);
  addSwitch("numbers", "Show turbine numbers", numbered);
  if (data.map.start.length) addSwitch("start", "Show the starting layout", state.start);
}

function choose(k) {
  byId("choice").value = state.chosen = k;
  showDecision(data.layouts[k]);
  showTurbines(data.layouts[k]);
  if (data.houses) showHouses(data.layouts[k]);
  drawPictures();
}

document.title = `${data.name}: wind-farm layout report`;
const texts = {
  name: data.name, written: data.written, description: data.description, reason: data.reason, "figures-note": data.table.note,
  "chart-heading": data.chart?.heading, "chart-text": data.chart?.text, "map-text": data.map.text,
};
for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
for (const warning of data.warnings) add(byId("warnings"), "p", {}, warning);
for (const [heading, sentences] of data.sections) {
  add(byId("sections"), "dt", {}, heading);
  const entry = add(byId("sections"), "dd");
  for (const sentence of sentences) add(entry, "p", {}, sentence);
}
byId("noise").hidden = !data.houses;
if (data.rose.is_mean) byId("wind-heading").textContent = "Wind at the hub, as the site's mean";
byId("chart-section").hidden = !data.chart;
byId("chooser").hidden = data.layouts.length < 2;
byId("choice").max = data.layouts.length - 1;
byId("choice").addEventListener("input", (event) => choose(Number(event.target.value)));
byId("back").addEventListener("click", () => choose(data.recommended));
if (data.chart?.kind === "front") {
  byId("chart").classList.add("front");
  byId("chart").addEventListener("click", (event) => {
    const click = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("chart").getScreenCTM().inverse());
    const distances = state.points.map((point) => point ? Math.hypot(point[0] - click.x, point[1] - click.y) : Infinity);
    choose(distances.indexOf(Math.min(...distances)));
    byId("choice").focus({ preventScroll: true });  // so that the arrow keys go on from here
  });
}
for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
  addEventListener(event, () => {
    state.printing = printing;
    const isLast = printing && byId("list-frame").classList.contains("tall");
    byId("sections").parentElement[isLast ? "after" : "before"](byId("list"));
    drawPictures();
  });
}
addEventListener("resize", drawPictures);
drawRose(data.rose);
choose(data.recommended);
