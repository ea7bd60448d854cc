// A simulation's chart, and its witnesses.

import { action } from "./actions.js";
import { chartOf } from "./chart.js";
import { h } from "./dom.js";
import { download } from "./downloads.js";
import { rankRequest } from "./rank_form.js";
import { headlineView, tableView } from "./report.js";
import { reportOf } from "./shown.js";

const ALT = "The rates of tie breaks and inversions, by the sizes of the classes. A CSV has every cell's numbers.";

function witness([kind, body]) {
  return action(`Open ${kind === "inversion" ? "an" : "a"} ${kind.replaceAll("_", " ")}`, () => rankRequest(body));
}

export async function simulationView(shown) {
  const report = await reportOf(shown);
  const cells = download(shown, "CSV of every cell", { format: "csv" });
  return [
    headlineView(report, { id: "summary" }),
    tableView(report),
    chartOf(shown, ALT, "png"),
    h("div", { class: "row" }, Object.entries(shown.result.examples).map(witness), cells),
  ];
}
