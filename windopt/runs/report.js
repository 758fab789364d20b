"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

function format(value) {
  if (value === null) return "none";
  return value.toLocaleString("en", { maximumSignificantDigits: 6 });
}

function draw(parent, tag, attributes, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function fill(id, entries) {
  byId(id).replaceChildren();
  for (const [name, value] of entries) {
    const row = byId(id).insertRow();
    draw(row, "th", { scope: "row" }, name);
    draw(row, "td", {}, value);
  }
}

function extent(values) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return low < high ? [low, high] : [low - (Math.abs(low) || 1) / 20, low + (Math.abs(low) || 1) / 20];
}

// The largest of 1, 2 or 5 times a power of ten that does not exceed `size`.
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [5, 2, 1].find((factor) => factor * power <= size * 1.0001);
}

function ticks([low, high]) {
  const step = roundStep((high - low) / 3);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

function colour(value, [low, high]) {
  const place = Math.min(4 * (value - low) / (high - low), 3.999);
  const [from, to] = VIRIDIS.slice(Math.floor(place));
  return `rgb(${from.map((part, k) => Math.round(part + (to[k] - part) * (place % 1)))})`;
}

function colourKey(svg, x, y, range, title) {
  for (let k = 0; k < 20; k++) {
    draw(svg, "rect", { x: x + 4 * k, y: y - 10, width: 4.5, height: 10, fill: colour(k, [0, 19]) });
  }
  draw(svg, "text", { x: x + 88, y }, `${title}: ${format(range[0])} to ${format(range[1])}`);
}

// Draws the front, and returns where each layout's point is.
function drawFront() {
  const svg = byId("front");
  const [xs, ys, third] = data.axes.map((name) => data.layouts.map((layout) => layout.figures[name]));
  const [across, up, shade] = [extent(xs), extent(ys), third && extent(third)];
  const x = (value) => 90 + 430 * (value - across[0]) / (across[1] - across[0]);
  const y = (value) => 360 - 325 * (value - up[0]) / (up[1] - up[0]);
  for (const value of ticks(across)) {
    draw(svg, "path", { class: "grid", d: `M${x(value)} 25V370` });
    draw(svg, "text", { x: x(value), y: 386, "text-anchor": "middle" }, format(value));
  }
  for (const value of ticks(up)) {
    draw(svg, "path", { class: "grid", d: `M80 ${y(value)}H530` });
    draw(svg, "text", { x: 76, y: y(value) + 4, "text-anchor": "end" }, format(value));
  }
  const [xLabel, yLabel, shadeLabel] = data.axes.map((name) => data.labels[name]);
  draw(svg, "text", { x: 305, y: 410, "text-anchor": "middle" }, xLabel);
  draw(svg, "text", { transform: "translate(12 197) rotate(-90)", "text-anchor": "middle" }, yLabel);
  if (third) colourKey(svg, 80, 14, shade, shadeLabel);
  const points = xs.map((value, k) => [x(value), y(ys[k])]);
  points.forEach(([cx, cy], k) => {
    draw(svg, "circle", { class: "point", cx, cy, r: 3.5, fill: third ? colour(third[k], shade) : "#0072B2" });
  });
  draw(svg, "circle", { id: "chosen", r: 8 });
  return points;
}

function drawMap(layout) {
  const svg = byId("map");
  const others = data.fixed.concat(data.substation ? [data.substation] : []);
  const [across, up] = [0, 1].map((k) => extent(data.boundary.flat().concat(others).map((p) => p[k])));
  const scale = Math.min(520 / (across[1] - across[0]), 370 / (up[1] - up[0]));
  const at = ([east, north]) => [270 + scale * (east - (across[0] + across[1]) / 2), 195 - scale * (north - (up[0] + up[1]) / 2)];
  const path = (lines) => lines.map((line) => `M${line.map(at).join("L")}`).join("");
  svg.replaceChildren();
  draw(svg, "path", { d: path(data.boundary), fill: "#F3F1EA", stroke: "#444", "fill-rule": "evenodd" });
  for (const zone of data.exclusions) {
    draw(svg, "path", { d: path(zone), fill: "#D55E0030", stroke: "#D55E00", "fill-rule": "evenodd" });
  }
  draw(svg, "path", { d: path(layout.cables), stroke: "#0072B2", fill: "none" });
  others.map(at).forEach(([x, y], k) => {
    const fixed = k < data.fixed.length;
    const mark = draw(svg, "path", { d: fixed ? `M${x - 4} ${y - 4}l8 8m0-8l-8 8` : `M${x - 4} ${y - 4}h8v8h-8z`, stroke: "#444" });
    draw(mark, "title", {}, fixed ? "Fixed turbine" : "Substation");
  });
  const range = extent(layout.percent);
  const r = Math.max(2, Math.min(6, 45 / Math.sqrt(layout.percent.length)));
  layout.csv.trim().split("\n").slice(1).forEach((line, k) => {
    const [cx, cy] = at(line.split(",").map(Number));
    const dot = draw(svg, "circle", { class: "turbine", cx, cy, r, stroke: "#444", fill: colour(layout.percent[k], range) });
    draw(dot, "title", {}, `Turbine ${k + 1}: ${layout.percent[k]}% efficient`);
  });
  const bar = roundStep(110 / scale);
  draw(svg, "path", { d: `M530 405h${-bar * scale}`, stroke: "#222", "stroke-width": 2 });
  draw(svg, "text", { x: 522 - bar * scale, y: 409, "text-anchor": "end" }, `${format(bar)} m`);
  colourKey(svg, 10, 410, range, "Efficiency (%)");
}

const points = drawFront();
const order = points.map((_, k) => k).sort((a, b) => points[a][0] - points[b][0]);

// Shows the layout that is `place`-th from the left of the front.
function choose(place) {
  byId("choice").value = place;  // the slider keeps it within range
  const k = order[byId("choice").value];
  const layout = data.layouts[k];
  byId("chosen").setAttribute("cx", points[k][0]);
  byId("chosen").setAttribute("cy", points[k][1]);
  byId("place").textContent = `Showing ${layout.file}, one of ${points.length}.`;
  byId("download").download = layout.file;
  byId("download").href = `data:text/csv,${encodeURIComponent(layout.csv)}`;
  fill("figures", Object.entries(layout.figures).map(([name, value]) => [data.labels[name], format(value)]));
  drawMap(layout);
}

byId("front").addEventListener("click", (event) => {
  const click = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("front").getScreenCTM().inverse());
  const distances = order.map((k) => Math.hypot(points[k][0] - click.x, points[k][1] - click.y));
  choose(distances.indexOf(Math.min(...distances)));
});
byId("front").addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -1e9, End: 1e9 }[event.key];
  if (step) {
    event.preventDefault();
    choose(Number(byId("choice").value) + step);
  }
});
byId("choice").addEventListener("input", (event) => choose(event.target.value));

document.title = `${data.name} · windopt`;
for (const id of ["name", "check", "warning"]) byId(id).textContent = data[id];
for (const id of ["inputs", "settings"]) fill(id, Object.entries(data[id]));
byId("choice").max = points.length - 1;
choose(order.indexOf(data.first));
