// A result as the page shows it: a job's own, or that of one entry of a batch. Its views need not know which.

import { call, json, submit } from "./api.js";

/** `entry` is a place in a batch, or null. The outcome has a `result` or an `error`. */
export function shownOf(job, entry) {
  if (entry === null) return { job, entry, kind: job.kind, label: job.label, result: job.result, error: job.error };
  const { label, result, error } = job.result.results[entry];
  return { job, entry, kind: result?.pair ? "comparison" : "ranking", label, result, error };
}

function pathOf({ job, entry }, route, query = {}) {
  const fields = new URLSearchParams(entry === null ? query : { ...query, entry });
  return `/v1/jobs/${job.id}/${route}${fields.size ? `?${fields}` : ""}`;
}

/** `route` is "report", or "standings" for a ranking. */
export const reportOf = (shown, route = "report") => json(pathOf(shown, route));

export const fileOf = async (shown, query) => (await call(pathOf(shown, "result", query))).blob();

export const inputOf = async (shown) => (await (await call(pathOf(shown, "input"))).text()).trim();

/** Starts a job on the same input, with these fields in place of its own. Null removes one. */
export function submitFrom({ job, entry, label }, kind, fields) {
  const source = entry === null ? job.id : `${job.id}/${entry}`;
  return submit(kind, JSON.stringify({ from_job: source, label: label?.slice(0, 200).toWellFormed(), ...fields }));
}
