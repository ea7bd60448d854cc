// A simulation's chart, and its witnesses.

import { call, submit } from "./api.js";
import { action, counted, errorNote, h } from "./dom.js";
import { fillRanking } from "./rank_form.js";

export function simulationView(job, title, onJob) {
  const { totals, examples, solutions = ["lexcel", "l1"] } = job.result;
  const [first, second] = solutions.map(title);
  const figure = h("div", {}, h("p", { class: "hint" }, "Drawing the chart…"));
  // Fetched and not linked, because an <img> cannot send the key.
  call(`/v1/jobs/${job.id}/result?format=png`)
    .then(async (response) => {
      const src = URL.createObjectURL(await response.blob());
      const alt = "The rates of tie breaks and inversions, by the sizes of the classes. The CSV has the numbers.";
      figure.replaceChildren(h("img", { src, alt }));
    })
    .catch((error) => figure.replaceChildren(errorNote(error.message)));

  const witness = ([kind, body]) =>
    action(`Open ${kind === "inversion" ? "an" : "a"} ${kind.replaceAll("_", " ")}`, async () => {
      fillRanking(body);
      onJob(await submit("ranking", JSON.stringify({ ...body, explain: true })));
    });
  const found = [
    `${counted(totals.inversions, "inversion")}: pairs of players that they order in opposite ways`,
    `${counted(totals.tie_breaks, "tie break")}: pairs that only ${first} ties`,
    totals.reverse_tie_breaks && `${counted(totals.reverse_tie_breaks, "reverse tie break")}: pairs that only ${second} ties`,
  ];
  return [
    h("p", {}, `${first} and ${second} differ on ${totals.differing.toLocaleString("en")} of ${counted(totals.rankings, "ranking")}.`),
    h("ul", {}, found.filter(Boolean).map((text) => h("li", {}, text))),
    figure,
    h("div", { class: "row" }, Object.entries(examples).map(witness)),
  ];
}
