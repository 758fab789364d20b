// What the chart, the map and the rose share.
const byId = (id) => document.getElementById(id);
const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const LETTER = 6.8;  // the width of a digit in a drawing, in pixels

// Adds an element to a page or a drawing. Text is only ever set as text.
function add(parent, tag, attributes = {}, text = "") {
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const node = document.createElementNS(space, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function clear(svg, width, height) {
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
}

const format = (value, digits = 10) => (value + 0).toLocaleString("en", { maximumSignificantDigits: digits });

// The least and the greatest of some numbers, moved apart if they are the same.
function extent(values) {
  const known = values.filter((value) => value !== null);
  const [low, high] = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b), known[0] ?? 0));
  const pad = low < high ? 0 : (Math.abs(low) || 1) / 20;
  return [low - pad, high + pad];
}

// The largest of 1, 2 or 5 times a power of ten that does not exceed `size`.
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [5, 2, 1].find((factor) => factor * power <= size * 1.0001);
}

// Round values between two ends, no more than `most` of them, and at least `least` apart.
function ticks(ends, most, least = 0) {
  const [low, high] = extent(ends);
  const step = Math.max(roundStep(2.5 * (high - low) / Math.max(most, 2)), least);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

const longest = (values) => LETTER * Math.max(1, ...values.map((value) => format(value).length));
const between = ([from, to], [near, far]) => (value) => near + (far - near) * (value - from) / (to - from);

// Numbers and names the bottom and left edge of a box. Each axis has a label, ends and perhaps `whole`.
function drawAxes(svg, box, across, up, { grid }) {
  const [x, y] = [between(across.ends, [box.left, box.right]), between(up.ends, [box.bottom, box.top])];
  const room = (box.right - box.left) / (longest(ticks(across.ends, 12)) + 22);
  const line = grid ? "grid" : "frame";
  for (const value of ticks(across.ends, Math.min(room, 10), across.whole ? 1 : 0)) {
    add(svg, "path", { class: line, d: `M${x(value)} ${box.bottom + 4}V${grid ? box.top : box.bottom}` });
    add(svg, "text", { x: x(value), y: box.bottom + 17, "text-anchor": "middle" }, format(value));
  }
  for (const value of upTicks(up, box.bottom - box.top)) {
    add(svg, "path", { class: line, d: `M${box.left - 4} ${y(value)}H${grid ? box.right : box.left}` });
    add(svg, "text", { x: box.left - 7, y: y(value) + 4, "text-anchor": "end" }, format(value));
  }
  const middle = { "text-anchor": "middle" };
  const beside = box.left - leftMargin(up, box.bottom - box.top) + 12;
  add(svg, "text", { x: (box.left + box.right) / 2, y: box.bottom + 35, ...middle }, across.label);
  add(svg, "text", { transform: `translate(${beside} ${(box.top + box.bottom) / 2}) rotate(-90)`, ...middle }, up.label);
  return [x, y];
}

const upTicks = (axis, height) => ticks(axis.ends, Math.min(height / 36, 8), axis.whole ? 1 : 0);
const leftMargin = (axis, height) => longest(upTicks(axis, height)) + 28;

function colour(value, range) {
  const place = Math.min(between(range, [0, 4])(value ?? range[0]), 3.999);
  const [from, to] = VIRIDIS.slice(Math.floor(place));
  return `rgb(${from.map((part, k) => Math.round(part + (to[k] - part) * (place % 1)))})`;
}

// Symbols, as paths about a point.
const ring = (r) => ([x, y]) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const cross = ([x, y]) => `M${x - 4} ${y - 4}l8 8m0-8l-8 8`;
const square = ([x, y]) => `M${x - 4.5} ${y - 4.5}h9v9h-9z`;
const triangle = ([x, y]) => `M${x} ${y - 4.5}l4.5 8h-9z`;
const house = ([x, y]) => `M${x - 4} ${y + 4}h8v-5l-4-4l-4 4z`;
const diamond = ([x, y]) => `M${x} ${y - 6}l6 6l-6 6l-6-6z`;
const dot = ([x, y]) => `M${x} ${y}h0`;
const stroke = ([x, y]) => `M${x - 9} ${y}h18`;
const patch = ([x, y]) => `M${x - 9} ${y - 6}h18v12h-18z`;

function addLegend(list, symbol, look, text) {
  const item = add(list, "li");
  add(add(item, "svg", { viewBox: "-10 -8 20 16" }), "path", { d: symbol([0, 0]), ...look });
  return add(item, "span", {}, text);
}

function addColourKey(list, range, title) {
  const item = add(list, "li");
  add(item, "span", {}, `${title}:`);
  add(item, "span", { class: "whole" }, format(range[0], 3));
  const svg = add(item, "svg", { viewBox: "0 0 64 16" });
  for (let k = 0; k < 16; k++) add(svg, "rect", { x: 4 * k, y: 3, width: 4.5, height: 10, fill: colour(k, [0, 15]) });
  add(item, "span", { class: "whole" }, format(range[1], 3));
}
