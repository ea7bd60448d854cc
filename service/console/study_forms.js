// The forms that start a simulation and a check. Each control is named after the field that it sets.

import { loadInto, onSubmit } from "./actions.js";
import { submit } from "./api.js";
import { known, loadCatalogue } from "./catalogue.js";
import { byId, errorNote, h } from "./dom.js";
import { openJob } from "./link.js";
import { faultsOf, inPlainWords } from "./words.js";

const USUAL_SOLUTIONS = ["lexcel", "l1"];
const LISTS = ["solutions", "axioms"];
const IN_THOUSANDS = /^[1-9]\d{0,2}([,.' ]\d{3})+$/;

/** Writes a control's text as JSON. A whole number keeps every digit, and may be typed like 5,000. */
function asJson(text) {
  const digits = IN_THOUSANDS.test(text) ? text.replace(/\D/g, "") : text;
  return /^(0|[1-9]\d*|true|false)$/.test(digits) ? digits : JSON.stringify(text);
}

function request(form) {
  const data = new FormData(form);
  const typed = [...data].filter(([name, value]) => value.trim() && !LISTS.includes(name));
  const members = [
    ...typed.map(([name, value]) => `"${name}": ${asJson(value.trim())}`),
    ...LISTS.filter((name) => form.elements[name]).map((name) => `"${name}": ${JSON.stringify(data.getAll(name))}`),
  ];
  return `{${members.join(", ")}}`;
}

/** Finds a field's control in a form, with its `label` and its `answers` in words. */
function controlIn(form, field) {
  const element = [...form.elements].findLast(({ name }) => name && name === field);
  if (!element) return undefined;
  const box = element.closest(".field");
  const options = [...(element.options ?? [])];
  const answers = Object.fromEntries(options.map(({ value, text }) => [value, text.split(":")[0]]));
  return { element, box, answers, label: box.ariaLabel ?? box.firstChild.textContent.trim() };
}

function showProblem(form, problem) {
  for (const { field, detail } of faultsOf(problem)) {
    const control = controlIn(form, field);
    // What was given stands in the control itself.
    const words = inPlainWords(detail.replace(/ Got .*$/, ""), (name) => controlIn(form, name));
    const cause = control?.element.type === "checkbox" && detail.endsWith("Got [].") ? "Tick at least one." : words;
    const element = control?.element ?? form.querySelector("[type=submit]");
    element.closest(".field").append(errorNote(control ? `${control.label}: ${cause}` : cause));
    element.closest("details")?.setAttribute("open", "");
    if (control) element.ariaInvalid = "true";
    element.focus();
  }
}

function clearProblem(form) {
  for (const note of form.querySelectorAll(".field .error")) note.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
}

const solutionsOfRankings = () => [...known.solutions.values()].filter((one) => !one.is_estimate && !one.needs_chances);

function fillSimulation(form) {
  const orders = solutionsOfRankings().filter((solution) => solution.is_order);
  for (const [place, select] of form.querySelectorAll("[name=solutions]").entries()) {
    select.append(...orders.map(({ name, title }) => h("option", { value: name }, title)));
    select.value = USUAL_SOLUTIONS[place];
  }
}

function fillCheck() {
  function box(field, { name, title, demands }, checked) {
    const input = h("input", { type: "checkbox", name: field, value: name, checked });
    return h("label", {}, input, title, demands && h("span", { class: "hint" }, demands));
  }
  const solutions = solutionsOfRankings().map((one) => box("solutions", one, USUAL_SOLUTIONS.includes(one.name)));
  byId("check-solutions").append(...solutions);
  byId("check-axioms").append(...[...known.axioms.values()].map((axiom) => box("axioms", axiom, true)));
}

function start(kind, form, fillLists) {
  let isFilled = false;
  async function prepare() {
    await loadCatalogue();
    if (!isFilled) fillLists(form);
    isFilled = true;
  }
  async function send() {
    clearProblem(form);
    await loadInto(form.querySelector(".loading"), prepare);
    if (isFilled) openJob(await submit(kind, request(form)));
  }
  loadInto(form.querySelector(".loading"), prepare);
  onSubmit(form, send, (problem) => showProblem(form, problem));
}

export function startStudyForms() {
  start("simulation", byId("simulate-form"), fillSimulation);
  start("check", byId("check-form"), fillCheck);
}
