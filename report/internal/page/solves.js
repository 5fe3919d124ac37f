// The table of all solves. It sorts and filters all rows, and shows one page of them.

const solves = JSON.parse(byId("solves-data").textContent) ?? [];
const pageSize = 20;
const columns = [
  { key: "instance", heading: "Instance" },
  { key: "facilities", heading: "Facilities" },
  { key: "objective", heading: "Objective" },
  { key: "method", heading: "Method" },
  { key: "seed", heading: "Seed", format: String },
  { key: "status", heading: "Status" },
  { key: "proof", heading: "Proof" },
  { key: "value", heading: "Value", format: (_, solve) => solve.valueText },
  { key: "bound", heading: "Bound", format: (_, solve) => markClaim(solve.boundText, solve) },
  { key: "gap", heading: "Gap [%]", format: (gap, solve) => markClaim(percent(gap), solve) },
  { key: "excess", heading: "Excess [%]", format: percent },
  { key: "seconds", heading: "Time [s]", format: seconds },
  { key: "cpu", heading: "CPU [s]", format: seconds },
  { key: "nodes", heading: "Nodes", format: (nodes) => nodes },
  { key: "rc", heading: "RC [%]", format: percent },
].filter(({ key }) => key !== "seed" || solves.some((solve) => solve.seed !== solves[0].seed))
  .filter(({ key }) => key !== "proof" || solves.some((solve) => solve.proof))
  .filter(({ key }) => key !== "excess" || byId("plans"))
  .filter(({ key }) => key !== "cpu" || byId("time-note"));
const filters = ["objective", "method", "status"];
const naturally = new Intl.Collator("en", { numeric: true }).compare;
const unbeaten = solves.filter((solve) => !solve.excess);
const firstShown = unbeaten.find((solve) => solve.ri != null && maps[solve.map]?.key === solve.key) ?? unbeaten.find((solve) => solve.plan);
const view = { sorted: solves, rows: solves, page: 0, chosen: firstShown ?? solves[0] };

// sortBy sorts by a column, or reverses the order if the table is already sorted by it. Empty cells go last.
function sortBy(column, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = column.format ? (x, y) => x - y : naturally;
  view.sorted = [...solves].sort(({ [column.key]: x }, { [column.key]: y }) =>
    x == null || y == null ? (x == null) - (y == null) : sign * compare(x, y));
  filter();
}

// filter keeps the rows that have every word of the search, and each list's choice.
function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const choices = filters.map((key) => [key, byId(key).value]).filter(([, choice]) => choice !== "");
  view.rows = view.sorted.filter((solve) => {
    solve.text ??= [solve.instance, solve.facilities, solve.objective, solve.method, solve.status, solve.reason, solve.message].join(" ").toLowerCase();
    return choices.every(([key, choice]) => solve[key] === choice) && words.every((word) => solve.text.includes(word));
  });
  showPage(0);
}

function showPage(page) {
  view.page = page;
  const shown = view.rows.slice(page * pageSize, (page + 1) * pageSize);
  byId("solves-table").tBodies[0].replaceChildren(...shown.map(row));
  const among = view.rows.length < solves.length ? ` that match, among ${solves.length}` : "";
  byId("count").textContent = shown.length === 0
    ? "No solve matches."
    : `${page * pageSize + 1} to ${page * pageSize + shown.length} of ${view.rows.length}${among}. Choose one to see its plan.`;
  byId("previous").disabled = page === 0;
  byId("next").disabled = (page + 1) * pageSize >= view.rows.length;
}

function row(solve) {
  const cells = columns.map(({ key, format }) => {
    if (format) return element("td", { class: "number" }, format(solve[key], solve));
    if (key === "status" && statusIsClaimed(solve)) return element("td", { class: "claimed", title: solve.message ?? "" }, markClaim(solve.status, solve));
    return element("td", key === "status" ? { class: solve.status, title: solve.message ?? "" } : { class: key, title: solve[key] ?? "" }, solve[key] ?? "");
  });
  const tr = element("tr", { tabindex: 0, ...(solve === view.chosen && { "aria-current": true }) }, ...cells);
  const choose = () => {
    tr.parentNode.querySelector("[aria-current]")?.removeAttribute("aria-current");
    tr.setAttribute("aria-current", true);
    view.chosen = solve;
    showDetail(solve);
    byId("detail").scrollIntoView({ block: planFirst ? "start" : "nearest" });
  };
  tr.addEventListener("click", choose);
  tr.addEventListener("keydown", (event) => event.key === "Enter" && choose());
  return tr;
}

for (const column of columns) {
  const heading = element("th", { scope: "col", "data-key": column.key, class: column.format ? "number" : "" }, element("button", {}, column.heading));
  heading.addEventListener("click", () => sortBy(column, heading));
  byId("solves-table").tHead.rows[0].append(heading);
}
for (const key of filters) {
  const choices = [...new Set(solves.map((solve) => solve[key]))].sort(naturally);
  byId(key).append(...choices.map((choice) => element("option", { value: choice }, choice)));
  byId(key).addEventListener("change", filter);
}
byId("search").addEventListener("input", filter);
byId("previous").addEventListener("click", () => showPage(view.page - 1));
byId("next").addEventListener("click", () => showPage(view.page + 1));
filter();
if (view.chosen) showDetail(view.chosen);
