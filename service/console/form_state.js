// The one state of the form that ranks, and what follows from it. Nothing here touches the page or the service.

import { known } from "./catalogue.js";

const TOO_LARGE_TO_PREVIEW = "COALRANK_API_READING_SECONDS";
// A reading has its own words for some roles.
const FIELD_OF = { set: "coalition", votes: "weight", group: "groups" };
// These two fields take other things than columns too.
const FURTHER_ROLES = [["error", "Errors"], ["players", "In or out"]];

/** A form with this source and no settings: what was said of one file does not hold for the next. */
export const formWith = (source) => ({
  files: [],
  text: "",
  example: "",
  /** What the user has set, each field as a list of values. */
  fields: {},
  /** The headings that the user has set to "Not used". */
  unused: [],
  /** The fields of the questions that were answered by leaving things as they are. */
  declined: [],
  /** The last reading that succeeded, what the console adds to it, and why a fault tree has no importances. */
  reading: null,
  implied: {},
  whyNoChances: "",
  /** The file's first rows, from the last reply that had any. */
  table: null,
  /** Why the form as it stands was not read, or not ranked. */
  problem: null,
  /** Whether the user has changed anything since the last reply. */
  isStale: true,
  ...source,
});

export const hasSource = ({ files, text }) => files.length > 0 || text.trim() !== "";

/** The fields that Rank would send. */
export const inForce = ({ implied, fields }) => ({ ...implied, ...fields });

export const isTooLargeToPreview = ({ problem }) => problem?.limit === TOO_LARGE_TO_PREVIEW;

/** Sets some fields. An empty list clears one, and so does another column in the role that it was about. */
export function withFields(form, changes) {
  const fields = { ...form.fields };
  const given = Object.entries(changes).map(([name, values]) => [name, [values].flat()]);
  const columnIn = (role) => String(form.fields[role] ?? form.reading?.fields[role] ?? "");
  const moved = given.filter(([name, values]) => columnIn(name) && String(values) !== columnIn(name));
  for (const { name, control } of known.options.values()) {
    if (moved.some(([role]) => role === control.is_about)) delete fields[name];
  }
  for (const [name, values] of given) {
    if (values.length) fields[name] = values;
    else delete fields[name];
  }
  const unused = form.unused.filter((heading) => !given.some(([, values]) => values.includes(heading)));
  const declined = moved.some(([role]) => role === "value") ? [] : form.declined;
  return { ...form, fields, unused, declined };
}

/** The roles that a column can have, as pairs of a field and its label. */
export function roles() {
  const ofColumns = [...known.options.values()].filter(({ control }) => control.offers_columns);
  return [...ofColumns.map(({ name, control }) => [name, control.label]), ...FURTHER_ROLES];
}

function roleAsRead({ reading }, heading) {
  const found = reading?.columns.find((column) => column.heading === heading)?.taken_for;
  const field = found === "player" && reading.layout === "indicators" ? "players" : (FIELD_OF[found] ?? found);
  return roles().some(([role]) => role === field) ? field : "";
}

/** The field that a column stands in: as it was set, or else as it was read. Empty if there is none. */
export function roleOf(form, heading) {
  const given = roles().find(([role]) => form.fields[role]?.includes(heading));
  if (given || form.unused.includes(heading)) return given?.[0] ?? "";
  const asRead = roleAsRead(form, heading);
  return form.fields[asRead] && !form.fields[asRead].some((name) => name.includes("*")) ? "" : asRead;
}

/** Gives a column a role. It takes the place of the column that had it, unless several can share the role. */
export function withRole(form, heading, role) {
  const isShared = (field) => field !== "groups" && known.options.get(field).type === "list";
  const others = form.table.headings.filter((other) => other !== heading);
  const sharing = (field) => (isShared(field) ? others.filter((other) => roleOf(form, other) === field) : []);
  const old = roleOf(form, heading);
  const changes = old ? { [old]: sharing(old) } : {};
  if (role) changes[role] = [...sharing(role), heading];
  // Beside values, weights are for an estimate. The service would ask whether a mean is meant.
  if (role === "weight" && (form.fields.value || form.reading?.fields.value) && !form.fields.solutions) {
    changes.solutions = ["least_squares"];
  }
  const changed = withFields(form, changes);
  return role ? changed : { ...changed, unused: [...changed.unused, heading] };
}

/** Says why a column cannot be left unused, if the reading has had to take one all the same. */
export function objection(form) {
  const taken = !form.isStale && !form.problem && form.unused.find((heading) => roleAsRead(form, heading));
  if (!taken) return "";
  const [, label] = roles().find(([role]) => role === roleAsRead(form, taken));
  return `"${taken}" cannot be left unused while no other column has the role “${label}”. Give one that role.`;
}

/** The question that has to be answered next, if any: a refusal's, or one that the reading leaves open. */
export function openQuestion({ problem, reading, unused, declined }) {
  if (!problem) return reading?.questions.find(({ field }) => !declined.includes(field));
  const usesUnused = ({ fields }) => Object.values(fields).flat().some((value) => unused.includes(value));
  const choices = problem.choices?.filter((choice) => !usesUnused(choice)) ?? [];
  return choices.length ? { asks: "Which is it?", choices } : undefined;
}

export function withAnswer(form, question, { fields }) {
  if (Object.keys(fields).length) return withFields(form, fields);
  return { ...form, declined: [...form.declined, question.field] };
}

export function isReady(form) {
  if (form.problem) return isTooLargeToPreview(form);
  return Boolean(form.reading) && !openQuestion(form) && !objection(form);
}

/** The form's source with these fields, as the service takes it. Typed text is a file too. */
export function upload({ files, text }, fields) {
  const body = new FormData();
  for (const [name, values] of Object.entries(fields)) for (const value of values) body.append(name, value);
  for (const file of files) body.append("file", file, file.name);
  if (!files.length) body.append("file", new Blob([text]), "");
  return body;
}
