// The table, and the picture of the chosen row. Rows enter the page a batch at a time, as the reader scrolls.
"use strict";

const BATCH = 150, MOST_IN_CELL = 60, MOST_LISTED = 20000;
const part = (selector) => document.querySelector(selector);
const body = part("tbody");
const columns = [{ name: "#", texts: data.numbers.map(String), keys: data.numbers }, ...data.columns];
const withCommas = (number) => number.toLocaleString("en");

/** `shown` are the rows that pass the search, in the order of the table. `form` is null until the reader picks one. */
const state = { terms: [], sortedBy: null, descending: false, shown: [], chosen: null, form: null };

function element(parent, tag, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

function cellText(column, row) {
  return column.texts ? column.texts[row] : listText(data.lists[column.name], row, MOST_IN_CELL);
}

function addHeader() {
  for (const column of columns) {
    const cell = element(part("thead tr"), "th");
    cell.className = column.keys ? "number" : "";
    element(cell, "button", column.name.replaceAll("_", " "));
    cell.addEventListener("click", () => {
      // Numbers start with the best: the greatest, but for the few where less is better.
      const isBestHigh = Boolean(column.keys) && !["#", "p_value"].includes(column.name);
      state.descending = state.sortedBy === column ? !state.descending : isBestHigh;
      state.sortedBy = column;
      for (const other of cell.parentNode.children) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", state.descending ? "descending" : "ascending");
      refresh();
    });
  }
}

function sorted(rows) {
  const column = state.sortedBy;
  if (!column) return rows;
  const keys = column.keys ?? data.numbers.map((_, row) => cellText(column, row));
  const compare = column.keys ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  const sign = state.descending ? -1 : 1;
  // Empty cells come last either way.
  const isEmpty = (row) => keys[row] === null || keys[row] === "";
  return rows.sort((a, b) => isEmpty(a) - isEmpty(b) || sign * compare(keys[a], keys[b]));
}

function refresh() {
  state.shown = sorted(rowsMatching(state.terms));
  const [count, all] = [state.shown.length, data.numbers.length];
  const share = count < all ? `${withCommas(count)} of ` : "";
  part("#count").textContent = `${share}${withCommas(all)} row${all === 1 ? "" : "s"}`;
  body.replaceChildren();
  part("#scroller").scrollTop = 0;
  addBatch();
  choose(0);
}

function addBatch() {
  for (const row of state.shown.slice(body.rows.length, body.rows.length + BATCH)) {
    const line = element(body, "tr");
    for (const column of columns) {
      element(line, "td", cellText(column, row)).className = column.keys ? "number" : column.texts ? "" : "list";
    }
  }
}

/** `position` counts the lines of the table. */
function choose(position) {
  part("tr[aria-selected]")?.removeAttribute("aria-selected");
  body.rows[position]?.setAttribute("aria-selected", "true");
  state.chosen = position;
  showChosen();
}

function showChosen() {
  const row = state.shown[state.chosen];
  part("#chosen").hidden = !(data.madeOf || data.network) || !data.numbers.length;
  for (const emptied of ["h2", "#forms", "#picture", "#caption", "#members"]) part(emptied).replaceChildren();
  if (row === undefined || part("#chosen").hidden) return;
  part("h2").textContent = data.titles[row];
  if (data.madeOf === "items") {
    for (const item of entriesOf(data.lists.items, row, MOST_LISTED)) element(part("#picture"), "span", item);
    return;
  }
  for (const column of data.columns.filter(({ name, texts }) => !texts || ["smiles", "smarts"].includes(name))) {
    const text = column.texts ? column.texts[row] : listText(data.lists[column.name], row, MOST_LISTED);
    element(part("#members"), "div", `${column.name}: ${text}`);
  }
  if (row < data.molecules.length) {
    const source = `data:image/svg+xml,${encodeURIComponent(data.molecules[row])}`;
    Object.assign(element(part("#picture"), "img"), { src: source, alt: `fragment ${data.numbers[row]}` });
  } else {
    showSketch(sketchOf(row));
  }
}

function showSketch(sketch) {
  const [count, edges] = [sketch.names.length, sketch.edges.length / (sketch.directed ? 1.5 : 1)];
  const isDense = edges > data.dense.perVertex * count && edges >= (data.dense.share * count * (count - 1)) / 2;
  const forms = sketch.isLabelled || !data.madeOf ? {} : { network: drawNetwork, "heat map": drawMatrix };
  const form = state.form ?? (isDense ? "heat map" : "network");
  for (const name of Object.keys(forms)) {
    const button = element(part("#forms"), "button", name);
    button.setAttribute("aria-pressed", name === form);
    button.addEventListener("click", () => {
      state.form = name;
      showChosen();
    });
  }
  const isMarked = (name) => state.terms.some((matches) => matches(name));
  // The caption takes its line before the picture is measured.
  part("#caption").textContent = "…";
  const [width, height] = [Math.max(part("#picture").clientWidth, 300), Math.max(part("#picture").clientHeight, 240)];
  const { svg, drawn } = (forms[form] ?? drawNetwork)(sketch, width, height, isMarked);
  const [lines, allLines] = [drawn.edges.length, sketch.edges.length];
  part("#picture").append(svg);
  part("#caption").textContent = [
    drawn.names.length < count && `The ${drawn.names.length} best connected of ${withCommas(count)} vertices.`,
    lines < allLines && `${withCommas(lines)} of ${withCommas(allLines)} edges.`,
    data.network?.strength && `Darker is higher ${data.network.strength}.`,
    data.network?.note,
    "Hover for details.",
  ].filter(Boolean).join(" ");
}

function showTip(event) {
  const [tip, text] = [part("#tip"), event.target.closest?.("[data-tip]")?.dataset.tip];
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8))}px`;
  tip.style.top = `${Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 8)}px`;
}

function moveChoice(event) {
  const position = state.chosen + { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (position === body.rows.length) addBatch();
  if (!body.rows[position]) return;
  event.preventDefault();
  choose(position);
  body.rows[position].scrollIntoView({ block: "nearest" });
}

part("#search").addEventListener("input", ({ target }) => {
  state.terms = searchTerms(target.value);
  refresh();
});
part("#scroller").addEventListener("scroll", ({ target }) => {
  if (target.scrollTop + 3 * target.clientHeight > target.scrollHeight) addBatch();
});
body.addEventListener("click", ({ target }) => choose(target.closest("tr").sectionRowIndex));
document.addEventListener("keydown", moveChoice);
document.addEventListener("mousemove", showTip);
window.addEventListener("resize", showChosen);
addHeader();
refresh();
