// Pressing players in a result: compare two, or ask what happens if they merge, stay away, commit or fall out.

import { action } from "./actions.js";
import { changesOf, withChange } from "./changes.js";
import { verdictOn } from "./comparison.js";
import { button, fill, h, hint } from "./dom.js";
import { openWith } from "./premises.js";

/** Lists the changes that a result allows, each with the fewest players that it takes. */
function changesFor({ subject, method, chance, premises }) {
  const isTree = subject === "fault_tree";
  const all = [
    { field: "groups", label: "Merge", fewest: 2, applies: chance === undefined },
    { field: "absent", label: isTree ? "Cannot fail" : "Leave out", fewest: 1, applies: true },
    { field: "present", label: isTree ? "Has failed" : "Commit", fewest: 1, applies: true },
    { field: "apart", label: "Set apart", fewest: 2, applies: method !== "direct" && !isTree },
  ];
  // Without premises, nothing says which changes are in force.
  return premises ? all.filter(({ applies }) => applies) : [];
}

/** `name` makes a player's button, and `panel` shows what can be done with those that are pressed. */
export function playerPicker(shown) {
  let pressed = [];
  const verdict = h("div", { id: "verdict", "aria-live": "polite" });
  const changes = changesFor(shown.result);
  const buttons = changes.map(({ label, field }) =>
    action(label, () => openWith(shown, withChange(changesOf(shown.result), field, pressed))),
  );
  const compare = action("Compare", async () => {
    const pair = pressed;
    const outcome = await verdictOn(shown, pair);
    if (pair === pressed) fill(verdict, outcome);
  });

  function draw() {
    for (const player of document.querySelectorAll(".player")) {
      player.ariaPressed = String(pressed.includes(player.textContent));
    }
    for (const [place, { fewest }] of changes.entries()) buttons[place].disabled = pressed.length < fewest;
    compare.disabled = pressed.length !== 2;
    fill(verdict);
  }

  function toggle(player) {
    pressed = pressed.includes(player) ? pressed.filter((other) => other !== player) : [...pressed, player];
    draw();
  }

  draw();
  const panel = h(
    "section",
    { id: "what-if", "aria-labelledby": "what-if-title" },
    h("h3", { id: "what-if-title" }, "What if?"),
    hint("Press players in the table, and then a change. Compare shows what decides between two."),
    h("div", { class: "row" }, buttons, compare),
    verdict,
  );
  const name = (player) =>
    button(player, () => toggle(player), { class: "player", "aria-pressed": String(pressed.includes(player)) });
  return { name, panel };
}
