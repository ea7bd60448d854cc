// A ranking: its answer in a few sentences, what that rests on, its table and its chart, and the questions that follow.

import { action } from "./actions.js";
import { chartOf } from "./chart.js";
import { h } from "./dom.js";
import { openJob } from "./link.js";
import { premisesView } from "./premises.js";
import { headlineView, levelsView, notesView } from "./report.js";
import { hasRoomForScores, relationsView, scoresView } from "./scores.js";
import { reportOf, submitFrom } from "./shown.js";
import { standingsTable } from "./table.js";
import { playerPicker } from "./what_if.js";

const SHOW_MINIMAL = { vote: "Show the majorities", fault_tree: "Show the minimal cut sets" };

/** Buttons that ask the same question again, for more. */
function askingForMore(shown) {
  const { solutions, rules, monotonic, method, subject, next, premises } = shown.result;
  const papers = [solutions.lexcel, solutions.l1].filter(Boolean);
  const again = (label, fields) => action(label, async () => openJob(await submitFrom(shown, "ranking", fields)));
  const isSmall = hasRoomForScores(shown.result);
  const buttons = [];
  if (!premises) buttons.push(again("Rank again, with its premises", {}));
  if (papers.some(({ reasons }) => !reasons)) buttons.push(again("Rank again, with reasons", { explain: true }));
  if (isSmall && !subject && papers.some(({ scores }) => !scores)) {
    buttons.push(again("Show the scores", { scores: true, explain: true }));
  }
  const isPlainList = isSmall && papers.length > 0 && !next && !papers.some(({ certain }) => certain);
  if (!rules && monotonic && method !== "direct") {
    buttons.push(again(SHOW_MINIMAL[subject] ?? "Show the minimal coalitions", { describe: true }));
  } else if (!rules && monotonic && isPlainList) {
    // Only a ranking of all coalitions has minimal ones. Completing a list that is whole changes nothing.
    const label = "Show the minimal coalitions, completing the list if need be";
    buttons.push(again(label, { describe: true, completion: "monotone" }));
  }
  return buttons.length > 0 && h("div", { class: "row actions" }, buttons);
}

export async function rankingView(shown) {
  const standings = await reportOf(shown, "standings");
  const picker = playerPicker(shown);
  return [
    headlineView(standings, { id: "summary" }),
    premisesView(shown),
    standingsTable(standings, picker.name),
    notesView(standings),
    picker.panel,
    chartOf(shown, "A chart of the best players in the table above."),
    levelsView(standings, shown),
    relationsView(shown.result, standings),
    scoresView(shown.result),
    askingForMore(shown),
  ];
}
