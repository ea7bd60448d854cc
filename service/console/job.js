// The panel that follows one job, from the queue to its result.

import { action, loadInto, problemView } from "./actions.js";
import { awaitChange, call, isUnfinished, json, pause, Problem } from "./api.js";
import { batchView, entryLabel } from "./batch.js";
import { loadCatalogue } from "./catalogue.js";
import { checkView } from "./check.js";
import { comparisonView } from "./comparison.js";
import { button, byId, errorNote, fill, h } from "./dom.js";
import { downloadsView } from "./downloads.js";
import { forgetJob, noteJob, statusBadge, titleOf } from "./history.js";
import { onKeyLost } from "./key.js";
import { linked, linkTo } from "./link.js";
import { rankingView } from "./ranking.js";
import { shownOf } from "./shown.js";
import { simulationView } from "./simulation.js";

const RETRY_MILLISECONDS = 2000;
const IDLE = "The answer will be shown here.";
const DELETING = "Delete this job, with its input and its result? That cannot be undone.";
const VIEWS = {
  ranking: rankingView,
  comparison: comparisonView,
  batch: batchView,
  simulation: simulationView,
  check: checkView,
};

/** The job that was shown last, once it has ended, so that a large batch is not loaded again for each entry. */
let kept = null;

const heading = (title, job) => h("div", { class: "row spread" }, h("h2", {}, title), statusBadge(job));

function deletion(job) {
  const row = h("div", { class: "row actions" });
  async function remove() {
    await call(`/v1/jobs/${job.id}`, { method: "DELETE" }).catch((problem) => {
      if (problem.status !== 404) throw problem;
    });
    kept = null;
    forgetJob(job);
    history.replaceState(null, "", location.pathname);
    await loadInto(byId("job"), async () => h("p", { role: "status" }, `${titleOf(job)} has been deleted.`));
    byId("job").focus();
  }
  const offer = () => fill(row, button("Delete…", ask, { class: "acts" }));
  function ask() {
    const question = h("p", { id: "deletion" }, DELETING);
    const keep = button("Keep it", withdraw, { class: "acts", "aria-describedby": question.id });
    fill(row, question, keep, action("Delete it", remove, { class: "acts danger" }));
    keep.focus();
  }
  function withdraw() {
    offer();
    row.firstChild.focus();
  }
  offer();
  return row;
}

/** Shows the job's progress until it ends, or until something else is shown. */
async function follow(job, isCurrent) {
  const bar = h("progress", { max: 1, "aria-label": "Progress" });
  const [top, percent, trouble] = [h("div"), h("span"), errorNote("")];
  const cancel = action("Cancel", () => call(`/v1/jobs/${job.id}/cancel`, { method: "POST" }));
  fill(byId("job"), top, h("div", { class: "row" }, bar, percent, cancel), trouble, deletion(job));
  while (isUnfinished(job) && isCurrent()) {
    noteJob(job);
    fill(top, heading(titleOf(job), job));
    bar.value = job.progress;
    percent.textContent = `${Math.floor(100 * job.progress)}%`;
    try {
      job = await awaitChange(job);
      trouble.textContent = "";
    } catch (problem) {
      if (problem.status < 500) throw problem;
      trouble.textContent = `${problem.message} Still trying…`;
      await pause(RETRY_MILLISECONDS);
    }
  }
  return job;
}

async function outcomeView(shown) {
  if (shown.error) return problemView(shown.error);
  if (!shown.result) return h("p", {}, "The job was cancelled.");
  return VIEWS[shown.kind]?.(shown) ?? h("p", {}, "The job has succeeded. Download its result below.");
}

async function jobView({ id, entry }, isCurrent) {
  await loadCatalogue();
  let job = kept?.id === id ? kept : await json(`/v1/jobs/${encodeURIComponent(id)}`);
  if (isUnfinished(job) && isCurrent()) job = await follow(job, isCurrent);
  if (!isCurrent()) return null;
  kept = job;
  noteJob(job);
  if (entry !== null && !job.result?.results?.[entry]) {
    throw new Problem({ detail: "This job has no such entry. Open the job from the history.", status: 404 });
  }
  const shown = shownOf(job, entry);
  const outcome = [await outcomeView(shown), downloadsView(shown)];
  if (entry === null) return [heading(titleOf(job), job), outcome, deletion(job)];
  const back = h("a", { href: linkTo(job) }, `← ${titleOf(job)}`);
  return [back, heading(entryLabel(shown, entry), job.result.results[entry]), outcome];
}

async function showLinkedJob() {
  const link = linked();
  fill(byId("job"));
  if (!link.id) return loadInto(byId("job"), async () => h("p", { class: "hint idle" }, IDLE));
  await loadInto(byId("job"), (isCurrent) => {
    byId("job").focus({ preventScroll: true });
    byId("job").scrollIntoView({ block: "nearest" });
    return jobView(link, isCurrent);
  });
  // A view may know a better place than its top, as a batch does that one has come back to.
  byId("job").querySelector("[data-focus]")?.focus();
}

export function startJobPanel() {
  addEventListener("hashchange", showLinkedJob);
  onKeyLost(() => {
    kept = null;
    showLinkedJob();
    byId("key").focus();
  });
  showLinkedJob();
}
