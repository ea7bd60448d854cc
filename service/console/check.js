// A check: its table, in which a cell that fails opens its counterexample.

import { submit } from "./api.js";
import { action, h, headings, scrolling } from "./dom.js";
import { fillRanking } from "./rank_form.js";
import { headlineView, notesView, reportOf } from "./report.js";

function counterexampleView({ solution, axiom, heading, rankings, text }, result, onJob) {
  const requests = result.solutions[solution][axiom].counterexample.rankings;
  function item(notation, place) {
    const body = { ...requests[place], solutions: [solution] };
    const rank = action(rankings.length > 1 ? `Rank the ${["first", "second", "third"][place]}` : "Rank it", async () => {
      fillRanking(body);
      onJob(await submit("ranking", JSON.stringify({ ...body, explain: true, scores: true })));
    });
    return h("li", {}, h("div", { class: "row" }, h("code", {}, notation), rank));
  }
  return [h("h3", {}, heading), h("ol", {}, rankings.map(item)), h("p", {}, text)];
}

export async function checkView(job, onJob) {
  const report = await reportOf(job, "report");
  const [titles, ...columns] = report.columns;
  const opened = h("section", { id: "counterexample", tabindex: -1 });

  function cell(solution, row, column) {
    const found = report.counterexamples.find((each) => each.solution === solution && each.axiom === job.result.axioms[column]);
    const text = columns[column].cells[row];
    const onclick = ({ target }) => {
      for (const button of table.querySelectorAll("button")) button.ariaPressed = String(button === target);
      opened.replaceChildren(...counterexampleView(found, job.result, onJob));
      opened.focus();
    };
    return h("td", {}, found ? h("button", { type: "button", title: found.heading, "aria-pressed": "false", onclick }, text) : text);
  }

  const line = (solution, row) => h("tr", {}, h("th", { scope: "row" }, titles.cells[row]), columns.map((_, column) => cell(solution, row, column)));
  const table = h("table", { class: "axioms" }, headings(report.columns.map(({ heading }) => heading)), h("tbody", {}, Object.keys(job.result.solutions).map(line)));
  const invitation = report.counterexamples.length > 0 && "Press a cell that fails to see its counterexample. ";
  return [headlineView(report), scrolling("Solutions against axioms", table), h("p", { class: "hint" }, invitation, report.legend), opened, notesView(report)];
}
