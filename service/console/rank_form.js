// The form that ranks. Every edit makes a new state, and the page is drawn from that state alone.

import { onSubmit } from "./actions.js";
import { REFUSED, submit } from "./api.js";
import { byId, redraw } from "./dom.js";
import { formWith, hasSource, inForce, isReady, upload, withAnswer, withFields, withRole } from "./form_state.js";
import { openJob } from "./link.js";
import { optionControls, solutionBoxes } from "./options.js";
import { previewed } from "./preview.js";
import { planOf, pointers, readingView } from "./reading.js";
import { asText, drawSource, startSources } from "./sources.js";

const TYPING_MILLISECONDS = 400;
const NO_SOURCE = { detail: "Choose a file, paste its text, or pick an example.", status: REFUSED };

let form = formWith({});
let timer = null;
/** The preview that was asked for last, with the state that it is of. */
let pending = null;

const edits = {
  start: (source, how) => edit(formWith(source), how),
  editText: ({ text }, how) => edit({ ...form, text, example: "" }, how),
  set: (fields, how) => edit(withFields(form, fields), how),
  setRole: (heading, role) => edit(withRole(form, heading, role)),
  retry: () => edit(form),
  async answer(question, choice) {
    await edit(withAnswer(form, question, choice));
    focusOnWhatIsNext();
  },
};

function draw() {
  const isOpen = hasSource(form);
  const pointed = pointers(form);
  drawSource(form, edits);
  redraw(byId("reading"), (isOpen || form.problem) && readingView(form, edits));
  byId("reading").ariaBusy = String(isOpen && form.isStale);
  byId("plan").textContent = isOpen ? planOf(form) : "";
  const isSourceAtFault = form.problem?.status === REFUSED && !pointed.mentioned.length;
  byId("text").ariaInvalid = String(isSourceAtFault && Boolean(form.text));

  const hasSettings = isOpen && Boolean(form.reading || form.problem);
  const options = optionControls(form, pointed, edits.set);
  const boxes = solutionBoxes(form, edits.set);
  redraw(byId("options"), hasSettings && options.shown);
  redraw(byId("rare-options"), options.rare);
  redraw(byId("other-options"), options.other);
  redraw(byId("usual-solutions"), boxes.usual);
  redraw(byId("other-solutions"), boxes.others);
  byId("more").hidden = !hasSettings;
  byId("solutions").hidden = !(form.reading || form.fields.solutions || pointed.mentioned.includes("solutions"));
}

function show(next) {
  form = next;
  draw();
}

/** Takes a state that the user has made, and has it previewed: at once, or after a pause in the typing. */
async function edit(next, { isTyping = false } = {}) {
  clearTimeout(timer);
  show({ ...next, isStale: true });
  if (isTyping) timer = setTimeout(preview, TYPING_MILLISECONDS);
  else await preview();
}

/** Ends once the page shows the reply to the form as it stands. A reply to an earlier state is dropped. */
async function preview() {
  clearTimeout(timer);
  while (form.isStale && hasSource(form)) {
    const asked = form;
    if (pending?.of !== asked) pending = { of: asked, reply: previewed(asked) };
    const reply = await pending.reply;
    if (form === asked) show(reply);
  }
}

function focusOnWhatIsNext() {
  const next = byId("reading").querySelector("button") ?? (isReady(form) ? byId("rank") : byId("reading"));
  next.focus();
}

async function rank() {
  if (!hasSource(form)) throw NO_SOURCE;
  // What failed for want of an answer is tried again.
  if (form.problem && form.problem.status !== REFUSED) show({ ...form, isStale: true });
  await preview();
  if (!isReady(form)) return focusOnWhatIsNext();
  const fields = inForce(form);
  const kind = fields.by ? "batch" : fields.pair ? "comparison" : "ranking";
  openJob(await submit(kind, upload(form, fields)));
}

/** Ranks a request that another result holds, and puts it into the form, where it can be changed. */
export async function rankRequest(body) {
  edits.start({ text: asText(body) });
  openJob(await submit("ranking", JSON.stringify({ ...body, explain: true, scores: true })));
}

export function startRankForm() {
  startSources({ ...edits, current: () => form, draw });
  onSubmit(byId("rank-form"), rank, (problem) => {
    show({ ...form, problem });
    focusOnWhatIsNext();
  });
  draw();
}
