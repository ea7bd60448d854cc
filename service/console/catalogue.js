// What the service offers. It is the same for every key, so it is loaded once.

import { json } from "./api.js";

/** By name, once `loadCatalogue` has ended. `options` are those of an upload that have a control. */
export const known = { kinds: new Map(), options: new Map(), solutions: new Map(), axioms: new Map() };

const byName = (items) => new Map(items.map((item) => [item.name, item]));

let loading = null;

async function load() {
  const lists = ["kinds", "solutions", "axioms"].map(async (name) => byName((await json(`/v1/${name}`))[name]));
  const [kinds, solutions, axioms] = await Promise.all(lists);
  const options = byName(kinds.get("batch").options.filter((option) => option.control));
  Object.assign(known, { kinds, options, solutions, axioms });
}

/** A failure is not kept, so the next call tries again. */
export async function loadCatalogue() {
  try {
    await (loading ??= load());
  } catch (problem) {
    loading = null;
    throw problem;
  }
}

/** The requests that the API's page shows, by name. */
export async function loadExamples() {
  const { paths } = await json("/openapi.json");
  return paths["/v1/rankings"].post.requestBody.content["application/json"].examples;
}
