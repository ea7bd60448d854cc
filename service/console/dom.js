// Every element is made here. Strings become text nodes, so a name can never become markup.

// These are set on the element itself, since their attributes only say what a control starts with.
const LIVE = ["value", "checked"];
const HANDLERS = ["onclick", "oninput", "onchange", "onkeydown", "onblur", "onpointerdown", "onretry"];

export const byId = (id) => document.getElementById(id);

/** Makes an element. A child or an attribute that is false or missing is left out. */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  element.append(...children.flat(Infinity).filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on") || LIVE.includes(name)) element[name] = value;
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value !== undefined) element.setAttribute(name, value);
  }
  return element;
}

/** Replaces what an element holds. */
export const fill = (parent, ...children) => parent.replaceChildren(...h("div", {}, children).childNodes);

/**
 * Makes an element hold these children, and keeps each element that is there already with the same tag and id.
 * So a part of the page can be drawn anew from its state, and the focus, the caret and the scrolling stay.
 */
export function redraw(parent, ...children) {
  const spare = [...parent.childNodes];
  const wanted = [...h("div", {}, children).childNodes].map((fresh) => {
    const place = spare.findIndex((old) => old.nodeName === fresh.nodeName && old.id === fresh.id);
    return place < 0 ? fresh : updated(spare.splice(place, 1)[0], fresh);
  });
  for (const node of spare) node.remove();
  for (const [place, node] of wanted.entries()) {
    if (parent.childNodes[place] !== node) parent.insertBefore(node, parent.childNodes[place] ?? null);
  }
}

function updated(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return old;
  }
  const { value, checked } = fresh;
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  for (const name of HANDLERS) old[name] = fresh[name];
  redraw(old, ...fresh.childNodes);
  if (old.type === "checkbox") old.checked = checked;
  else if (old.matches("input, select") && !isBeingEdited(old)) old.value = value;
  return old;
}

function isBeingEdited(control) {
  return control === document.activeElement && (control.matches("input") || control.isBrowsed);
}

/**
 * A menu of `answers`, which are pairs of a value and a text. A browser reports each answer that the arrow keys pass
 * as a choice. Here that counts only on Enter, or when the menu is left.
 */
export function menu(attributes, answers, value, choose) {
  function commit(select) {
    select.isBrowsed = false;
    if (select.value !== value) choose(select.value);
  }
  function onkeydown(event) {
    if (event.key === "Enter" && event.target.isBrowsed) {
      event.preventDefault();
      commit(event.target);
    } else if (!event.altKey && /^(Arrow\w+|Page\w+|Home|End|\S)$/.test(event.key)) {
      event.target.isBrowsed = true;
    }
  }
  const handlers = {
    onkeydown,
    onchange({ target }) {
      if (!target.isBrowsed) commit(target);
    },
    onblur({ target }) {
      if (target.isBrowsed) commit(target);
    },
    onpointerdown({ target }) {
      target.isBrowsed = false;
    },
  };
  const items = answers.map(([value, text]) => h("option", { value }, text));
  return h("select", { ...attributes, ...handlers, value }, items);
}

export const button = (label, onclick, attributes) => h("button", { type: "button", onclick, ...attributes }, label);

export const hint = (...children) => h("p", { class: "hint" }, children);

export const errorNote = (text) => h("p", { class: "error", role: "alert" }, text);

export const headings = (texts) => h("thead", {}, h("tr", {}, texts.map((text) => h("th", { scope: "col" }, text))));

/** A box within which a wide table scrolls sideways, also by keyboard. */
export const scrolling = (label, ...children) =>
  h("div", { class: "scrolling", role: "group", "aria-label": label, tabindex: 0 }, children);

/** Rows are lists of cells. */
export function plainTable(titles, rows, attributes = {}) {
  const lines = rows.map((cells) => h("tr", {}, cells.map((cell) => h("td", {}, cell))));
  return h("table", attributes, headings(titles), h("tbody", {}, lines));
}
