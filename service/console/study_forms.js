// The forms that start a simulation and a check. Each control is named after the field that it sets.

import { json, knownSolutions, submit } from "./api.js";
import { byId, errorNote, h, onSubmit } from "./dom.js";

const USUAL_SOLUTIONS = ["lexcel", "l1"];

/** Written as text, so that a long seed is not rounded. */
function request(form) {
  const data = new FormData(form);
  const lists = ["solutions", "axioms"].filter((name) => form.elements[name]);
  const given = [...data].map(([name, value]) => [name, value.trim()]).filter(([name, value]) => value && !lists.includes(name));
  const pairs = given.map(([name, value]) => `"${name}": ${/^(0|[1-9]\d*|true|false)$/.test(value) ? value : JSON.stringify(value)}`);
  return `{${[...pairs, ...lists.map((name) => `"${name}": ${JSON.stringify(data.getAll(name))}`)].join(", ")}}`;
}

function showFaults(form, faults) {
  for (const { field, detail } of faults) {
    const control = [...form.elements].find(({ name }) => name && name === field) ?? form.querySelector("button");
    if (control.name) control.setAttribute("aria-invalid", "true");
    control.closest(".field").append(errorNote(detail));
    control.closest("details")?.setAttribute("open", "");
    control.focus();
  }
}

async function solutionsOfRankings() {
  return [...(await knownSolutions()).values()].filter((solution) => !solution.is_estimate && !solution.needs_chances);
}

async function fillSimulation(form) {
  const orders = (await solutionsOfRankings()).filter((solution) => solution.is_order);
  for (const [place, select] of form.querySelectorAll("[name=solutions]").entries()) {
    select.append(...orders.map(({ name, title }) => h("option", { value: name }, title)));
    select.selectedIndex = place;
  }
}

async function fillCheck() {
  const box = (field, { name, title, demands }, isChecked) =>
    h("label", {}, h("input", { type: "checkbox", name: field, value: name, checked: isChecked && "" }), title, demands && h("span", { class: "hint" }, demands));
  const [solutions, { axioms }] = await Promise.all([solutionsOfRankings(), json("/v1/axioms")]);
  byId("check-solutions").append(...solutions.map((solution) => box("solutions", solution, USUAL_SOLUTIONS.includes(solution.name))));
  byId("check-axioms").append(...axioms.map((axiom) => box("axioms", axiom, true)));
}

function start(kind, form, fill, onJob) {
  const fail = (error) => showFaults(form, error.faults ?? [{ detail: error.message }]);
  const filled = fill(form).catch(fail);
  async function send() {
    await filled;
    for (const note of form.querySelectorAll(".error")) note.remove();
    for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
    onJob(await submit(kind, request(form)));
  }
  onSubmit(form, send, fail);
}

export function startStudyForms(onJob) {
  start("simulation", byId("simulate-form"), fillSimulation, onJob);
  start("check", byId("check-form"), fillCheck, onJob);
}
