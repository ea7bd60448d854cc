// What decides between two players, in words.

import { awaitChange, isUnfinished, submitFrom } from "./api.js";
import { h } from "./dom.js";
import { headlineView, levelsView, notesView, premisesView, reportOf, tableView } from "./report.js";

const verdicts = (report) => [headlineView(report), tableView(report, { class: "verdicts" })];

export const comparisonView = (report) => [verdicts(report), premisesView(report), levelsView(report), notesView(report)];

/** Asks the job's question again, of one pair. */
export async function compare(job, pair) {
  const unwanted = { scores: null, minimal: null, describe: null, before: null, method: null };
  let comparison = await submitFrom(job, "comparison", { pair, label: pair.join(" against "), explain: true, ...unwanted });
  while (isUnfinished(comparison)) comparison = await awaitChange(comparison);
  if (!comparison.result) throw new Error(comparison.error?.detail ?? "The comparison was cancelled.");
  return h("div", {}, verdicts(await reportOf(comparison, "report")));
}
