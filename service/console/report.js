// The parts of a report. The service has worded them, and here they are only laid out.

import { h, hint, plainTable, scrolling } from "./dom.js";
import { download } from "./downloads.js";
import { inPlainWords } from "./words.js";

const FIRST_SETS = 200;

export const headlineView = ({ summary }, attributes) => h("p", { class: "summary", ...attributes }, summary.join(" "));

export function warningList(texts) {
  return texts.length > 0 && h("ul", { class: "warnings" }, texts.map((text) => h("li", {}, inPlainWords(text))));
}

export function notesView({ notes }) {
  return notes.length > 0 && h("section", { id: "notes" }, h("h3", {}, "Notes"), warningList(notes));
}

export function tableView({ columns }, attributes) {
  const rows = columns[0].cells.map((_, place) => columns.map(({ cells }) => cells[place]));
  return plainTable(columns.map(({ heading }) => heading), rows, attributes);
}

export function levelsView({ levels }, shown) {
  const hasSets = levels.some(({ rows }) => rows.length > 0);
  const asFile = () => download(shown, "CSV of these", { format: "csv", view: "minimal" });
  return [levels.map(levelView), hasSets && h("div", { class: "row actions" }, asFile())];
}

function levelView({ sentences, title, headings, rows }) {
  const hasRows = rows.length > 0;
  return h(
    "section",
    { class: "level" },
    hasRows && h("h3", {}, title),
    sentences.length > 0 && h("p", {}, sentences.join(" ")),
    hasRows && scrolling(title, plainTable(headings, rows.slice(0, FIRST_SETS))),
    rows.length > FIRST_SETS && hint(`These are the first ${FIRST_SETS}. The CSV has the others.`),
  );
}
