function drawRose(rose) {
  const svg = byId("rose");
  const totals = rose.directions.map((_, k) => rose.bands.reduce((sum, [, percent]) => sum + percent[k], 0));
  const most = extent([0, ...totals])[1];
  const at = (percent, degrees) => {
    const [radius, angle] = [128 * percent / most, degrees * Math.PI / 180];
    return [radius * Math.sin(angle), -radius * Math.cos(angle)].map((v) => +v.toFixed(2));
  };
  const rings = ticks([0, most], 5).slice(1);
  add(svg, "path", { class: "grid", d: `M0-130V130M-130 0H130${rings.map((v) => ring(128 * v / most)([0, 0])).join("")}` });

  // The fastest band reaches furthest, so it is drawn first and the slower ones cover its root.
  const reach = [...totals];
  for (const [k, [, percent]] of [...rose.bands.entries()].reverse()) {
    const petal = (degrees, j) => `M0 0L${[-0.5, -0.25, 0, 0.25, 0.5].map((s) => at(reach[j], degrees + s * rose.width)).join("L")}z`;
    if (percent.some(Boolean)) add(svg, "path", { d: rose.directions.map(petal).join(""), fill: colour(k, [0, 4.2]) });
    percent.forEach((share, j) => { reach[j] -= share; });
  }
  rose.bands.forEach(([label, percent], k) => {
    if (percent.some(Boolean)) addLegend(byId("rose-legend"), patch, { fill: colour(k, [0, 4.2]) }, `${label} m/s`);
  });
  const centred = ([x, y]) => ({ x, y: y + 4, "text-anchor": "middle" });
  for (const value of rings) add(svg, "text", { class: "halo", ...centred(at(value, 45)) }, `${format(value)}%`);
  [..."NESW"].forEach((letter, k) => add(svg, "text", centred(at(1.1 * most, 90 * k)), letter));
}
