// Where the form's source comes from: files that are chosen or dropped, typed text, or an example.

import { loadInto } from "./actions.js";
import { REFUSED } from "./api.js";
import { loadExamples } from "./catalogue.js";
import { button, byId, h, menu, redraw } from "./dom.js";

const MODEL = /\.xml(\.gz)?$/i;

let examples = {};

/** A copy, so that what is ranked is what was previewed, even if the file is edited meanwhile. */
const copyOf = async (file) => new File([await file.arrayBuffer()], file.name);

/** Writes a request as text that can be edited. */
export function asText(body) {
  const spaced = (all, string, sign) => string ?? `${sign} `;
  if (Object.keys(body).join() === "notation") return body.notation;
  return JSON.stringify(body).replace(/("(?:[^"\\]|\\.)*")|([,:])/g, spaced);
}

export function drawSource({ files, text, example }, { start }) {
  if (byId("text").value !== text) byId("text").value = text;
  const item = (file) => {
    const remove = () => start({ files: files.filter((other) => other !== file) });
    return h("li", {}, file.name, button("Remove", remove, { "aria-label": `Remove ${file.name}` }));
  };
  redraw(byId("files"), files.map(item));
  byId("more-files-field").hidden = !files.length || !files.every(({ name }) => MODEL.test(name));

  function choose(name) {
    if (!name) return start({});
    const { value, summary } = examples[name];
    start({ text: asText(value), example: name, fields: { label: [summary] } });
  }
  const offered = Object.entries(examples).map(([name, { summary }]) => [name, summary]);
  redraw(byId("examples"), menu({ id: "example" }, [["", "Choose…"], ...offered], example, choose));
}

function acceptFiles(take) {
  for (const [id, isAdded] of [["file", false], ["more-files", true]]) {
    byId(id).addEventListener("change", ({ target }) => {
      take([...target.files], isAdded);
      // Otherwise the browser would not report the same file again, after it has been edited.
      target.value = "";
    });
  }
  const isOfFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!isOfFiles(event)) return;
    event.preventDefault();
    byId("rank-form").classList.add("dropping");
  });
  addEventListener("dragleave", () => byId("rank-form").classList.remove("dropping"));
  addEventListener("drop", (event) => {
    if (!isOfFiles(event)) return;
    event.preventDefault();
    byId("rank-form").classList.remove("dropping");
    byId("rank-form").scrollIntoView({ block: "nearest" });
    take([...event.dataTransfer.files], false);
  });
}

/** Text that replaces all the old text is a new source. Anything else is an edit, which keeps the settings. */
function acceptText(start, edit) {
  const box = byId("text");
  let replacesAll = false;
  box.addEventListener("beforeinput", () => {
    replacesAll = box.selectionEnd - box.selectionStart === box.value.length;
  });
  box.addEventListener("input", () => {
    const change = replacesAll || !box.value.trim() ? start : edit;
    change({ text: box.value }, { isTyping: true });
  });
}

/** `start` begins anew with a source, `editText` changes the text, and `current` gives the form. */
export function startSources({ start, editText, current, draw }) {
  acceptText(start, editText);
  acceptFiles(async (chosen, isAdded) => {
    if (!chosen.length) return;
    const isKept = (file) => isAdded && !chosen.some(({ name }) => name === file.name);
    try {
      start({ files: [...current().files.filter(isKept), ...(await Promise.all(chosen.map(copyOf)))] });
    } catch {
      start({ problem: { detail: "That cannot be opened. Choose a file, and not a folder.", status: REFUSED } });
    }
  });
  loadInto(byId("examples-status"), async () => {
    examples = await loadExamples();
    draw();
  });
}
