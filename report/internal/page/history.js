// The plot of value and bound over time. It is drawn here, on demand, because ten thousand
// finished plots would not fit in a page.

// ticks returns about five multiples of 1, 2 or 5 times a power of ten.
function ticks(low, high) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = unit * [1, 2, 5, 10].find((factor) => factor === 10 || (high - low) / (factor * unit) <= 6);
  const all = Array.from({ length: 8 }, (_, k) => (Math.ceil(low / step) + k) * step);
  return all.filter((tick) => tick <= high).map((tick) => Number(tick.toPrecision(10)));
}

// historyPlot returns null for a solve whose value and bound never changed.
function historyPlot(solve) {
  const end = Math.max(solve.seconds ?? 0, 0.001);
  let steps = (solve.history ?? []).map((step, k, all) => (k === all.length - 1 ? [end, ...step.slice(1)] : step));
  const { hasUnit, hidesZeroBound } = describeObjective(solve);
  if (hidesZeroBound && solve.bound > 0) steps = steps.map(([time, value, bound]) => [time, value, bound || null]);
  const hasBound = !solve.solver || solve.claimed;
  if (!hasBound) steps = steps.map(([time, value]) => [time, value, null]);
  const numbers = steps.flatMap((step) => step.slice(1)).filter((y) => y != null && Math.abs(y) < 1e100);
  const changes = (column) => new Set(steps.map((step) => step[column]).filter((y) => y != null)).size > 1;
  if (numbers.length === 0 || !(changes(1) || changes(2))) return null;
  const unit = solve.unit && hasUnit ? ` [${solve.unit}]` : "";

  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  const padding = Math.max((most - least) / 20, Math.abs(most) / 1000, 1e-9);
  const [low, high] = [Math.max(least - padding, Math.min(least, 0)), most + padding];
  const [left, right, top, bottom] = [20 + 5.5 * Math.max(...ticks(low, high).map((tick) => String(tick).length)), 384, 36, 216];
  const x = (time) => (left + ((right - left) * Math.min(time, end)) / (1.02 * end)).toFixed(1);
  const y = (number) => (bottom - ((bottom - top) * (Math.min(number, high) - low)) / (high - low)).toFixed(1);
  const text = (attributes, words) => shape("text", { fill: "#5b6672", "font-size": 10, ...attributes }, words);
  const line = (d, stroke, width) => shape("path", { d, stroke, "stroke-width": width, fill: "none", "stroke-linejoin": "round" });

  const svg = shape(
    "svg",
    { viewBox: "0 0 400 274", role: "img", "font-family": "Helvetica, Arial, 'Liberation Sans', sans-serif" },
    shape("title", {}, `Value and bound over time: ${solve.instance}, ${solve.method}`),
    shape("rect", { width: 400, height: 274, fill: "#fff" }),
    text({ x: 12, y: 22, fill: "#1c2530", "font-size": 13, "font-weight": "bold" }, `Value and bound over time${unit}`),
    text({ x: (left + right) / 2, y: bottom + 29, "text-anchor": "middle" }, solve.effort ? "Wall-clock time [s]" : "Time [s]"),
  );
  for (const tick of ticks(0, 1.02 * end).filter((time) => time <= end)) {
    svg.append(line(`M${x(tick)},${top}V${bottom}`, "#e2e6ea", 0.6), text({ x: x(tick), y: bottom + 14, "text-anchor": "middle" }, tick));
  }
  for (const tick of ticks(low, high)) {
    svg.append(line(`M${left},${y(tick)}H${right}`, "#e2e6ea", 0.6), text({ x: left - 6, y: y(tick), dy: 3.5, "text-anchor": "end" }, tick));
  }
  svg.append(line(`M${left},${top}V${bottom}H${right}`, "#5b6672", 0.5));
  const lines = [[1, "Value of the best plan", "#0072b2", 12]];
  if (hasBound) lines.push([2, solve.claimed ? "Claimed bound" : "Proven bound", "#d55e00", 170]);
  for (const [column, name, colour, at] of lines) {
    const known = steps.filter((step) => step[column] != null);
    const path = known.map((step, k) => (k === 0 ? `M${x(step[0])},` : `H${x(step[0])}V`) + y(step[column])).join("");
    if (path) svg.append(fill(line(path, colour, 1.7), { class: "series" }, []));
    svg.append(line(`M${at},260h20`, colour, 1.7), text({ x: at + 25, y: 263.5, fill: "#1c2530" }, name));
  }
  return svg;
}
