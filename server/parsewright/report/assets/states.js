// The LR states and the productions. A state's closure is found here, from its kernel.

const STATES_ON_A_PAGE = 48;
const PRODUCTIONS_ON_A_PAGE = 100;
const LONGEST_LIST = 12;

const alternatives = new Map();
data.lr?.productions.forEach(([left], number) => {
  if (!alternatives.has(left)) alternatives.set(left, []);
  alternatives.get(left).push(number);
});

function item([production, dot]) {
  const { productions, anchors, symbols } = data.lr;
  const [left, ...right] = productions[production].map((symbol) => link(anchors[symbol], symbols[symbol]));
  if (dot !== undefined) right.splice(dot, 0, element("b", { class: "dot" }, "•"));
  return spaced([left, "→", ...(right.length ? right : ["ε"])]);
}

function predictedItems(kernel) {
  const items = [...kernel];
  const predicted = new Set();
  for (const [production, dot] of items) {
    const symbol = data.lr.productions[production][dot + 1];
    if (predicted.has(symbol)) continue;
    predicted.add(symbol);
    for (const number of alternatives.get(symbol) ?? []) items.push([number, 0]);
  }
  return items.slice(kernel.length);
}

function foldedIfLong(members, noun, render) {
  return members.length > LONGEST_LIST ? [folded(`${members.length} ${noun}`, () => render(members))] : render(members);
}

/** The shortest way from state 0. Each symbol links to the state that it is read in. */
function wayTo(state) {
  const { kernels, parents, productions, symbols } = data.lr;
  const steps = [];
  for (let at = state; at > 0 && steps.length < LONGEST_LIST; at = parents[at]) {
    const [production, dot] = kernels[at][0];
    steps.unshift(link(`state-${parents[at]}`, symbols[productions[production][dot]], `From state ${parents[at]}`));
    if (steps.length === LONGEST_LIST && parents[at] > 0) steps.unshift("…");
  }
  return state ? ["after ", ...spaced(steps)] : ["the start"];
}

function actionInWords(entry) {
  if (entry === "acc") return ["accept"];
  const number = entry.replace(/^[sr]/, "");
  if (entry[0] === "r") return ["reduce ", link(`production-${number}`, productionText(number))];
  return [entry[0] === "s" ? "shift to " : "go to ", link(`state-${number}`, `state ${number}`)];
}

function actions(state) {
  const table = data.lr;
  const groups = new Map();
  rowOf(table, state).forEach((entries, column) => {
    const key = entries.join();
    if (!groups.has(key)) groups.set(key, { entries, columns: [] });
    groups.get(key).columns.push(column);
  });
  groups.delete("");
  const line = ({ entries, columns }) => {
    const names = () => spaced(columns.map((at) => element("code", {}, table.columns[at])));
    const words = spaced(entries.map(actionInWords), " or ").flat();
    const why = explanationLink(table, `lr-cell-${state}-${columns[0]}`);
    const kind = entries.length > 1 && "contested";
    if (columns.length <= LONGEST_LIST) return element("div", { class: kind }, names(), " ", words, why);
    return element("div", { class: kind }, words, why, folded(`on ${columns.length} tokens`, names));
  };
  const all = [...groups.values()];
  const lone = (pattern) => all.filter(({ entries }) => entries.length === 1 && pattern.test(entries[0]));
  return [
    all.filter(({ entries }) => entries.length > 1).map(line),
    foldedIfLong(lone(/^s/), "shifts", (some) => some.map(line)),
    lone(/^[ra]/).map(line),
    foldedIfLong(lone(/^\d/), "gotos", (some) => some.map(line)),
  ];
}

function card(state) {
  const kernel = data.lr.kernels[state];
  const lines = (kind) => (items) => items.map((each) => element("div", { class: kind }, item(each)));
  return element(
    "article",
    { id: `state-${state}`, class: "card" },
    element("h3", {}, `State ${state}`, link(`lr-row-${state}`, "row in the table")),
    element("p", { class: "note" }, wayTo(state)),
    lines("item")(kernel),
    foldedIfLong(predictedItems(kernel), "predicted items", lines("item predicted")),
    element("div", { class: "actions" }, actions(state)),
  );
}

function showStates() {
  const production = (number) => element("div", { id: `production-${number}` }, `${number}. `, item([number]));
  new Pager("states", {
    noun: "state",
    count: data.lr.kernels.length,
    size: STATES_ON_A_PAGE,
    render: (states) => element("div", { class: "cards" }, states.map(card)),
  });
  new Pager("productions", {
    noun: "production",
    count: data.lr.productions.length,
    size: PRODUCTIONS_ON_A_PAGE,
    render: (numbers) => element("div", { class: "productions" }, numbers.map(production)),
  });
}
