// A check: its table, in which a cell that fails opens its counterexample.

import { action } from "./actions.js";
import { known } from "./catalogue.js";
import { button, fill, h, headings, hint, scrolling } from "./dom.js";
import { rankRequest } from "./rank_form.js";
import { headlineView, notesView } from "./report.js";
import { reportOf } from "./shown.js";

const ORDINALS = ["first", "second", "third"];

function counterexampleView({ solution, axiom, heading, rankings, text }, result) {
  const requests = result.solutions[solution][axiom].counterexample.rankings;
  function item(notation, place) {
    const label = rankings.length > 1 ? `Rank the ${ORDINALS[place]}` : "Rank it";
    const rank = action(label, () => rankRequest({ ...requests[place], solutions: [solution] }));
    return h("li", {}, h("div", { class: "row" }, h("code", {}, notation), rank));
  }
  return [h("h3", {}, heading), h("ol", {}, rankings.map(item)), h("p", {}, text)];
}

export async function checkView(shown) {
  const { result } = shown;
  const report = await reportOf(shown);
  const [titles, ...columns] = report.columns;
  const opened = h("section", { id: "counterexample", tabindex: -1 });

  function cell(solution, axiom, text) {
    const found = report.counterexamples.find((each) => each.solution === solution && each.axiom === axiom);
    function open({ target }) {
      for (const other of table.querySelectorAll("button")) other.ariaPressed = String(other === target);
      fill(opened, counterexampleView(found, result));
      opened.focus();
    }
    const content = found ? button(text, open, { title: found.heading, "aria-pressed": "false" }) : text;
    return h("td", { "data-heading": known.axioms.get(axiom).title }, content);
  }

  function line(solution, row) {
    const cells = result.axioms.map((axiom, column) => cell(solution, axiom, columns[column].cells[row]));
    return h("tr", {}, h("th", { scope: "row" }, titles.cells[row]), cells);
  }

  const head = headings(report.columns.map(({ heading }) => heading));
  const table = h("table", { class: "axioms" }, head, h("tbody", {}, Object.keys(result.solutions).map(line)));
  const invitation = report.counterexamples.length > 0 && "Press a cell that fails to see its counterexample. ";
  return [
    headlineView(report, { id: "summary" }),
    scrolling("Solutions against axioms", table),
    hint(invitation, report.legend),
    opened,
    notesView(report),
  ];
}
