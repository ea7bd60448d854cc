// What decides between two players, in words.

import { awaitChange, isUnfinished, Problem } from "./api.js";
import { noteJob } from "./history.js";
import { premisesView } from "./premises.js";
import { headlineView, levelsView, notesView, tableView } from "./report.js";
import { reportOf, shownOf, submitFrom } from "./shown.js";

const OF_A_RANKING = { scores: null, minimal: null, describe: null, before: null, groups_before: null, method: null };

const verdictsView = (report) => tableView(report, { class: "verdicts" });

export async function comparisonView(shown) {
  const report = await reportOf(shown);
  const headline = headlineView(report, { id: "summary" });
  return [headline, premisesView(shown), verdictsView(report), levelsView(report, shown), notesView(report)];
}

/** Asks a ranking's question again, of one pair. */
export async function verdictOn(shown, pair) {
  let job = await submitFrom(shown, "comparison", { pair, explain: true, ...OF_A_RANKING });
  while (isUnfinished(job)) job = await awaitChange(job);
  noteJob(job);
  if (!job.result) throw new Problem(job.error ?? { detail: "The comparison was cancelled." });
  const report = await reportOf(shownOf(job, null));
  return [headlineView(report), verdictsView(report)];
}
