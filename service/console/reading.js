// What the service understood of a file, or why it refused, with a button for each way on.

import { byId, counted, errorNote, h, plainTable, scrolling, some, spelled, warningList } from "./dom.js";
import { rolesTable } from "./roles.js";
import { controlAt, inPlainWords, labelOf } from "./words.js";

const SHOWN = 5;
const COLUMNS = { line: "Line", coalition: "Coalition", against: "Against", player: "Player", value: "Value", weight: "Weight", class: "Place", gate: "Gate", rule: "Rule" };

function inWords(rule, depth = 2) {
  if (typeof rule !== "object") return String(rule);
  if (rule.gate || rule.formula) return rule.gate ?? rule.formula.slice(0, 200);
  if (rule.not) return `not ${inWords(rule.not, depth)}`;
  if (rule.minimal) return `contains any of ${some(rule.minimal.map(spelled), 4)}`;
  if (rule.weights) return `a vote of ${counted(Object.keys(rule.weights).length, "player")} with quota ${rule.quota}`;
  const parts = rule.all ?? rule.any ?? rule.of ?? [];
  const inner = depth ? some(parts.map((part) => inWords(part, depth - 1)), 4) : "…";
  return `${rule.all ? "all" : rule.any ? "any" : `at least ${rule.at_least}`} of (${inner})`;
}

function cell(entry, key) {
  if (!(key in entry)) return "";
  return key === "coalition" || key === "against" ? spelled(entry[key]) : key === "rule" ? inWords(entry.rule) : String(entry[key]);
}

function firstEntries({ first, entries }) {
  const shown = first.slice(0, SHOWN);
  const keys = Object.keys(COLUMNS).filter((key) => shown.some((entry) => key in entry));
  const rows = shown.map((entry) => keys.map((key) => cell(entry, key)));
  return [
    rows.length > 0 && scrolling("The first entries", plainTable(keys.map((key) => COLUMNS[key]), rows)),
    entries > rows.length && h("p", { class: "hint" }, `The first ${rows.length} of ${entries.toLocaleString("en")}.`),
  ];
}

/** Where rows were observed for different times, the ways to take that into account. */
export function exposureChoices({ table, columns, fields }) {
  const isUnused = (heading) => columns.some((column) => column.heading === heading && column.taken_for === "not used");
  const exposure = table?.headings.find((heading, place) => table.looks_like[place] === "exposure" && isUnused(heading));
  if (!exposure || !fields.value || fields.per || fields.weight) return [];
  const { value } = fields;
  return [
    { reads: `"${value}" is a total over "${exposure}", such as points.`, fields: { value, per: exposure, repeats: [] } },
    { reads: `"${value}" is already a rate. Weight it by "${exposure}".`, fields: { value, weight: exposure, repeats: "mean" } },
  ];
}

function choiceButtons(choices, choose) {
  const whom = (players) => players && h("span", { class: "hint aside" }, `Ranks ${players.join(", ")}${players.length < SHOWN ? "." : "…"}`);
  return choices.map(({ reads, fields, players }) => h("button", { type: "button", class: "choice", onclick: () => choose(fields) }, inPlainWords(reads), whom(players)));
}

/** `choose` takes a choice's fields, and `onRole` hears of a changed role. */
export function readingView(reading, choose, onRole) {
  const { reads, players, table, warnings } = reading;
  const choices = exposureChoices(reading);
  return [
    h("h3", {}, "How it is read"),
    h("p", {}, reads),
    h("p", {}, `${counted(players.length, "player")}: ${some(players, 8)}.`),
    table ? rolesTable(table, reading, onRole) : firstEntries(reading),
    choices.length > 0 && [h("h3", {}, "Some rows count for more than others. Which is it?"), choiceButtons(choices, choose)],
    warningList(warnings),
  ];
}

/** `mender` is the field whose control is most likely to mend it. */
export function refusalView({ message, faults = [{ detail: message }], choices = [], table }, mender, choose, onRole) {
  const place = (field) => (/^line |[[.]/.test(field ?? "") && !controlAt(field) ? `${field}: ` : "");
  const note = (text) => (choices.length ? h("p", { class: "hint" }, inPlainWords(text)) : errorNote(text));
  const goThere = () => (byId(`option-${mender}`) ?? byId("solutions").querySelector("input")).focus();
  return [
    choices.length > 0 && h("h3", {}, "Which is it?"),
    choiceButtons(choices, choose),
    h("div", { id: "refusal" }, faults.map(({ field, detail }) => note(place(field) + detail))),
    mender && h("button", { type: "button", onclick: goThere }, `Go to “${labelOf(mender)}”`),
    table && rolesTable(table, null, onRole),
  ];
}
