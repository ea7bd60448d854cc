// The service's messages name the API's fields. Here they are made to name the page's controls.

const labels = new Map([
  ["solutions", "Ways to rank"],
  ["absent", "Leave out"],
  ["present", "Commit"],
  ["apart", "Set apart"],
  ["describe", "Show the minimal coalitions"],
]);

export function nameControls(options) {
  for (const { name, control } of options) labels.set(name, control.label);
}

export const labelOf = (field) => labels.get(field);

/** Text in double quotes is the user's own, and stays as it is. */
export function inPlainWords(text) {
  const withoutField = text.replace(/^(?:file|levels|values|notation|\w+(?=: Line )|(\w+)): /, (all, field) => (!field || labels.has(field) ? "" : all));
  return withoutField.replace(/"(?:[^"\\]|\\.)*"|`([^`]+)`|\bleast_squares\b/g, (all, word) => {
    if (all === "least_squares") return "the least-squares estimate";
    return word === undefined ? all : `“${labels.get(word) ?? word}”`;
  });
}

/** The field of the control behind a path such as `levels[0].quota`, if there is one. */
export const controlAt = (path) => (path ?? "").split(/[[.]/).find((part) => labels.has(part));

/** The fields that a problem blames, and then those that its message names. */
export function fieldsIn({ message, faults = [] }) {
  const blamed = faults.map(({ field }) => controlAt(field));
  const named = [...message.matchAll(/`(\w+)`/g)].map((match) => match[1]);
  return [...new Set([...blamed, ...named])].filter((field) => labels.has(field));
}
