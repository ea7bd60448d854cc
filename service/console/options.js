// The controls of an upload's options, which the service declares, and of the ways to rank.

import { known } from "./catalogue.js";
import { h, menu } from "./dom.js";
import { inForce } from "./form_state.js";
import { canWork, factsOf, suitedSolutions } from "./suggestions.js";

const WORKBOOK = /\.(xls.?|ods)$/i;

/** The attributes of the control that a refusal points at. */
const POINTED_AT = { "aria-invalid": "true", "aria-describedby": "refusal" };

/** Finds where a control is now if it has the focus, so that it never moves away from whoever is using it. */
function placeInUse({ id }) {
  return document.activeElement?.id === id ? document.activeElement.closest("[data-place]").dataset.place : undefined;
}

/** A space separates only where no % follows it, and a comma beside it is dropped: "2/3, 50 %". */
function split(text, separator) {
  if (!separator) return [text];
  if (separator === " ") return text.trim().split(/[,;]?\s+(?![%\s])/);
  return text.split(separator).map((part) => part.trim());
}

function textBox(attributes, { hint, separator }, values, set) {
  const value = values.join(separator.trim() ? `${separator} ` : " ");
  const oninput = ({ target }) => set(split(target.value, separator).filter(Boolean), { isTyping: true });
  return h("input", { ...attributes, value, placeholder: hint || false, oninput });
}

function menuOf(attributes, answers, values, set) {
  const current = values.join(", ");
  const offered = answers.some(([value]) => value === current) ? answers : [...answers, [current, current]];
  return menu(attributes, offered, current, (value) => set(value ? [value] : []));
}

function checkBox(attributes, values, set) {
  const checked = values.length > 0 && values[0] !== "false";
  const onchange = ({ target }) => set([String(target.checked)]);
  return h("input", { ...attributes, type: "checkbox", checked, onchange });
}

function inputFor({ type, bare, control }, attributes, values, headings, set) {
  if (control.offers_columns && headings) {
    return menuOf(attributes, [["", "Find out"], ...headings.map((heading) => [heading, heading])], values, set);
  }
  const answers = Object.entries(control.answers).sort(([one], [other]) => (other === "") - (one === ""));
  if (answers.length) return menuOf(attributes, answers, values, set);
  return type === "switch" || bare ? checkBox(attributes, values, set) : textBox(attributes, control, values, set);
}

/** Says where a control goes: "shown", among the "rare" ones that apply, among the "other" ones, or nowhere. */
function placeOf({ name, control }, form, facts, mentioned) {
  if (mentioned.includes(name)) return "shown";
  // A column's role is set above the column itself.
  if (control.offers_columns && form.table) return null;
  if (name in form.fields) return "shown";
  if (!control.shown_for.some((fact) => facts.has(fact))) return "other";
  return control.is_rare ? "rare" : "shown";
}

/**
 * Makes the controls, by their place. `mentioned` are the fields that a message names, and `blamed` is the one that is
 * most likely to mend a refusal. `set` takes the fields to change.
 */
export function optionControls(form, { mentioned, blamed }, set) {
  const facts = form.reading ? factsOf(form.reading) : new Set(["unread", form.table && "unread table"]);
  if (WORKBOOK.test(form.files[0]?.name)) facts.add("workbook");
  const places = { shown: [], rare: [], other: [] };
  for (const option of known.options.values()) {
    const { name, control } = option;
    const attributes = { id: `option-${name}`, ...(name === blamed && POINTED_AT) };
    const change = (values, how) => set({ [name]: values }, how);
    const input = inputFor(option, attributes, inForce(form)[name] ?? [], form.table?.headings, change);
    const label = h("label", { for: input.id }, control.label);
    const field = h("div", { id: `${input.id}-field`, class: control.is_wide ? "field wide" : "field" }, label, input);
    places[placeInUse(input) ?? placeOf(option, form, facts, mentioned)]?.push(field);
  }
  return places;
}

/** Makes a box for each solution that can work: the `usual` ones for this reading, and the `others`. */
export function solutionBoxes(form, set) {
  const ticked = inForce(form).solutions ?? form.reading?.solutions ?? [];
  const suited = form.reading ? suitedSolutions(form) : [];
  const boxes = { usual: [], others: [] };
  for (const { name, title, when } of known.solutions.values()) {
    const checked = ticked.includes(name);
    if (!checked && form.reading && !canWork(name, form)) continue;
    const onchange = () => set({ solutions: checked ? ticked.filter((other) => other !== name) : [...ticked, name] });
    // The last one stays, since without any the service would choose.
    const isLast = checked && ticked.length === 1;
    const onclick = () => !isLast;
    const box = h("input", { id: `solution-${name}`, type: "checkbox", checked, onchange, onclick });
    const about = h("span", { class: "hint" }, isLast ? `${when} To untick it, tick another first.` : when);
    const place = placeInUse(box) ?? (checked || suited.includes(name) ? "usual" : "others");
    boxes[place].push(h("label", { id: `${box.id}-label` }, box, title, about));
  }
  return boxes;
}
