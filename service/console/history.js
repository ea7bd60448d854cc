// The list of earlier jobs. It keeps what has been loaded, and so its place, while jobs are opened and added.

import { failureView } from "./actions.js";
import { json } from "./api.js";
import { known, loadCatalogue } from "./catalogue.js";
import { button, byId, h, hint, redraw } from "./dom.js";
import { onKeyLost } from "./key.js";
import { linked, linkTo } from "./link.js";
import { capital } from "./text.js";

const PAGE = 20;
const TYPING_MILLISECONDS = 250;

/** `next` is the cursor of the older jobs, and `problem` is why the last load failed. */
const emptyList = () => ({ jobs: [], next: null, problem: null, isLoading: true });
let list = emptyList();

/** Names a job by its label, its file and its changes. The start of its id tells it from others like it. */
export function titleOf({ kind, id, label, file_name, about }) {
  const name = [label, file_name].filter(Boolean).join(", ");
  return [`${capital(kind)} ${id.slice(0, 6)}`, name && `: ${name}`, about && ` (${about})`].filter(Boolean).join("");
}

export const statusBadge = (job) => h("span", { class: `status ${job.status}` }, job.status);

const isFiltered = () => Boolean(byId("history-search").value || byId("history-kind").value);

function item(job) {
  const link = h("a", { href: linkTo(job), "aria-current": job.id === linked().id && "true" }, titleOf(job));
  const time = h("time", { class: "hint", datetime: job.created_at }, new Date(job.created_at).toLocaleString());
  return h("li", { id: `job-${job.id}` }, link, time, statusBadge(job));
}

function draw() {
  const { jobs, next, problem, isLoading } = list;
  const none = isLoading ? "Loading…" : isFiltered() ? "No job fits." : "No jobs yet.";
  const kinds = [...known.kinds.keys()].map((name) => h("option", { value: name }, name));
  redraw(byId("history-kind"), h("option", { value: "" }, "all kinds"), kinds);
  redraw(byId("jobs"), jobs.map(item));
  redraw(
    byId("history-status"),
    problem ? failureView(problem, loadOlder) : !jobs.length && hint(none),
    next && !problem && button("Older", loadOlder),
  );
}

/** Adds a page to the list. A search looks through only so many jobs at once, so it may take several calls. */
async function loadOlder() {
  const into = list;
  const wanted = into.jobs.length + PAGE;
  const filters = { limit: PAGE, kind: byId("history-kind").value, search: byId("history-search").value.trim() };
  try {
    await loadCatalogue();
    do {
      const query = Object.entries({ ...filters, cursor: into.next }).filter(([, value]) => value);
      const page = await json(`/v1/jobs?${new URLSearchParams(query)}`);
      const isNew = (job) => !into.jobs.some(({ id }) => id === job.id);
      const jobs = newestFirst([...into.jobs, ...page.jobs.filter(isNew)]);
      Object.assign(into, { jobs, next: page.next, problem: null });
    } while (into === list && into.next && into.jobs.length < wanted);
  } catch (problem) {
    into.problem = problem;
  }
  into.isLoading = false;
  draw();
}

const newestFirst = (jobs) => jobs.toSorted((one, other) => other.created_at.localeCompare(one.created_at));

function startOver() {
  list = emptyList();
  draw();
  loadOlder();
}

/** Brings a job's row up to date. A new job gets one, unless the list is filtered. */
export function noteJob({ result, ...job }) {
  const isListed = list.jobs.some(({ id }) => id === job.id);
  const isAmongLoaded = !list.next || job.created_at >= list.jobs.at(-1)?.created_at;
  if (isListed) list.jobs = list.jobs.map((listed) => (listed.id === job.id ? job : listed));
  else if (!isFiltered() && isAmongLoaded) list.jobs = newestFirst([job, ...list.jobs]);
  draw();
}

export function forgetJob({ id }) {
  list.jobs = list.jobs.filter((job) => job.id !== id);
  draw();
}

export function startHistory() {
  let timer = null;
  byId("history-search").addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(startOver, TYPING_MILLISECONDS);
  });
  byId("history-kind").addEventListener("change", startOver);
  byId("history-refresh").addEventListener("click", startOver);
  addEventListener("hashchange", draw);
  onKeyLost(startOver);
  startOver();
}
