// A batch: a row for each request, which links to its result.

import { button, h, redraw } from "./dom.js";
import { linkTo } from "./link.js";
import { count, counted, firstFew } from "./text.js";

const FIRST_ROWS = 50;
const MORE_ROWS = 500;

/** How the list of one batch was left, so that it is the same when one comes back from an entry. */
let view = null;

export const entryLabel = ({ label }, place) => label ?? `Request ${place + 1}`;

function gist({ result }) {
  if (!result) return "Failed";
  const [{ order, winner }] = Object.values(result.solutions);
  if (result.pair) return winner ? `${winner} is ahead` : "Neither is ahead";
  return order ? `First: ${firstFew(order[0], 3)}` : counted(result.players.length, "player");
}

function row(job, entry, place) {
  const onclick = () => {
    view.opened = place;
  };
  const link = { href: linkTo(job, place), onclick, "data-focus": view.opened === place };
  return h(
    "li",
    {},
    h("a", link, entryLabel(entry, place)),
    h("span", { class: entry.error ? "gist failed" : "gist" }, gist(entry)),
    entry.has_warning && h("span", { class: "gist warned" }, "Has a warning"),
  );
}

export function batchView({ job, result: { succeeded, failed, results } }) {
  if (view?.id !== job.id) view = { id: job.id, search: "", onlyFailed: false, most: FIRST_ROWS, opened: null };
  const element = h("div");

  function change(changes) {
    Object.assign(view, changes);
    draw();
  }

  function showMore() {
    const first = view.most;
    change({ most: view.most + MORE_ROWS });
    element.querySelectorAll(".entries a")[first].focus();
  }

  function filters() {
    const oninput = ({ target }) => change({ search: target.value });
    const onchange = ({ target }) => change({ onlyFailed: target.checked });
    const search = { type: "search", "aria-label": "Find a label", placeholder: "Find a label", value: view.search };
    const box = h("input", { type: "checkbox", checked: view.onlyFailed, onchange });
    return h(
      "div",
      { class: "row" },
      results.length > FIRST_ROWS && h("input", { ...search, oninput }),
      failed > 0 && h("label", {}, box, " Only those that failed"),
    );
  }

  function draw() {
    const wanted = view.search.trim().toLowerCase();
    const fits = ([place, entry]) =>
      entryLabel(entry, place).toLowerCase().includes(wanted) && (entry.error || !view.onlyFailed);
    const found = [...results.entries()].filter(fits);
    const rows = found.slice(0, view.most).map(([place, entry]) => row(job, entry, place));
    const more = Math.min(found.length - view.most, MORE_ROWS);
    const moreButton = more > 0 && button(`Show ${more} more rows`, showMore);
    redraw(element, filters(), h("ul", { class: "entries" }, rows), moreButton);
  }

  draw();
  const outcome = failed ? `${count(succeeded)} answered, and ${count(failed)} failed.` : "All were answered.";
  return [h("p", { id: "summary", class: "summary" }, `${counted(results.length, "request")}. ${outcome}`), element];
}
