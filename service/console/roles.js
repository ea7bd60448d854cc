// A file's first rows, with each column's role as a menu above it.

import { h, menu, scrolling } from "./dom.js";
import { roleOf, roles } from "./form_state.js";

/** `setRole` takes a heading and its new role. */
export function rolesTable(form, setRole) {
  const { headings, rows } = form.table;
  function control(heading, place) {
    const none = form.reading || form.unused.includes(heading) ? "Not used" : "Find out";
    const attributes = { id: `role-${place}`, "aria-label": `Role of ${heading}` };
    return menu(attributes, [["", none], ...roles()], roleOf(form, heading), (role) => setRole(heading, role));
  }
  const controls = h("tr", {}, headings.map((heading, place) => h("td", {}, control(heading, place))));
  const names = h("tr", {}, headings.map((heading) => h("th", { scope: "col" }, heading)));
  const body = rows.map((cells) => h("tr", {}, cells.map((cell) => h("td", {}, cell))));
  const table = h("table", { class: "roles" }, h("thead", {}, controls, names), h("tbody", {}, body));
  return h("div", { id: "roles" }, scrolling("The first rows of the file", table));
}
