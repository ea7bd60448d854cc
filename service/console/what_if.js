// Pressing players in a result: compare two, or ask what happens if they merge, stay away, commit or fall out.

import { inputOf, submitFrom } from "./api.js";
import { compare } from "./comparison.js";
import { action, errorNote, h } from "./dom.js";

const NO_CHANGES = { groups: null, absent: null, present: null, apart: null, before: null };
// A fault tree has its own words for two of the changes.
const FOR_A_TREE = { "Leave out": "Cannot fail", Commit: "Has failed" };

const requestOf = async (job) => JSON.parse(await inputOf(job));

const pairsOf = (names) => names.flatMap((first, place) => names.slice(place + 1).map((second) => [first, second]));

/** A group that is merged again gives way to the new one. Any pair that named it names one of its members instead. */
function merged(names, { groups = {}, apart = [] }) {
  const membersOf = (name) => (Object.hasOwn(groups, name) ? groups[name] : [name]);
  const kept = Object.entries(groups).filter(([name]) => !names.includes(name));
  const pairs = apart.map((pair) => pair.map((name) => membersOf(name)[0]));
  return { groups: Object.fromEntries([...kept, [names.join(" & ").slice(0, 1000), names.flatMap(membersOf)]]), ...(pairs.length && { apart: pairs }) };
}

/** Each has the fewest players that it takes, and makes the new fields from the players and the earlier request. */
function changesFor({ subject, method, chance }) {
  const isRule = method !== "direct";
  const all = {
    Merge: { fewest: 2, applies: chance === undefined, fields: merged },
    "Leave out": { fewest: 1, applies: true, fields: (names, { absent = [] }) => ({ absent: [...absent, ...names] }) },
    Commit: { fewest: 1, applies: true, fields: (names, { present = [] }) => ({ present: [...present, ...names] }) },
    "Set apart": { fewest: 2, applies: isRule && subject !== "fault_tree", fields: (names, { apart = [] }) => ({ apart: [...apart, ...pairsOf(names)] }) },
  };
  const named = (name) => (subject === "fault_tree" ? (FOR_A_TREE[name] ?? name) : name);
  return Object.entries(all).filter(([, { applies }]) => applies).map(([name, change]) => ({ ...change, name: named(name) }));
}

/** `name` makes a player's button, and `panel` shows what can be done with those that are pressed. */
export function playerPicker(job, openJob, onNewJob) {
  let chosen = [];
  const verdict = h("div", { id: "verdict", "aria-live": "polite" });
  const changes = changesFor(job.result);
  const buttons = changes.map(({ name, fields }) =>
    action(name, async () => {
      const earlier = await requestOf(job);
      const label = `${name}: ${chosen.join(", ")}`;
      openJob(await submitFrom(job, "ranking", { ...fields(chosen, earlier), before: true, label }));
    }),
  );

  function refresh() {
    for (const button of document.querySelectorAll(".player")) button.ariaPressed = String(chosen.includes(button.textContent));
    for (const [place, button] of buttons.entries()) button.disabled = chosen.length < changes[place].fewest;
  }

  async function choose(name) {
    const pair = (chosen = chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name]);
    refresh();
    verdict.replaceChildren(pair.length === 2 ? "Comparing…" : "");
    if (pair.length !== 2) return;
    const outcome = await compare(job, pair).catch((error) => errorNote(error.message));
    onNewJob();
    if (pair === chosen) verdict.replaceChildren(outcome);
  }

  refresh();
  const undo = async () => openJob(await submitFrom(job, "ranking", { ...NO_CHANGES, label: "Without the changes" }));
  const panel = h(
    "section",
    { id: "what-if", "aria-labelledby": "what-if-title" },
    h("h3", { id: "what-if-title" }, "What if?"),
    h("p", { class: "hint" }, "Press players in the table, and then a change. Pressing two also shows what decides between them."),
    h("div", { class: "row" }, buttons, job.result.before && action("Undo all changes", undo)),
    verdict,
  );
  const name = (player) => h("button", { type: "button", class: "player", "aria-pressed": String(chosen.includes(player)), onclick: () => choose(player) }, player);
  return { name, panel };
}
