// A ranking: its answer in a few sentences, its table and its chart, and the questions that follow.

import { submitFrom } from "./api.js";
import { chartOf } from "./chart.js";
import { action, h } from "./dom.js";
import { headlineView, levelsView, notesView, premisesView, reportOf } from "./report.js";
import { relationsView, scoresView } from "./scores.js";
import { standingsTable } from "./table.js";
import { playerPicker } from "./what_if.js";

const SHOW_MINIMAL = { vote: "Show the majorities", fault_tree: "Show the minimal cut sets" };

/** What can be shown of a ranking that is no job of its own. */
export const briefRankingView = (standings) => [
  headlineView(standings),
  standingsTable(standings, (name) => name),
  premisesView(standings),
  levelsView(standings),
  notesView(standings),
];

/** Buttons that ask the same question again, for more. */
function askingForMore(job, openJob) {
  const { solutions, rules, monotonic, method, subject, players, classes } = job.result;
  const papers = ["lexcel", "l1"].filter((name) => name in solutions).map((name) => solutions[name]);
  const again = (label, fields) => action(label, async () => openJob(await submitFrom(job, "ranking", { ...fields, label: job.label ?? job.file_name ?? undefined })));
  const isSmall = players.length <= 40 && classes <= 40;
  // Only a ranking of all coalitions has minimal ones. Completing a list that is whole changes nothing.
  const [completion, ofWhat] = method === "direct" ? [{ completion: "monotone" }, ", completing the list if need be"] : [{}, ""];
  const canDescribe = !rules && monotonic && (method !== "direct" || (isSmall && papers.length > 0 && !job.result.next && !papers.some(({ certain }) => certain)));
  return h(
    "div",
    { class: "row" },
    papers.some(({ reasons }) => !reasons) && again("Rank again, with reasons", { explain: true }),
    isSmall && !subject && papers.some(({ scores }) => !scores) && again("Show the scores", { scores: true, explain: true }),
    canDescribe && again(SHOW_MINIMAL[subject] ?? `Show the minimal coalitions${ofWhat}`, { describe: true, ...completion }),
  );
}

export async function rankingView(job, openJob, onNewJob) {
  const standings = await reportOf(job, "standings");
  const picker = playerPicker(job, openJob, onNewJob);
  return [
    headlineView(standings, { id: "summary" }),
    standingsTable(standings, picker.name),
    premisesView(standings),
    notesView(standings, { id: "notes" }),
    picker.panel,
    chartOf(job, "A chart of the best players in the table above."),
    levelsView(standings),
    relationsView(job.result, standings),
    scoresView(job.result),
    askingForMore(job, openJob),
  ];
}
