// Draws the front or the convergence, and returns where each value's point lies.
function drawChart(chart, width, chosen, recommended) {
  const [svg, legend] = [byId("chart"), byId("chart-legend")];
  const height = Math.min(0.85 * width, 330);
  const isFront = chart.kind === "front";
  const [across, up, third] = chart.axes;
  const hasStart = up.start !== null && (!isFront || across.start !== null);
  for (const axis of [across, up]) {
    const [low, high] = extent([...axis.values, ...axis.limits, hasStart ? axis.start : null]);
    axis.ends = [low - 0.05 * (high - low), high + 0.05 * (high - low)];
  }
  if (!isFront) across.ends[0] = 0;
  const box = { top: 6, bottom: height - 42, right: width - 14 };
  box.left = leftMargin(up, box.bottom - box.top);
  clear(svg, width, height);
  legend.replaceChildren();
  const [x, y] = drawAxes(svg, box, across, up, { grid: true });
  const mark = (d, name, symbol, text) => {
    add(svg, "path", { d, class: name });
    addLegend(legend, symbol, { class: name }, text);
  };
  const level = (value) => `M${box.left} ${y(value)}H${box.right}`;
  const limits = [...across.limits.map((value) => `M${x(value)} ${box.top}V${box.bottom}`), ...up.limits.map(level)];
  if (limits.length) mark(limits.join(""), "limit", stroke, "Limit");

  // An endless value has no place on an axis, so its layout can be reached only by the slider.
  const points = across.values.map((value, k) => value === null || up.values[k] === null ? null : [x(value), y(up.values[k])]);
  if (!isFront) {
    const known = points.filter(Boolean);
    if (hasStart) mark(level(up.start), "start", stroke, "Starting layout");
    mark(known.map(([px, py], k) => k ? `H${px}V${py}` : `M${px} ${py}`).join(""), "progress", stroke, "Best so far");
    add(svg, "path", { class: "point", d: known.slice(-1).map(ring(4)).join("") });
    return points;
  }
  const shades = third && extent(third.values);
  points.forEach((point, k) => {
    const fill = third ? { style: `fill: ${colour(third.values[k], shades)}` } : {};
    if (point) add(svg, "path", { class: "point", d: ring(3.5)(point), ...fill });
  });
  if (hasStart) mark(square([x(across.start), y(up.start)]), "start", square, "Starting layout");
  if (points[recommended]) mark(diamond(points[recommended]), "recommended", diamond, "Recommended");
  if (points[chosen]) mark(ring(10)(points[chosen]), "chosen", ring(6), "Shown on this page");
  if (third) addColourKey(legend, shades, third.label);
  return points;
}
