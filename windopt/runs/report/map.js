const NUMBER_ROOM = 20;  // pixels between two turbines, for a number to fit between them

// Draws a layout on its site. `options` says whether to draw the numbers and the starting layout.
function drawMap(map, turbines, lines, width, tallest, options) {
  const [svg, legend] = [byId("map"), byId("map-legend")];
  const [west, south, east, north] = map.bounds;
  const [across, up] = map.edges;
  const margin = Math.max(leftMargin(up, tallest), leftMargin(up, 0));
  const scale = Math.min((width - margin - 24) / (east - west), (tallest - 48) / (north - south));
  const box = { left: margin + (width - margin - 24 - scale * (east - west)) / 2, top: 6 };
  Object.assign(box, { right: box.left + scale * (east - west), bottom: box.top + scale * (north - south) });
  clear(svg, width, box.bottom + 62);
  legend.replaceChildren();

  const at = ([x, y]) => [box.left + scale * (x - west), box.bottom - scale * (y - south)].map((v) => +v.toFixed(1));
  const along = (paths) => paths.map((line) => `M${line.map(at).join("L")}`).join("");
  const frame = `M${box.left} ${box.top}H${box.right}V${box.bottom}H${box.left}z`;
  add(add(svg, "clipPath", { id: "within" }), "path", { d: frame });
  const ground = add(svg, "g", { "clip-path": "url(#within)" });
  const layer = (d, name, symbol, text) => {
    if (d) add(ground, "path", { d, class: name });
    if (d && symbol) addLegend(legend, symbol, { class: name }, text);
  };
  const marks = (points, symbol, name, text) => layer(points.map(at).map(symbol).join(""), name, symbol, text);

  const radius = Math.max(2, Math.min(6, 0.3 * scale * turbines.gap));
  addLegend(legend, ring(5), { class: "turbine", fill: colour(0.7, [0, 1]) }, "Turbine");
  if (map.inside) layer(along(map.boundary), "setback", patch, "Setback");
  layer(along(map.inside ?? map.boundary), "ground");
  add(add(svg, "clipPath", { id: "open" }), "path", { d: along(map.inside ?? map.boundary) });
  for (const [text, fill, rings] of map.shading) {
    add(ground, "path", { class: "shade", d: along(rings), fill, "clip-path": "url(#open)" });
    addLegend(legend, patch, { fill }, text);
  }
  layer(along(map.unsuited[1]), "unsuited", patch, map.unsuited[0]);
  layer(along(map.setbacks), "setback", !map.inside && patch, "Setback");
  layer(along([...map.inside ?? [], ...map.setbacks]), "setback-edge");
  layer(along(map.areas), "excluded", patch, "Excluded area");
  layer(along(map.lines), "excluded-line", stroke, "Excluded line");
  marks(map.places, triangle, "place", "Excluded place");
  layer(along(map.boundary), "boundary", stroke, "Boundary");
  marks(map.candidates, dot, "candidate", "Candidate position");
  marks(map.fixed, cross, "fixed", "Existing turbine");
  for (const [text, paint, thickness, paths] of lines) {
    const look = { class: "line", stroke: paint, "stroke-width": 1.2 * thickness };
    add(ground, "path", { d: along(paths), ...look });
    addLegend(legend, stroke, look, text);
  }
  marks(map.houses, house, "house", "House");
  marks(map.substations, square, "solid", "Substation");
  if (options.start) marks(map.start, ring(Math.min(radius + 1, 6)), "start", "Starting layout");

  const shades = extent([...turbines.percent, Math.min(99, turbines.percent[0])]);  // a scale even without wakes
  turbines.xy.map(at).forEach(([cx, cy], k) => {
    const mark = add(ground, "circle", { class: "turbine", cx, cy, r: radius, fill: colour(turbines.percent[k], shades) });
    add(mark, "title", {}, `Turbine ${k + 1}: ${turbines.percent[k]}% efficient`);
  });
  const numbered = options.numbers ?? scale * turbines.gap >= NUMBER_ROOM;
  if (numbered) {
    turbines.xy.map(at).forEach(([x, y], k) => add(svg, "text", { class: "halo", x: x + radius, y: y - radius + 1 }, k + 1));
  }
  addColourKey(legend, shades, "Efficiency (%)");

  add(svg, "path", { class: "frame", d: frame });
  drawAxes(svg, box, across, up, { grid: false });
  add(svg, "path", { class: "solid", d: `M${box.right + 13} ${box.top}l6 20l-6-5l-6 5z` });
  add(svg, "text", { x: box.right + 13, y: box.top + 34, "text-anchor": "middle" }, "N");
  const metres = roundStep(Math.min(120, width / 3) / scale);
  add(svg, "path", { class: "fixed", d: `M${box.left} ${box.bottom + 48}v5h${metres * scale}v-5` });
  add(svg, "text", { x: box.left + metres * scale + 6, y: box.bottom + 55 }, metres < 1000 ? `${metres} m` : `${metres / 1000} km`);
  return numbered;
}
