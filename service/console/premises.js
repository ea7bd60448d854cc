// All that a result takes for granted. Each what-if change among it can be taken back.

import { action } from "./actions.js";
import { asFields, CHANGES, changesOf, isChanged, unchanged, withoutChange } from "./changes.js";
import { h } from "./dom.js";
import { openJob } from "./link.js";
import { submitFrom } from "./shown.js";

/** Opens the result that the same input has with these changes. */
export async function openWith(shown, changes) {
  openJob(await submitFrom(shown, shown.kind, asFields(changes, shown.kind)));
}

export function premisesView(shown) {
  const { premises } = shown.result;
  if (!premises?.length) return false;
  const changes = changesOf(shown.result);

  function item(premise, place) {
    const text = h("span", { id: `premise-${place}` }, premise.text);
    if (!CHANGES.includes(premise.field)) return h("li", {}, text);
    const takeBack = () => openWith(shown, withoutChange(changes, premise));
    return h("li", { class: "change" }, text, " ", action("Take back", takeBack, { "aria-describedby": text.id }));
  }

  const undo = isChanged(changes) && action("Undo all changes", () => openWith(shown, unchanged(changes)));
  return h("section", { class: "premises" }, h("h3", {}, "This assumes"), h("ul", {}, premises.map(item)), undo);
}
