// A simulation's chart, and its witnesses.

import { submit } from "./api.js";
import { chartOf } from "./chart.js";
import { action, h } from "./dom.js";
import { fillRanking } from "./rank_form.js";
import { headlineView, reportOf, tableView } from "./report.js";

export async function simulationView(job, onJob) {
  const report = await reportOf(job, "report");
  const figure = chartOf(job, "The rates of tie breaks and inversions, by the sizes of the classes. The CSV has the numbers.", { isWide: true });

  const witness = ([kind, body]) =>
    action(`Open ${kind === "inversion" ? "an" : "a"} ${kind.replaceAll("_", " ")}`, async () => {
      fillRanking(body);
      onJob(await submit("ranking", JSON.stringify({ ...body, explain: true, scores: true })));
    });
  return [headlineView(report), tableView(report), figure, h("div", { class: "row" }, Object.entries(job.result.examples).map(witness))];
}
