// A batch: a row for each request, which opens.

import { comparisonView } from "./comparison.js";
import { counted, errorNote, h, some } from "./dom.js";
import { briefRankingView } from "./ranking.js";
import { reportOf } from "./report.js";

const FIRST_ROWS = 50;
const MORE_ROWS = 500;

function gist({ result, error }) {
  if (error) return `Failed: ${error.code}`;
  const [{ order, winner }] = Object.values(result.solutions);
  if (result.pair) return winner ? `${winner} is ahead` : "Neither is ahead";
  return order ? `First: ${some(order[0], 3)}` : counted(result.players.length, "player");
}

async function opened(job, { result, error }, place) {
  if (error) return [errorNote(error.detail)];
  if (result.pair) return comparisonView(await reportOf(job, "report", place));
  return briefRankingView(await reportOf(job, "standings", place));
}

export function batchView(job) {
  const { succeeded, failed, results } = job.result;
  const rows = results.map((entry, place) => ({ entry, place, label: entry.label ?? `Request ${place + 1}` }));
  let most = FIRST_ROWS;

  function row({ entry, place, label }) {
    const content = h("div");
    async function ontoggle({ target }) {
      if (target.open && !content.hasChildNodes()) content.append(h("div", {}, await opened(job, entry, place).catch((error) => errorNote(error.message))));
    }
    const mark = entry.has_warning && h("span", { class: "gist warned" }, "Has a warning");
    const summary = h("summary", {}, label, h("span", { class: entry.error ? "gist failed" : "gist" }, gist(entry)), mark);
    return h("li", {}, h("details", { ontoggle }, summary, content));
  }

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const found = rows.filter(({ entry, label }) => label.toLowerCase().includes(wanted) && (entry.error || !onlyFailed.checked));
    list.replaceChildren(...found.slice(0, most).map(row));
    more.hidden = found.length <= most;
    more.textContent = `Show ${Math.min(found.length - most, MORE_ROWS)} more rows`;
  }

  function showMore() {
    const first = most;
    most += MORE_ROWS;
    draw();
    list.children[first].querySelector("summary").focus();
  }

  const list = h("ul", { class: "entries" });
  const search = h("input", { type: "search", "aria-label": "Find a label", placeholder: "Find a label", hidden: rows.length <= FIRST_ROWS && "", oninput: draw });
  const onlyFailed = h("input", { type: "checkbox", onchange: draw });
  const more = h("button", { type: "button", onclick: showMore });
  draw();
  const outcome = failed ? `${succeeded.toLocaleString("en")} answered, and ${failed.toLocaleString("en")} failed.` : "All were answered.";
  return [
    h("p", { id: "summary", class: "summary" }, `${counted(rows.length, "request")}. ${outcome}`),
    h("div", { class: "row" }, search, failed > 0 && h("label", {}, onlyFailed, " Only those that failed")),
    list,
    more,
  ];
}
