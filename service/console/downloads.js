// Taking a result away: as a file that has what the page shows, as a call, or as a link.

import { action } from "./actions.js";
import { routeOf } from "./api.js";
import { known } from "./catalogue.js";
import { fill, h, hint } from "./dom.js";
import { storedKey } from "./key.js";
import { fileOf, inputOf } from "./shown.js";

// A shell refuses a single argument much longer than this.
const LONGEST_ARGUMENT = 30_000;
const KEPT_MILLISECONDS = 60_000;

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MILLISECONDS);
}

/** A button that saves the result in the `format`, and perhaps the `view`, of a query. */
export function download(shown, label, query) {
  const parts = [shown.kind, shown.job.id.slice(0, 8), shown.entry, query.view].filter((part) => part === 0 || part);
  const name = `${parts.join("-")}.${query.format === "latex" ? "tex" : query.format}`;
  return action(`↓ ${label}`, async () => save(await fileOf(shown, query), name));
}

/** On the text, because parsing it would round its numbers. Within a text a quote is escaped, so a match is a field. */
const withoutWebhook = (body) => body.replace(/([{,]"webhook":)"https?:(?:[^"\\]|\\.)*"/, "$1null");

async function asCurl(shown) {
  const body = withoutWebhook(await inputOf(shown));
  const fits = body.length < LONGEST_ARGUMENT;
  if (!fits) save(new Blob([body]), "request.json");
  return [
    `curl ${location.origin}${routeOf(shown.kind)}`,
    storedKey() && '-H "Authorization: Bearer $KEY"',
    "-H 'Content-Type: application/json' -H 'Prefer: wait=30' --data-binary",
    fits ? `'${body.replaceAll("'", "'\\''")}'` : "@request.json",
  ].filter(Boolean).join(" ");
}

export function downloadsView(shown) {
  function inFormat(format) {
    if (format === "csv") return download(shown, "CSV", { format, view: "table" });
    return download(shown, format === "latex" ? "LaTeX" : format.toUpperCase(), { format });
  }
  const copied = h("div", { "aria-live": "polite" });
  const copy = (label, text) =>
    action(label, async () => {
      const content = await text();
      // The clipboard is there only on https and on this machine.
      const isDone = await navigator.clipboard?.writeText(content).then(() => true, () => false);
      fill(copied, hint(isDone ? "Copied:" : "Copy this:"), h("pre", { tabindex: 0 }, content));
    });
  const formats = shown.result ? known.kinds.get(shown.kind).formats : [];
  const copies = [copy("Copy as curl", () => asCurl(shown)), copy("Copy link", () => location.href)];
  return [h("div", { class: "row actions" }, formats.map(inFormat), copies), copied];
}
