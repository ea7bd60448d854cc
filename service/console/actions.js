// Whatever calls the service: it runs once at a time, says why it failed, and can be tried again.

import { REFUSED } from "./api.js";
import { button, errorNote, fill, h, hint } from "./dom.js";
import { sentencesOf } from "./words.js";

export const problemView = (problem) => sentencesOf(problem).map(errorNote);

/** The second click of a double click is none. By then its button may be another one, on the next result. */
export function ignoreDoubleClicks() {
  function stop(event) {
    if (event.detail < 2 || !event.target.closest(".acts, [type=submit]")) return;
    event.preventDefault();
    event.stopPropagation();
  }
  addEventListener("click", stop, { capture: true });
}

async function whileBusy(element, run) {
  if (element.ariaBusy) return;
  element.ariaBusy = "true";
  try {
    await run();
  } finally {
    element.ariaBusy = null;
  }
}

export function onSubmit(form, run, onProblem) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    whileBusy(form, run).catch(onProblem);
  });
}

/** A button whose failure is shown beside it. */
export function action(label, run, attributes) {
  const note = h("div", { class: "note" });
  function onclick({ currentTarget }) {
    note.remove();
    whileBusy(currentTarget, run).catch((problem) => {
      fill(note, problemView(problem));
      currentTarget.parentElement.append(note);
    });
  }
  return button(label, onclick, { class: "acts", ...attributes });
}

/** Shows a problem, with a button to try again unless that would end the same way. */
export function failureView(problem, retry) {
  const isFinal = problem.status === 404 || problem.status === REFUSED;
  const again = h("div", { class: "retry", onretry: retry }, button("Try again", retryAll));
  return [problemView(problem), !isFinal && again];
}

/** Loads mostly fail together, so one press tries them all again. */
function retryAll() {
  for (const failure of document.querySelectorAll(".retry")) failure.onretry();
}

/** Fills an element with what `load` makes. Only the latest load of an element counts. */
export async function loadInto(element, load) {
  const turn = (element.latestLoad = {});
  const isCurrent = () => element.latestLoad === turn;
  if (!element.hasChildNodes()) fill(element, hint("Loading…"));
  const content = await load(isCurrent).catch((problem) => failureView(problem, () => loadInto(element, load)));
  if (isCurrent()) fill(element, content);
}
