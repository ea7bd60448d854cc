// What decides between two players, in words.

import { awaitChange, inputOf, isUnfinished, submit, withFields } from "./api.js";
import { h, headings, warningList } from "./dom.js";

function amount(difference) {
  const digits = difference.replace("-", "");
  if (digits.includes("/")) return digits.length < 12 ? digits : "a fraction";
  return digits.length < 10 ? Number(digits).toLocaleString("en") : `about ${digits[0]}.${digits[1]} × 10^${digits.length - 1}`;
}

/** The service's own sentence, if the job asked for one. */
function why(verdict) {
  if (verdict.text) return verdict.text;
  if (verdict.values) return `${Object.entries(verdict.values).map(([name, value]) => `${name} has ${Number(value.toPrecision(4))}`).join(", and ")}.`;
  if (!verdict.difference) return "";
  if (!verdict.class) return `The margin is ${amount(verdict.difference)}.`;
  const place = verdict.class === 1 ? "best coalitions" : `coalitions in place ${verdict.class}`;
  return `They first differ among the ${place}${verdict.size ? ` of size ${verdict.size}` : ""}, where one is in ${amount(verdict.difference)} more.`;
}

function verdicts({ pair, solutions }, title) {
  const row = ([name, verdict]) => {
    const winner = verdict.winner ?? (verdict.comparable === false ? "Neither" : "They tie");
    const doubt = verdict.certain?.settled === false ? " (not certain)" : "";
    return h("tr", {}, h("th", { scope: "row" }, title(name)), h("td", {}, winner + doubt), h("td", {}, why(verdict)));
  };
  const caption = h("caption", {}, `${pair[0]} against ${pair[1]}`);
  return h("table", { class: "verdicts" }, caption, headings(["Way to rank", "Ahead", "Why"]), h("tbody", {}, Object.entries(solutions).map(row)));
}

export const comparisonView = (result, title) => [warningList(result.warnings), verdicts(result, title)];

/** Asks the job's question again, of one pair. */
export async function compare(job, pair, title) {
  const label = pair.join(" against ").slice(0, 200).toWellFormed();
  const changes = { pair, label, explain: true, webhook: undefined, scores: undefined, minimal: undefined };
  let comparison = await submit("comparison", withFields(await inputOf(job), changes));
  while (isUnfinished(comparison)) comparison = await awaitChange(comparison);
  if (!comparison.result) throw new Error(comparison.error?.detail ?? "The comparison was cancelled.");
  return verdicts(comparison.result, title);
}
