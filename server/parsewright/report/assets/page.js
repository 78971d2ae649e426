// Starts the page, follows links to parts that are not shown yet, and keeps the reader's place in VS Code.

const FRAMES = {
  state: "states",
  production: "productions",
  "lr-row": "lr-rows",
  "lr-cell": "lr-rows",
  "ll-row": "ll-rows",
  "ll-cell": "ll-rows",
};
const SMALLEST_SCALE = 0.72;
const editor = typeof acquireVsCodeApi === "function" ? acquireVsCodeApi() : undefined;

function goTo(anchor) {
  const [, kind, index] = /^(.+?)-(\d+)/.exec(anchor) ?? [];
  pagers.get(FRAMES[kind])?.show(Number(index));
  const target = document.getElementById(anchor);
  if (!target) return;
  document.querySelector(".arrived")?.classList.remove("arrived");
  if (!target.matches("section, h3")) target.classList.add("arrived");
  const isInTable = target.matches("td, tr");
  target.scrollIntoView({ block: isInTable ? "center" : "start", inline: target.matches("td") ? "center" : "start" });
  // A cell means little without the heads of the columns.
  if (isInTable) target.closest(".scroller").scrollIntoView({ block: "nearest" });
}

function followLinks() {
  const follow = (event) => {
    const href = event.target.closest("a")?.getAttribute("href");
    if (!href || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation(); // VS Code would follow it too.
    if (!editor && location.hash !== href) history.pushState(null, "", href);
    goTo(href.slice(1));
  };
  document.addEventListener("click", follow, true);
  window.addEventListener("hashchange", () => goTo(location.hash.slice(1)));
}

function pickOutEdges(drawing) {
  drawing.addEventListener("pointerover", (event) => {
    const state = event.target.closest("[data-state]")?.dataset.state;
    for (const edge of drawing.querySelectorAll("[data-from]")) {
      edge.classList.toggle("picked", state !== undefined && [edge.dataset.from, edge.dataset.to].includes(state));
    }
  });
}

/** A drawing shrinks to fit while it stays legible, and scrolls beyond that. */
function shrinkToFit(drawing) {
  const minWidth = `${drawing.getAttribute("width") * SMALLEST_SCALE}px`;
  Object.assign(drawing.style, { maxWidth: "100%", height: "auto", minWidth });
}

/** The place is kept against the part in sight, since an edit may add or remove conflicts above it. */
function keepPlace() {
  const saved = editor.getState();
  if (saved) {
    for (const [frame, first] of saved.pages) pagers.get(frame)?.show(first);
    for (const id of saved.opened) document.getElementById(id)?.setAttribute("open", "");
    const restore = () => {
      const [id, top] = saved.landmarks.find(([id]) => document.getElementById(id)) ?? [];
      if (id) window.scrollBy(0, document.getElementById(id).getBoundingClientRect().top - top);
    };
    restore();
    // VS Code scrolls a new page to where the old one was, once it has loaded.
    window.addEventListener("load", () => setTimeout(restore));
  }
  const save = () => {
    const parts = [...document.querySelectorAll("section, article")];
    const tops = parts.map((part) => [part.id, part.getBoundingClientRect().top]);
    const above = tops.filter(([, top], index) => index === 0 || top <= window.innerHeight / 3);
    editor.setState({
      landmarks: above.reverse(),
      pages: [...pagers].map(([frame, pager]) => [frame, pager.first]),
      opened: [...document.querySelectorAll("details[id][open]")].map((details) => details.id),
    });
  };
  // While the grammar is broken the page is short, and the place is kept for when it is whole again.
  if (!data.sets) return;
  let timer;
  for (const name of ["scroll", "click", "change"]) {
    window.addEventListener(name, () => {
      clearTimeout(timer);
      timer = setTimeout(save, 50);
    });
  }
}

if (data.sets) showLongSets();
if (data.ll) showTable("ll");
if (data.lr) showTable("lr");
if (data.lr) showStates();
document.querySelectorAll(".automaton").forEach(pickOutEdges);
document.querySelectorAll(".automaton, .tree").forEach(shrinkToFit);
followLinks();
if (editor) keepPlace();
else if (location.hash) window.addEventListener("load", () => goTo(location.hash.slice(1)));
