// The options of an upload, in plain words. Each is shown only where it applies to what was read.

import { byId, h } from "./dom.js";

const has = (key) => (reading) => key in (reading?.first[0] ?? {});
const role = (name) => (reading) => reading?.columns.some((column) => column.taken_for === name);
const isList = (reading) => has("value")(reading) || has("class")(reading);
export const isPartial = (reading) => isList(reading) && reading.entries < 2 ** reading.players.length;
export const isRule = (reading) => reading && !isList(reading);
const isTable = (reading) => reading?.columns.length > 0;
const isUnread = (reading) => !reading;
const never = () => false;

const LAYOUTS = {
  "": "Find out", coalitions: "Coalitions with values", indicators: "A column of marks for each player", weights: "Players with weights",
  sets: "Minimal sets, such as cut sets", notation: "Notation with > and ~", vector: "A bare list of values", fault_tree: "A fault tree", formula: "A formula",
};
const COMPLETIONS = { "": "Leave them out", open: "They are unknown: show what is certain", last: "They come last", monotone: "As good as their best listed part" };
const REPEATS = { "": "Refuse the file", mean: "Take the mean", sum: "Add the values up", merge: "Merge their classes" };

// `words` lists the answers, `column` offers the file's columns, and `split` separates several typed answers.
const OPTIONS = [
  { name: "player", label: "Players are in", column: true, applies: has("weight"), needs: isTable },
  { name: "coalition", label: "Coalitions are in", column: true, applies: (reading) => role("coalition")(reading) || role("set")(reading) },
  { name: "value", label: "Values are in", column: true, applies: role("value") },
  { name: "weight", label: "Weights are in", column: true, applies: role("weight") },
  { name: "higher_is_better", label: "Better values are", words: { "": "As read above", true: "Higher", false: "Lower" }, applies: has("value") },
  { name: "quota", label: "Votes needed to win", hint: "76, 2/3 or majority", split: /[,;]?\s+(?![%\s])/, wide: true, applies: (reading) => role("weight")(reading) && reading.layout === "weights" },
  { name: "error", label: "Values may be off by", hint: "0.01", applies: has("value") },
  { name: "completion", label: "Coalitions that are not listed", words: COMPLETIONS, wide: true, applies: isPartial },
  { name: "repeats", label: "A repeated coalition", words: REPEATS, rare: true, applies: isList },
  { name: "decimals", label: "Round to decimals", rare: true, applies: has("value") },
  { name: "where", label: "Only rows where", hint: "minutes>=100", split: /\s*;\s*/, rare: true, applies: isTable },
  { name: "skip", label: "Lines to leave out", hint: "1 2", split: /[,\s]+/, rare: true, applies: (reading) => isTable(reading) || !reading },
  { name: "layout", label: "The file holds", words: LAYOUTS, rare: true, wide: true, applies: (reading) => !["json", "game"].includes(reading?.layout) },
  { name: "joiner", label: "Between names stands", hint: "+", rare: true, applies: (reading) => !reading || ["coalitions", "sets"].includes(reading.layout) },
  { name: "decimal_mark", label: "Decimal mark", words: { "": "Find out", ".": "Point", ",": "Comma" }, rare: true, applies: isTable },
  { name: "top", label: "Top event", rare: true, applies: (reading) => reading?.layout === "fault_tree" },
  { name: "sheet", label: "Sheet", rare: true, applies: () => /\.(xls.?|ods)$/i.test(byId("file").files[0]?.name) },
  { name: "encoding", label: "Encoding", hint: "cp1250", rare: true, applies: isUnread },
  { name: "players", label: "The players are", split: /\s*,\s*/, rare: true, wide: true, applies: (reading) => ["vector", "game", "indicators"].includes(reading?.layout) },
  { name: "order", label: "The order of the list", words: { "": "Find out", lexicographic: "By size, then by name", binary: "Binary" }, wide: true, applies: never },
  { name: "ablation", label: "A row such as “+ b” adds to", words: { "": "Find out", cumulative: "The row above", separate: "The first row" }, wide: true, applies: never },
  { name: "label", label: "A name for the history", rare: true, wide: true, applies: Boolean },
];

/** The fields that are set, each as a list of values. */
export const chosen = new Map();

function control({ name, hint, split, column, words }, columns, onChange) {
  const values = chosen.get(name) ?? [];
  const set = (list) => {
    chosen.set(name, list.filter(Boolean));
    if (!chosen.get(name).length) chosen.delete(name);
    onChange();
  };
  if (!words && !(column && columns.length)) {
    const value = values.join({ where: "; ", players: ", " }[name] ?? " ");
    return h("input", { value, placeholder: hint ?? false, oninput: ({ target }) => set(split ? target.value.trim().split(split) : [target.value]) });
  }
  const found = columns.filter(({ taken_for }) => taken_for === name || (name === "coalition" && taken_for === "set")).map(({ heading }) => heading);
  const answers = words ? Object.entries(words) : [["", values.length || !found.length ? "Find out" : `${found.join(", ")} (found)`], ...columns.map(({ heading }) => [heading, heading])];
  const offered = answers.map(([value, text]) => [[value], text]);
  let place = offered.findIndex(([own]) => String(own) === String(values));
  if (place < 0) place = offered.push([values, values.join(", ")]) - 1;
  const items = offered.map(([, text], own) => h("option", { selected: own === place && "" }, text));
  return h("select", { onchange: ({ target }) => set(offered[target.selectedIndex][0]) }, items);
}

/** `columns` outlive a refusal, so that a wrong pick can be undone. `blamed` are the fields that a refusal names. */
export function showOptions(reading, columns, blamed, onChange) {
  for (const option of OPTIONS) {
    const id = `option-${option.name}`;
    const field = byId(`${id}-field`) ?? byId(option.rare ? "rare-options" : "options").appendChild(h("div", { id: `${id}-field`, class: option.wide ? "field wide" : "field" }));
    if (field.contains(document.activeElement) && chosen.has(option.name)) continue;
    const hadFocus = field.contains(document.activeElement);
    const applies = option.applies(reading) && (option.needs?.(reading) ?? true);
    field.hidden = !(applies || hadFocus || chosen.has(option.name) || blamed.includes(option.name));
    const element = control(option, columns, onChange);
    element.id = id;
    field.replaceChildren(h("label", { for: id }, option.label), element);
    if (hadFocus) element.focus();
    if (option.rare && option.name !== "label" && chosen.has(option.name)) byId("more").open = true;
  }
  byId("more").hidden = false;
}

export function hideOptions() {
  for (const id of ["options", "rare-options"]) byId(id).replaceChildren();
  byId("more").hidden = true;
}
