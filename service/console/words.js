// The service's messages speak of the API's fields and values. Here they are made to speak of the page's controls.

import { known } from "./catalogue.js";

const SOLUTIONS = { label: "Ways to rank", answers: {} };
// Settings as JSON, a text of the user's own, which stays as it is, a field with any value, or a solution.
const TERMS = new RegExp(
  [
    String.raw`(?<fields>\{"\w+": [^{}]*\})`,
    String.raw`"(?:[^"\\]|\\.)*"`,
    String.raw`\x60(?<word>[^\x60]+)\x60(?: (?<link>to|set to) (?<values>\w+(?:(?:,| or) \w+)*))?`,
    String.raw`\b(?<solution>lexcel|[a-z]+_[a-z]+)\b`,
  ].join("|"),
  "g",
);

/** Finds a field's control in the form that ranks: its `label`, and its `answers` in words. */
export const rankControl = (field) => (field === "solutions" ? SOLUTIONS : known.options.get(field)?.control);

const titleOf = (solution) => known.solutions.get(solution)?.title;

function inTermsOfThePage(all, { fields, word, link, values, solution }, controlOf) {
  const named = (field) => `“${controlOf(field)?.label ?? titleOf(field) ?? field}”`;
  const answer = (field, given) => {
    const answers = controlOf(field)?.answers ?? {};
    return Object.hasOwn(answers, given) ? `“${answers[given]}”` : given;
  };
  if (fields) {
    const settings = [...fields.matchAll(/"(\w+)": "?(\w+)/g)];
    if (!settings.length || !settings.every(([, field]) => controlOf(field))) return all;
    return settings.map(([, field, given]) => `${named(field)} at ${answer(field, given)}`).join(" and ");
  }
  if (link) return `${named(word)} ${link} ${values.replace(/\w+/g, (value) => answer(word, value))}`;
  if (word) return named(word);
  return titleOf(solution) ? `“${titleOf(solution)}”` : all;
}

/** Rewords a message. `controlOf` finds the controls of the form that it is about. */
export const inPlainWords = (text, controlOf = rankControl) =>
  text.replace(TERMS, (all, ...details) => inTermsOfThePage(all, details.at(-1), controlOf));

/** Finds the field of the control behind a path such as `levels[0].quota`, if there is one. */
const controlAt = (path) => (path ?? "").split(/[[.]/).find(rankControl);

export const faultsOf = (problem) => problem.errors ?? [{ field: null, detail: problem.detail ?? problem.message }];

/** Words each fault of a problem. One that is not a control's begins with its line, or with its path in the JSON. */
export function sentencesOf(problem) {
  const place = (field) => (/^line |[[.]/.test(field ?? "") && !controlAt(field) ? `${field}: ` : "");
  return faultsOf(problem).map(({ field, detail }) => place(field) + inPlainWords(detail));
}

/** Lists the fields that a message names, and that have a control. */
export const fieldsNamedIn = (text) => [...text.matchAll(/`(\w+)`/g)].map(([, field]) => field).filter(rankControl);

/** Lists the fields that a problem blames, and then those that it names. */
export function fieldsIn(problem) {
  const faults = faultsOf(problem);
  const blamed = faults.map(({ field }) => controlAt(field)).filter(Boolean);
  return [...new Set([...blamed, ...faults.flatMap(({ detail }) => fieldsNamedIn(detail))])];
}
