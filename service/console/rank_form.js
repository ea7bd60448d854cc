// The form that ranks. Whatever is typed is sent as a file, so the service is the only parser.

import { json, submit } from "./api.js";
import { byId, errorNote, h, onSubmit } from "./dom.js";
import { chosen, hideOptions, loadOptions, showOptions } from "./options.js";
import { exposureChoices, readingView, refusalView } from "./reading.js";
import { askedFor, forgetSolutions, loadSolutions, offerSolutions } from "./ways.js";
import { fieldsIn } from "./words.js";

const TYPING_MILLISECONDS = 400;

/** How the file is read with the form as it stands. Null while it is refused. */
let reading = null;
let timer = null;
let latest = null;
let settled = Promise.resolve();
let loaded = Promise.resolve();

const hasSource = () => byId("file").files.length > 0 || byId("text").value.trim() !== "";

function upload(more = {}) {
  const body = new FormData();
  for (const [name, values] of [...chosen, ...Object.entries(more)]) for (const value of values) body.append(name, value);
  for (const file of byId("file").files) body.append("file", file, file.name);
  if (!body.has("file")) body.append("file", new Blob([byId("text").value]), "");
  return body;
}

const askHowItReads = (more) => json("/v1/readings", { method: "POST", body: upload(more) });

/** A choice is the answer to the last question, so the ranking follows unless it raises another. */
async function choose(fields) {
  for (const [name, value] of Object.entries(fields)) {
    if ([value].flat().length) chosen.set(name, [value].flat());
    else chosen.delete(name);
  }
  await (settled = read());
  if (reading && !exposureChoices(reading).length) byId("rank-form").requestSubmit();
  else (byId("reading").querySelector("button") ?? byId("rank")).focus();
}

/** The table is drawn anew, so the focus has to be put back on the role that was changed. */
function onRole(id) {
  settled = read().then(() => byId(id)?.focus());
}

function showReading(...parts) {
  byId("reading").replaceChildren(...h("div", {}, ...parts).childNodes);
}

function showRefusal(error) {
  const fields = fieldsIn(error).filter((field) => !["absent", "present", "apart", "describe"].includes(field));
  // The buttons offer every column, but not every quota.
  const blamed = error.choices?.length ? fields.filter((name) => name === "quota") : fields;
  const table = error.table ?? reading?.table;
  showReading(refusalView({ ...error, message: error.message, table }, error.choices?.length ? null : blamed[0], choose, onRole));
  showOptions(reading, table?.headings ?? [], blamed, readSoon);
}

/** Whether a fault tree gives each event a chance, or else why not. */
async function chancesOf(found) {
  if (found.layout !== "fault_tree" && !chosen.has("chances")) return { hasChances: false };
  return askHowItReads({ solutions: ["birnbaum"] }).then(
    () => ({ hasChances: true }),
    (error) => ({ hasChances: false, whyNot: `For importances, every event needs a chance. ${error.faults[0].detail}` }),
  );
}

async function read() {
  const turn = (latest = {});
  clearTimeout(timer);
  timer = null;
  if (!hasSource()) return forgetOptions();
  if (!byId("reading").hasChildNodes()) showReading(h("p", { class: "hint" }, "Reading…"));
  try {
    await loaded;
    const found = await askHowItReads();
    if (turn === latest && found.layout === "fault_tree" && !chosen.has("common_causes")) {
      chosen.set("common_causes", ["true"]);
      return await read();
    }
    const { hasChances, whyNot } = await chancesOf(found);
    if (turn !== latest) return;
    reading = found;
    const warnings = found.warnings.filter((text) => !(hasChances && text.startsWith("Only the tree's structure")));
    showReading(readingView({ ...found, warnings: whyNot ? [...warnings, whyNot] : warnings }, choose, onRole));
    showOptions(found, found.table?.headings ?? [], [], readSoon);
    if (chosen.has("solutions")) forgetSolutions();
    else offerSolutions(found, hasChances);
  } catch (error) {
    if (turn !== latest) return;
    reading = null;
    showRefusal(error);
  }
}

function readSoon() {
  clearTimeout(timer);
  timer = setTimeout(() => (settled = read()), TYPING_MILLISECONDS);
}

/** What was said of one file does not hold for the next. */
function forgetOptions() {
  chosen.clear();
  reading = null;
  showReading();
  hideOptions();
  forgetSolutions();
}

async function rank() {
  await (timer ? read() : settled);
  if (!hasSource()) throw new Error("Choose a file, paste its text, or pick an example.");
  // A file that is too large to read while one waits can still be ranked.
  const asked = reading ? askedFor(reading) : { explain: ["true"] };
  if (reading?.layout === "json") {
    // A request in JSON may say these itself.
    const text = byId("file").files.length ? await byId("file").files[0].text() : byId("text").value;
    for (const name of Object.keys(asked)) if (new RegExp(`"(${name}|method)"\\s*:`).test(text)) delete asked[name];
  }
  if (asked.solutions?.length === 0) throw new Error("Tick at least one under `solutions`.");
  return submit(chosen.has("by") ? "batch" : "ranking", upload(asked));
}

export function fillRanking(body, label) {
  forgetOptions();
  if (label) chosen.set("label", [label]);
  byId("file").value = "";
  byId("text").value = body.notation ?? JSON.stringify(body).replace(/("(?:[^"\\]|\\.)*")|([,:])/g, (all, string, sign) => string ?? `${sign} `);
  settled = read();
}

function acceptDrops(form) {
  form.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("dropping");
  });
  form.addEventListener("dragleave", () => form.classList.remove("dropping"));
  form.addEventListener("drop", (event) => {
    form.classList.remove("dropping");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    byId("file").files = event.dataTransfer.files;
    byId("file").dispatchEvent(new Event("change"));
  });
}

async function loadExamples() {
  const { examples } = (await json("/openapi.json")).paths["/v1/rankings"].post.requestBody.content["application/json"];
  byId("example").append(...Object.entries(examples).map(([name, { summary }]) => h("option", { value: name }, summary)));
  byId("example").addEventListener("change", ({ target }) => target.value && fillRanking(examples[target.value].value, examples[target.value].summary));
}

export function startRankForm(onJob) {
  const form = byId("rank-form");
  async function send() {
    onJob(await rank());
    if (byId("reading").querySelector(".error")) settled = read();
  }
  onSubmit(form, send, (error) => {
    showRefusal(error);
    byId("reading").scrollIntoView({ block: "nearest" });
  });
  acceptDrops(form);
  // Only one source at a time, so that it is plain which will be ranked.
  byId("text").addEventListener("input", ({ inputType }) => {
    if (byId("file").value || byId("example").value || !hasSource() || inputType === "insertFromPaste") forgetOptions();
    byId("file").value = byId("example").value = "";
    readSoon();
  });
  byId("file").addEventListener("change", () => {
    byId("text").value = byId("example").value = "";
    forgetOptions();
    settled = read();
  });
  loaded = Promise.all([loadOptions(), loadSolutions()]);
  Promise.all([loaded, loadExamples()]).catch((error) => form.append(errorNote(error.message)));
}
