// The options of an upload. The service declares them, and each is shown only where it applies to what was read.

import { knownKinds } from "./api.js";
import { byId, h } from "./dom.js";
import { nameControls } from "./words.js";

const has = (reading, key) => key in (reading?.first[0] ?? {});
const isList = (reading) => has(reading, "value") || has(reading, "class");
export const isPartial = (reading) => isList(reading) && (has(reading, "against") || reading.entries < 2 ** reading.players.length);
export const isRule = (reading) => reading && !isList(reading);

/** What is true of a reading, in the words that a control's `shown_for` uses. */
function factsOf(reading) {
  const isWorkbook = /\.(xls.?|ods)$/i.test(byId("file").files[0]?.name);
  if (!reading) return ["unread", isWorkbook && "workbook"];
  const facts = {
    read: true,
    workbook: isWorkbook,
    table: reading.columns.length > 0,
    values: has(reading, "value"),
    sides: has(reading, "against"),
    list: isList(reading),
    partial: isPartial(reading),
    vote: reading.layout === "weights" && reading.columns.length > 0,
  };
  return [reading.layout, ...Object.keys(facts).filter((fact) => facts[fact])];
}

/** The fields that are set, each as a list of values. */
export const chosen = new Map();

let options = [];

export async function loadOptions() {
  options = (await knownKinds()).get("batch").options.filter((option) => option.control);
  nameControls(options);
}

/** A space separates only where no % follows it, and a comma beside it is dropped: "2/3, 50 %". */
function split(text, separator) {
  if (!separator) return [text];
  return separator === " " ? text.trim().split(/[,;]?\s+(?![%\s])/) : text.split(separator).map((part) => part.trim());
}

function textBox({ hint, separator }, values, set) {
  const value = values.join(separator.trim() ? `${separator} ` : " ");
  return h("input", { value, placeholder: hint || false, oninput: ({ target }) => set(split(target.value, separator)) });
}

function menu(answers, values, set) {
  const offered = answers.map(([value, text]) => ({ values: [value], text }));
  let place = offered.findIndex((answer) => String(answer.values) === String(values));
  if (place < 0) place = offered.push({ values, text: values.join(", ") }) - 1;
  const items = offered.map(({ text }, number) => h("option", { selected: number === place && "" }, text));
  return h("select", { onchange: ({ target }) => set(offered[target.selectedIndex].values) }, items);
}

function checkBox(values, set) {
  return h("input", { type: "checkbox", checked: values[0] === "true" && "", onchange: ({ target }) => set([String(target.checked)]) });
}

function input({ name, type, control }, columns, onChange) {
  const values = chosen.get(name) ?? [];
  function set(list) {
    chosen.set(name, list.filter(Boolean));
    if (!chosen.get(name).length) chosen.delete(name);
    onChange();
  }
  if (control.offers_columns && columns.length) return menu([["", "Find out"], ...columns.map((heading) => [heading, heading])], values, set);
  const answers = Object.entries(control.answers).sort(([one], [other]) => (other === "") - (one === ""));
  if (answers.length) return menu(answers, values, set);
  return type === "switch" ? checkBox(values, set) : textBox(control, values, set);
}

function fieldFor({ name, control }) {
  const id = `option-${name}-field`;
  const parent = byId(control.is_rare ? "rare-options" : "options");
  return byId(id) ?? parent.appendChild(h("div", { id, class: control.is_wide ? "field wide" : "field" }));
}

/** `columns` are the table's headings. `blamed` are the fields that could mend a refusal, the likeliest first. */
export function showOptions(reading, columns, blamed, onChange) {
  const facts = factsOf(reading);
  for (const option of options) {
    const { name, control } = option;
    const field = fieldFor(option);
    const hadFocus = field.contains(document.activeElement);
    if (!hadFocus || !chosen.has(name)) {
      // A column's role is set above the column itself.
      const applies = control.offers_columns ? false : chosen.has(name) || control.shown_for.some((fact) => facts.includes(fact));
      field.hidden = !(applies || hadFocus || blamed.includes(name));
      const element = input(option, columns, onChange);
      element.id = `option-${name}`;
      field.replaceChildren(h("label", { for: element.id }, control.label), element);
      if (hadFocus) element.focus();
    }
    pointAt(byId(`option-${name}`), name === blamed[0]);
    if (control.is_rare && name === blamed[0]) byId("more").open = true;
  }
  byId("more").hidden = false;
}

function pointAt(element, isToBlame) {
  element.ariaInvalid = isToBlame ? "true" : null;
  if (isToBlame) element.setAttribute("aria-describedby", "refusal");
  else element.removeAttribute("aria-describedby");
}

export function hideOptions() {
  for (const id of ["options", "rare-options"]) byId(id).replaceChildren();
  byId("more").hidden = true;
}
