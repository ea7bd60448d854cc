// The form that starts a simulation.

import { knownSolutions, submit } from "./api.js";
import { byId, errorNote, h, onSubmit } from "./dom.js";

/** Written as text, so that a long seed is not rounded. */
function request(form) {
  const data = new FormData(form);
  const solutions = data.getAll("solutions");
  const given = [...data].map(([name, value]) => [name, value.trim()]).filter(([name, value]) => value && name !== "solutions");
  const pairs = given.map(([name, value]) => `"${name}": ${/^(0|[1-9]\d*|true|false)$/.test(value) ? value : JSON.stringify(value)}`);
  if (solutions.length) pairs.push(`"solutions": ${JSON.stringify(solutions)}`);
  return `{${pairs.join(", ")}}`;
}

function showFaults(form, faults) {
  for (const { field, detail } of faults) {
    const control = [...form.elements].find(({ name }) => name && name === field) ?? byId("simulate");
    if (control.name) control.setAttribute("aria-invalid", "true");
    control.closest(".field").append(errorNote(detail));
    control.focus();
  }
}

async function loadSolutions(form) {
  const orders = [...(await knownSolutions()).values()].filter((solution) => solution.is_order && !solution.is_estimate && !solution.needs_chances);
  for (const [place, select] of form.querySelectorAll("[name=solutions]").entries()) {
    select.append(...orders.map(({ name, title }) => h("option", { value: name }, title)));
    select.selectedIndex = place;
  }
}

export function startSimulateForm(onJob) {
  const form = byId("simulate-form");
  async function send() {
    for (const note of form.querySelectorAll(".error")) note.remove();
    for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
    onJob(await submit("simulation", request(form)));
  }
  onSubmit(form, send, (error) => showFaults(form, error.faults ?? [{ detail: error.message }]));
  loadSolutions(form).catch((error) => showFaults(form, [{ detail: error.message }]));
}
