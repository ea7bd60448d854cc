// The panel that follows one job, from the queue to its result.

import { awaitChange, call, inputOf, isUnfinished, json, knownKinds, pause, routeOf, storedKey } from "./api.js";
import { batchView } from "./batch.js";
import { checkView } from "./check.js";
import { comparisonView } from "./comparison.js";
import { action, byId, errorNote, h } from "./dom.js";
import { refreshHistory, statusBadge, titleOf } from "./history.js";
import { loadOptions } from "./options.js";
import { rankingView } from "./ranking.js";
import { reportOf } from "./report.js";
import { simulationView } from "./simulation.js";

// A shell refuses a single argument much longer than this.
const LONGEST_ARGUMENT = 30_000;
let shown = null;

export function openJob(job) {
  location.hash = `job=${job.id}`;
}

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** On the text, because parsing it would round its numbers. Within a text a quote is escaped, so a match is a field. */
const withoutWebhook = (body) => body.replace(/([{,]"webhook":)"https?:(?:[^"\\]|\\.)*"/, "$1null");

async function asCurl(job) {
  const body = withoutWebhook(await inputOf(job));
  const key = storedKey() ? ' -H "Authorization: Bearer $KEY"' : "";
  const fits = body.length < LONGEST_ARGUMENT;
  if (!fits) save(new Blob([body]), "request.json");
  const data = fits ? `'${body.replaceAll("'", "'\\''")}'` : "@request.json";
  return `curl ${location.origin}${routeOf(job.kind)}${key} -H 'Content-Type: application/json' -H 'Prefer: wait=30' --data-binary ${data}`;
}

function actions(job, kinds) {
  const formats = job.result ? kinds.get(job.kind).formats : [];
  const download = (format) =>
    action(`↓ ${format === "latex" ? "LaTeX" : format.toUpperCase()}`, async () => {
      // The CSV of a simulation or a check says more than its table does.
      const view = format === "csv" && !["simulation", "check"].includes(job.kind) ? "&view=table" : "";
      const suffix = format === "latex" ? "tex" : format;
      save(await (await call(`/v1/jobs/${job.id}/result?format=${format}${view}`)).blob(), `${job.kind}-${job.id.slice(0, 8)}.${suffix}`);
    });
  const copied = h("div", { "aria-live": "polite" });
  const copy = (label, text) =>
    action(label, async () => {
      const content = await text();
      // The clipboard is there only on https and on this machine.
      const done = await navigator.clipboard?.writeText(content).then(() => true, () => false);
      copied.replaceChildren(h("p", { class: "hint" }, done ? "Copied:" : "Copy this:"), h("pre", { tabindex: 0 }, content));
    });
  const buttons = [formats.map(download), copy("Copy as curl", () => asCurl(job)), copy("Copy link", () => location.href)];
  return [h("div", { class: "row actions" }, buttons), copied];
}

async function outcome(job) {
  await loadOptions();
  if (job.status === "failed") return [errorNote(job.error.detail), h("p", { class: "hint" }, "A program sees the code ", h("code", {}, job.error.code), ".")];
  if (job.status === "cancelled") return [h("p", {}, "The job was cancelled.")];
  const views = {
    ranking: () => rankingView(job, openJob, refreshHistory),
    comparison: async () => comparisonView(await reportOf(job, "report")),
    batch: () => batchView(job),
    simulation: () => simulationView(job, openJob),
    check: () => checkView(job, openJob),
  };
  return views[job.kind]?.() ?? [h("p", {}, "The job has succeeded. Download its result below.")];
}

function show(...children) {
  byId("job").replaceChildren(h("div", {}, ...children));
}

const heading = (job) => h("div", { class: "row spread" }, h("h2", {}, titleOf(job)), statusBadge(job));

async function follow(job, isCurrent) {
  const bar = h("progress", { max: 1, "aria-label": "Progress" });
  const [top, percent, trouble] = [h("div"), h("span"), errorNote("")];
  const cancel = action("Cancel", () => call(`/v1/jobs/${job.id}/cancel`, { method: "POST" }));
  show(top, h("div", { class: "row" }, bar, percent, cancel), trouble);
  while (isUnfinished(job) && isCurrent()) {
    top.replaceChildren(heading(job));
    bar.value = job.progress;
    percent.textContent = `${Math.floor(100 * job.progress)}%`;
    try {
      job = await awaitChange(job);
      trouble.textContent = "";
    } catch (error) {
      if (error.status < 500) throw error;
      trouble.textContent = `${error.message} Still trying…`;
      await pause(2000);
    }
  }
  return job;
}

export async function showJob(id) {
  const turn = (shown = {});
  const isCurrent = () => shown === turn;
  byId("job").hidden = !id;
  if (!id) return;
  show(h("p", { class: "hint" }, "Loading…"));
  try {
    let job = await json(`/v1/jobs/${encodeURIComponent(id)}`);
    if (!isCurrent()) return;
    byId("job").focus();
    if (isUnfinished(job)) {
      refreshHistory();
      job = await follow(job, isCurrent);
    }
    const view = isCurrent() && (await outcome(job));
    const kinds = await knownKinds();
    if (isCurrent()) show(heading(job), view, actions(job, kinds));
    refreshHistory();
  } catch (error) {
    if (isCurrent()) show(errorNote(error.message));
  }
}
