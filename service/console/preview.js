// Asks the service how it would read the form, with just the fields that Rank would send.

import { json, REFUSED } from "./api.js";
import { loadCatalogue } from "./catalogue.js";
import { inForce, upload } from "./form_state.js";
import { suggestedFields } from "./suggestions.js";
import { faultsOf } from "./words.js";

const readingOf = (form, fields) => json("/v1/readings", { method: "POST", body: upload(form, fields) });

/** Gives a refusal in place of throwing it. Any other failure says nothing of the file. */
function asRefusal(problem) {
  if (problem.status !== REFUSED) throw problem;
  return problem;
}

/** Says why a fault tree has no importances, unless every event has a chance. */
async function whyNoChances(form) {
  if (form.reading.layout !== "fault_tree") return "";
  const outcome = await readingOf(form, { ...form.fields, solutions: ["birnbaum"] }).catch(asRefusal);
  return outcome instanceof Error ? `For importances, every event needs a chance. ${faultsOf(outcome)[0].detail}` : "";
}

/** Reads the form again with what suits it. A suggestion never causes a refusal: it is dropped, the extras first. */
async function withSuggestions(form) {
  const { needed, extras } = suggestedFields(form);
  for (const implied of [{ ...needed, ...extras }, needed]) {
    const reading = await readingOf(form, inForce({ ...form, implied })).catch(asRefusal);
    if (!(reading instanceof Error)) return { implied, reading };
  }
  return { implied: {} };
}

/** Gives the form with the service's reply. After a failure it keeps the preview that it had. */
export async function previewed(form) {
  let next = { ...form, problem: null, isStale: false };
  try {
    await loadCatalogue();
    const reading = await readingOf(form, form.fields);
    next = { ...next, reading, table: reading.table ?? null };
    next.whyNoChances = await whyNoChances(next);
    next.implied = suggestedFields(next).needed;
    return { ...next, ...(await withSuggestions(next)) };
  } catch (problem) {
    return { ...next, problem, table: problem.table ?? (problem.errors?.[0].field === "notation" ? null : next.table) };
  }
}
