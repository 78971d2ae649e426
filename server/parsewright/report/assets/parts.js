// What the other scripts build with. Text goes in through `append`, never as HTML.

const data = JSON.parse(document.getElementById("data").textContent);

function element(name, attributes, ...children) {
  const made = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) if (value) made.setAttribute(key, value);
  for (const child of children.flat(2)) made.append(child);
  return made;
}

function link(anchor, text, title) {
  return anchor ? element("a", { href: `#${anchor}`, title }, text) : text;
}

function spaced(parts, separator = " ") {
  return parts.flatMap((part, index) => (index ? [separator, part] : [part]));
}

function range(start, end) {
  return Array.from({ length: end - start }, (_, index) => start + index);
}

/** Its content is made when it is first opened. */
function folded(summary, makeContent) {
  const details = element("details", {}, element("summary", {}, summary));
  details.addEventListener("toggle", () => details.append(element("div", {}, makeContent())), { once: true });
  return details;
}

/** By the id of their frame. */
const pagers = new Map();

/** Shows a long list a page at a time. `find` turns what a reader types into an index. */
class Pager {
  constructor(frame, { noun, count, size, render, find = (text) => Number.parseInt(text, 10) }) {
    Object.assign(this, { count, size, render, first: -1, content: element("div", {}) });
    this.position = element("span", { class: "note" });
    this.previous = element("button", {}, "Previous");
    this.next = element("button", {}, "Next");
    this.previous.addEventListener("click", () => this.show(this.first - size));
    this.next.addEventListener("click", () => this.show(this.first + size));
    const field = element("input", { placeholder: `Go to ${noun}`, "aria-label": `Go to ${noun}` });
    field.addEventListener("change", () => this.show(find(field.value.trim())));
    const controls = element("div", { class: "pager" }, this.previous, this.next, field, this.position);
    document.getElementById(frame).replaceChildren(...(count > size ? [controls] : []), this.content);
    pagers.set(frame, this);
    this.show(0);
  }

  show(index) {
    const first = index - (index % this.size);
    if (!(index >= 0 && index < this.count) || first === this.first) return;
    const end = Math.min(first + this.size, this.count);
    this.first = first;
    this.content.replaceChildren(this.render(range(first, end)));
    this.position.textContent = `Page ${first / this.size + 1} of ${Math.ceil(this.count / this.size)}`;
    this.previous.disabled = first === 0;
    this.next.disabled = end === this.count;
  }
}
