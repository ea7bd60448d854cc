// A simulation's heat maps, and its witnesses.

import { call, submit } from "./api.js";
import { action, counted, errorNote, h } from "./dom.js";
import { fillRanking } from "./forms.js";

export function simulationView(job, onJob) {
  const { totals, examples } = job.result;
  const figure = h("div", { class: "scroll" }, h("p", { class: "hint" }, "Drawing the heat maps…"));
  // Fetched and not linked, because an <img> cannot send the key.
  call(`/v1/jobs/${job.id}/result?format=png`)
    .then(async (response) => {
      const src = URL.createObjectURL(await response.blob());
      const alt = "Heat maps of the rates of tie breaks and inversions, by the sizes of the two best classes";
      figure.replaceChildren(h("img", { src, alt }));
    })
    .catch((error) => figure.replaceChildren(errorNote(error.message)));

  const witness = ([kind, body]) =>
    action(kind === "inversion" ? "Open an inversion" : "Open a tie break", async () => {
      fillRanking(body);
      onJob(await submit("ranking", JSON.stringify(body)));
    });
  const found = `${counted(totals.tie_breaks, "tie break")} and ${counted(totals.inversions, "inversion")}`;
  return [
    h("p", {}, `The solutions differ on ${totals.differing.toLocaleString("en")} of ${counted(totals.rankings, "ranking")}, with ${found}.`),
    figure,
    h("div", { class: "row" }, Object.entries(examples).map(witness)),
  ];
}
