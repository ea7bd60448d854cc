// Calls to the public API, which wait for a key when one is needed.

import { askForKey, storedKey } from "./key.js";

const NO_ANSWER = { detail: "The service does not answer. Check that it is running, and try again.", status: 503 };
const PAUSE_MILLISECONDS = 300;

/** The status of a problem that lies in what was sent, so that sending it again would not help. */
export const REFUSED = 422;

export class Problem extends Error {
  constructor({ detail, status, limit, errors, choices, table }) {
    super(detail);
    Object.assign(this, { status, limit, table, errors });
    this.choices = choices ?? [];
  }
}

function noAnswer() {
  throw new Problem(NO_ANSWER);
}

export async function call(path, { headers = {}, ...options } = {}) {
  for (;;) {
    const key = storedKey();
    const authorization = key ? { Authorization: `Bearer ${key}` } : {};
    const response = await fetch(path, { ...options, headers: { ...headers, ...authorization } }).catch(noAnswer);
    if (response.ok) return response;
    if (response.status !== 401) {
      const ofAProxy = { detail: `The service answered ${response.status}.`, status: response.status };
      throw new Problem(await response.json().catch(() => ofAProxy));
    }
    await askForKey(key);
  }
}

export const json = async (path, options) => (await call(path, options)).json().catch(noAnswer);

export const routeOf = (kind) => `/v1/${kind === "batch" ? "batches" : `${kind}s`}`;

/** Starts a job. `body` is JSON text or a form. */
export function submit(kind, body) {
  const type = typeof body === "string" ? { "Content-Type": "application/json" } : {};
  return json(routeOf(kind), { method: "POST", body, headers: { Prefer: "wait=1", ...type } });
}

export const isUnfinished = (job) => job.status === "queued" || job.status === "running";

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Gets the job again. The pause keeps a busy service, which does not wait, from being asked in a tight loop. */
export async function awaitChange(job) {
  const latest = json(`/v1/jobs/${job.id}`, { headers: { Prefer: "wait=1" } });
  await Promise.all([latest, pause(PAUSE_MILLISECONDS)]);
  return latest;
}
