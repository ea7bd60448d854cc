// A file's first rows, with each column's role as a control above it.

import { h, scrolling } from "./dom.js";
import { chosen } from "./options.js";

/** By the field that a role sets. */
const ROLES = {
  "": "Not used",
  coalition: "Coalitions",
  against: "Opponents",
  value: "Values",
  minus: "Taken off the values",
  player: "Players",
  weight: "Weights",
  per: "Exposure",
  error: "Errors",
  players: "In or out",
  groups: "Blocs",
  by: "Split by",
  gather: "Group names",
  gate: "Gates",
  gate_type: "Gate types",
  inputs: "Gate inputs",
  parent: "Gate parents",
};
const REPEATABLE = ["coalition", "against", "players", "by", "gather", "inputs"];
const FIELD_OF = { set: "coalition", votes: "weight", group: "groups" };

function roleOf(heading, reading) {
  const given = Object.keys(ROLES).find((field) => chosen.get(field)?.includes(heading));
  const found = reading?.columns.find((column) => column.heading === heading)?.taken_for;
  const field = found === "player" && reading.layout === "indicators" ? "players" : (FIELD_OF[found] ?? found);
  return given ?? (field in ROLES ? field : "");
}

function setRole(heading, role, headings, reading) {
  const holders = (field) => headings.filter((other) => other !== heading && roleOf(other, reading) === field);
  const old = roleOf(heading, reading);
  const changes = [[old, REPEATABLE.includes(old) ? holders(old) : []], [role, [...(REPEATABLE.includes(role) ? holders(role) : []), heading]]];
  for (const [field, columns] of changes) {
    if (field && columns.length) chosen.set(field, columns);
    else chosen.delete(field);
  }
}

/** `reading` is null after a refusal. A role that is changed calls `onChange`, with the id of its control. */
export function rolesTable({ headings, rows }, reading, onChange) {
  function control(heading, place) {
    const role = roleOf(heading, reading);
    const choices = Object.entries(ROLES).map(([value, text]) => h("option", { value, selected: value === role && "" }, value || reading ? text : "Find out"));
    function onchange({ target }) {
      setRole(heading, target.value, headings, reading);
      onChange(target.id);
    }
    return h("td", {}, h("select", { id: `role-${place}`, "aria-label": `Role of ${heading}`, onchange }, choices));
  }
  const head = h("thead", {}, h("tr", {}, headings.map(control)), h("tr", {}, headings.map((heading) => h("th", { scope: "col" }, heading))));
  const body = h("tbody", {}, rows.map((cells) => h("tr", {}, cells.map((cell) => h("td", {}, cell)))));
  return scrolling("The first rows of the file", h("table", { class: "roles" }, head, body));
}
