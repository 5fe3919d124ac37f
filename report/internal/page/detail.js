// The section on the chosen solve: its periods, its history and its map.

const maps = JSON.parse(byId("maps-data").textContent) ?? [];
const planFirst = byId("detail").classList.contains("first");

function showDetail(solve) {
  const facts = [solve.objective, `method ${solve.method}`, `seed ${solve.seed}`, solve.status + (statusIsClaimed(solve) ? " (claimed)" : "")];
  if (solve.result) facts.push(`${describeObjective(solve).valueName} ${solve.result}`);
  if (solve.excess) facts.push(`excess ${percent(solve.excess)}%`);
  if (solve.ri != null) facts.push(`RI ${percent(solve.ri)}%`);
  if (solve.memory) facts.push(`${seconds(solve.cpu ?? 0)} s of CPU`, `${Math.round(solve.memory / 2 ** 20)} MiB`);
  if (solve.resumed) facts.push("resumed from a checkpoint");
  const message = [solve.reason, solve.message].filter(Boolean).join(": ");
  const history = historyFigure(solve);
  const beside = planFirst ? null : history;
  byId("detail").replaceChildren();
  fill(byId("detail"), {}, [
    element("h2", {}, `${solve.instance} with ${solve.facilities} facilities`),
    element("p", { class: "facts" }, ...facts.flatMap((fact) => [element("span", {}, fact), " "])),
    message ? element("p", { class: "notice" }, message) : null,
    solve.effort ? element("p", { id: "effort", class: "note" }, solve.effort) : null,
    skippedNotice(solve),
    element("div", { class: beside ? "pair" : "single" }, periodsTable(solve), beside),
    solve.weighted && solve.periods ? element("p", { class: "note weighted" }, "A radius is a customer's weight times its distance.") : null,
    mapFigure(solve),
    history && planFirst ? element("details", {}, element("summary", {}, "Progress of the solve"), history) : null,
    solve.key ? element("p", { class: "note" }, "Stored as ", element("code", {}, solve.key)) : null,
    proofNote(solve),
    solverNote(solve),
  ]);
}

function proofNote({ proof, proofNote }) {
  if (!proof) return null;
  if (proof !== "yes") return element("p", { id: "proof", class: "notice" }, `There is no proof to check: ${proofNote ?? "it was given up"}.`);
  return element("p", { id: "proof", class: "note" }, "Its proof, which nestsolve verify checks, is ", element("code", {}, proofNote ?? ""));
}

function solverNote({ solver, log }) {
  if (!solver) return null;
  const parts = [["Outside solver", solver.command], ["Image", solver.image], ["Log", log]].filter(([, text]) => text);
  return element("p", { id: "solver", class: "note" }, ...parts.flatMap(([name, text]) => [`${name}: `, element("code", {}, text), element("br", {})]));
}

function skippedNotice({ skipped, skippedCount }) {
  if (!skipped) return null;
  const more = skippedCount > skipped.length ? `, and ${skippedCount - skipped.length} more. The stored JSON lists them all` : "";
  const count = `${skippedCount} customer${skippedCount === 1 ? "" : "s"}`;
  return element("p", { id: "skipped", class: "notice" }, `Left out: ${count} that no site reaches: ${skipped.join(", ")}${more}.`);
}

function periodsTable(solve) {
  if (!solve.periods) return null;
  const unit = solve.unit ? ` [${solve.unit.replaceAll(" ", "\u00a0")}]` : "";
  const headings = ["Period", "Sites", `Radius${unit}`, `Own optimum${unit}`, `Regret${unit}`, "Worst-served", "Change"];
  const kind = (c) => ({ class: c < 5 ? "number" : c === 6 ? "wrap" : "" });
  const rows = solve.periods.map(([count, radius, optimum, regret, worst], h) => {
    const change = radius ? describeChange(solve.plan ?? [], h === 0 ? 0 : solve.periods[h - 1][0], count) : "no plan";
    const cells = [h + 1, count, radius, optimum || (solve.solver ? "not known" : "not proven"), regret, worst, change];
    return element("tr", {}, ...cells.map((cell, c) => element("td", kind(c), cell)));
  });
  const head = element("tr", {}, ...headings.map((heading, c) => element("th", { scope: "col", ...kind(c) }, heading)));
  return element("div", { class: "scroll", tabindex: 0 }, element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows)));
}

// describeChange names the sites that take a plan from one number of open sites to the next.
function describeChange(plan, before, after) {
  if (before === after) return "none";
  const sites = plan.slice(Math.min(before, after), Math.max(before, after));
  const unnamed = Math.abs(after - before) - sites.length;
  if (unnamed > 0) sites.push(`${unnamed} that the stored result lists`);
  return (after > before ? "opens " : "closes ") + sites.join(", ");
}

function historyFigure(solve) {
  const svg = historyPlot(solve);
  if (!svg) return null;
  const href = "data:image/svg+xml;charset=utf-8," + encodeURIComponent(new XMLSerializer().serializeToString(svg));
  const link = element("a", { href, download: "history.svg" }, "SVG");
  const outside = solve.claimed ? "The bound is the solver's own claim. " : "The solver gave no bound. ";
  const caption = solve.solver ? outside : "The plan is proven optimal when the value equals the bound. ";
  return element("figure", { id: "history" }, svg, element("figcaption", {}, caption, link));
}

// mapFigure shows the two halves of a map apart, so that a narrow window can stack them.
function mapFigure(solve) {
  const map = maps[solve.map];
  if (!map) {
    if (!solve.placed || !solve.plan) return null;
    return element("p", { class: "note" }, "To draw this plan's map, add ", element("code", {}, `--draw ${solve.key}`), " to nestsolve report.");
  }
  const whole = new DOMParser().parseFromString(map.svg, "image/svg+xml").documentElement;
  const { width, height } = whole.viewBox.baseVal;
  const halves = [0, width / 2].map((left) =>
    fill(document.importNode(whole, true), { width: width / 2, height, viewBox: `${left} 0 ${width / 2} ${height}` }, []));
  const whose = map.key === solve.key ? "This solve's plan" : `Not this solve's plan, but the best for its problem, from ${map.method} with seed ${map.seed}`;
  const caption = element("figcaption", {}, `${whose}, beside the periods' own plans. `, element("a", { href: map.file }, "SVG"));
  return element("figure", { id: "map" }, element("div", { class: "halves" }, ...halves), caption);
}
