// The LL and LR tables, from the data that `Table.data` describes.

const CELLS_ON_A_PAGE = 5000;
const ENTRIES_IN_A_CELL = 4;

/** The entries of each of its cells. */
function rowOf(table, index) {
  const [commonest, ...blocks] = table.rows[index];
  const cells = blocks.flatMap((block) => (block < 0 ? Array(-block * table.blockSize).fill(0) : table.blocks[block]));
  const entriesOf = (cell) => table.cells[cell === 1 ? commonest : cell].map((entry) => table.entries[entry]);
  return table.columns.map((_, column) => entriesOf(cells[column] ?? 0));
}

function productionText(number) {
  const [left, ...right] = data.lr.productions[number].map((symbol) => data.lr.symbols[symbol]);
  return `${left} → ${right.join(" ") || "ε"}`;
}

function actionLink(entry) {
  if (entry === "acc") return entry;
  const number = entry.replace(/^[sr]/, "");
  return entry[0] === "r" ? link(`production-${number}`, entry, productionText(number)) : link(`state-${number}`, entry);
}

function predictions(entries) {
  const lines = (texts) => texts.map((text) => element("div", { title: text }, text));
  if (entries.length <= ENTRIES_IN_A_CELL) return lines(entries);
  const rest = entries.slice(ENTRIES_IN_A_CELL - 1);
  return [...lines(entries.slice(0, ENTRIES_IN_A_CELL - 1)), folded(`${rest.length} more`, () => lines(rest))];
}

function explanationLink(table, cell) {
  const anchor = table.explanations[cell];
  return anchor ? [element("a", { href: `#${anchor}`, class: "why", title: "Go to the conflict" }, "why?")] : [];
}

function sheet(key, indices) {
  const table = data[key];
  const rows = indices.map((index) => rowOf(table, index));
  const isWhole = indices.length === table.rows.length;
  const columns = range(0, table.columns.length).filter((at) => isWhole || rows.some((row) => row[at].length));
  const firstGoto = columns.find((column) => column >= table.terminalCount);

  const cell = (index, column, entries) => {
    const kinds = [entries.length > 1 && "contested", column === firstGoto && "goto"].filter(Boolean);
    const id = entries.length > 0 && `${key}-cell-${index}-${column}`;
    const content = key === "lr" ? spaced(entries.map(actionLink), "/") : predictions(entries);
    return element("td", { id, class: kinds.join(" ") }, content, explanationLink(table, id));
  };
  const line = (index, row) => {
    const label = key === "lr" ? link(`state-${index}`, `${index}`) : link(table.anchors[index], table.labels[index]);
    const cells = columns.map((column) => cell(index, column, row[column]));
    return element("tr", { id: `${key}-row-${index}` }, element("th", {}, label), cells);
  };

  const names = columns.map((at) => element("th", { class: at === firstGoto && "goto" }, table.columns[at]));
  const head = [element("tr", {}, element("th", {}, key === "lr" ? "State" : "Rule"), names)];
  if (key === "lr") {
    const actions = columns.filter((column) => column < table.terminalCount).length;
    const group = (name, count, kind) => (count ? [element("th", { colspan: count, class: kind }, name)] : []);
    const groups = [group("ACTION", actions, "group"), group("GOTO", columns.length - actions, "group goto")];
    head.unshift(element("tr", {}, element("th", {}), groups));
  }
  const body = element("tbody", {}, indices.map((index, at) => line(index, rows[at])));
  const whole = element("table", { class: `sheet ${key}` }, element("thead", {}, head), body);
  const remark = isWhole ? [] : [element("p", { class: "note" }, "Columns that are empty on this page are left out.")];
  return element("div", {}, element("div", { class: "scroller tall" }, whole), remark);
}

function showTable(key) {
  const { rows, columns, labels } = data[key];
  const size = Math.min(100, Math.max(10, 10 * Math.floor(CELLS_ON_A_PAGE / columns.length / 10)));
  const byName = labels && { noun: "rule", find: (text) => labels.indexOf(text) };
  new Pager(`${key}-rows`, { noun: "state", count: rows.length, size, render: (at) => sheet(key, at), ...byName });
}

function showLongSets() {
  for (const details of document.querySelectorAll("details[data-set]")) {
    const tokens = () => data.sets.members[details.dataset.set].map((at) => element("code", {}, data.sets.tokens[at]));
    details.replaceWith(folded(details.textContent, () => spaced(tokens())));
  }
}
