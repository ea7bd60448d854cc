// The two forms. Whatever is typed is sent as a file, so the service is the only parser.

import { json, submit } from "./api.js";
import { byId, errorNote, h } from "./dom.js";

function showFaults(form, faults, fallback) {
  for (const { field, detail } of faults) {
    const named = field && form.elements.namedItem(field.split(/[[.]/)[0]);
    const control = named instanceof RadioNodeList ? byId("solutions") : named || fallback;
    const place = named || !field || ["file", "notation"].includes(field) ? "" : `${field}: `;
    control.setAttribute("aria-invalid", "true");
    control.closest("details")?.setAttribute("open", "");
    control.closest(".field").append(errorNote(place + detail));
    control.focus();
  }
}

/** `build` gives the body, and the control to blame when no field is named. */
function onSubmit(form, kind, build, onJob) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    for (const note of form.querySelectorAll(".error")) note.remove();
    for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
    const { body, faults, source } = build();
    try {
      if (faults?.length) showFaults(form, faults, source);
      else onJob(await submit(kind, body));
    } catch (error) {
      showFaults(form, error.faults ?? [{ detail: error.message }], source);
    } finally {
      form.ariaBusy = null;
    }
  });
}

function rankingRequest() {
  const body = new FormData(byId("rank-form"));
  const [file] = byId("file").files;
  const text = byId("text").value;
  const quotas = body.get("quota").replace(/\s+%/g, "%").split(/[,;]?\s+/);
  body.delete("quota");
  for (const quota of quotas) body.append("quota", quota);
  body.append("file", file ?? new Blob([text]), file?.name ?? "typed.txt");
  const faults = [];
  if (!file && !text.trim()) faults.push({ detail: "Type a ranking, pick an example, or choose a file." });
  if (!file && /"solutions"\s*:/.test(text)) body.delete("solutions");
  else if (!body.has("solutions")) faults.push({ field: "solutions", detail: "Choose at least one solution." });
  return { body, faults, source: byId(file ? "file" : "text") };
}

function simulationRequest() {
  const given = [...new FormData(byId("simulate-form"))].map(([name, value]) => [name, value.trim()]);
  const pairs = given.filter(([, value]) => value).map(([name, value]) => `"${name}": ${/^(0|[1-9]\d*)$/.test(value) ? value : JSON.stringify(value)}`);
  return { body: `{${pairs.join(", ")}}`, source: byId("simulate") };
}

export function fillRanking(body) {
  byId("file").value = "";
  for (const option of byId("rank-form").querySelectorAll("details [name]")) option.value = "";
  byId("text").value = body.notation ?? JSON.stringify(body).replace(/("(?:[^"\\]|\\.)*")|([,:])/g, (all, string, sign) => string ?? `${sign} `);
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
  byId("example").addEventListener("change", ({ target }) => target.value && fillRanking(examples[target.value].value));
}

async function loadSolutions() {
  for (const { name, definition } of (await json("/v1/solutions")).solutions) {
    const box = h("input", { type: "checkbox", name: "solutions", value: name, checked: ["lexcel", "l1"].includes(name) && "" });
    byId("solutions").append(h("label", { title: definition }, box, ` ${name}`));
  }
}

export function startForms(onJob) {
  onSubmit(byId("rank-form"), "ranking", rankingRequest, onJob);
  onSubmit(byId("simulate-form"), "simulation", simulationRequest, onJob);
  acceptDrops(byId("rank-form"));
  // Only one source at a time, so that it is plain which will be ranked.
  byId("text").addEventListener("input", () => (byId("file").value = byId("example").value = ""));
  byId("file").addEventListener("change", () => (byId("text").value = byId("example").value = ""));
  Promise.all([loadExamples(), loadSolutions()]).catch((error) => byId("solutions").append(errorNote(error.message)));
}
