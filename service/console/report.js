// The parts of a report. The service has worded them, and here they are only laid out.

import { json } from "./api.js";
import { h, plainTable, scrolling, warningList } from "./dom.js";

const FIRST_SETS = 200;

/** `route` is "report", or "standings" for a ranking. `entry` is a place in a batch. */
export const reportOf = (job, route, entry) => json(`/v1/jobs/${job.id}/${route}${entry === undefined ? "" : `?entry=${entry}`}`);

export const headlineView = ({ summary }, attributes) => h("p", { class: "summary", ...attributes }, summary.join(" "));

export function premisesView({ premises }) {
  const items = premises.map(({ text }) => h("li", {}, text));
  return items.length > 0 && h("section", { class: "premises" }, h("h3", {}, "This assumes"), h("ul", {}, items));
}

export const notesView = ({ notes }, attributes) => notes.length > 0 && h("section", attributes, h("h3", {}, "Notes"), warningList(notes));

export function tableView({ columns }, attributes) {
  const rows = columns[0].cells.map((_, place) => columns.map(({ cells }) => cells[place]));
  return plainTable(columns.map(({ heading }) => heading), rows, attributes);
}

export const levelsView = ({ levels }) => levels.map(levelView);

function levelView({ sentences, title, headings, rows }) {
  const hasRows = rows.length > 0;
  return h(
    "section",
    { class: "level" },
    hasRows && h("h3", {}, title),
    sentences.length > 0 && h("p", {}, sentences.join(" ")),
    hasRows && scrolling(title, plainTable(headings, rows.slice(0, FIRST_SETS))),
    rows.length > FIRST_SETS && h("p", { class: "hint" }, `These are the first ${FIRST_SETS}. The JSON has the others.`),
  );
}
