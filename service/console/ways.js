// The ways to rank that suit what was read, and what else is worth asking for.

import { knownSolutions } from "./api.js";
import { byId, h } from "./dom.js";
import { chosen, isPartial, isRule } from "./options.js";

// Beyond these numbers of players, each would take longer than the order itself.
const MOST_FOR_SHAPLEY = 30;
const MOST_FOR_BANZHAF = 200;
const MOST_VOTERS_DESCRIBED = 60;
const MOST_EVENTS_DESCRIBED = 600;
// Scores are shown while a matrix of them fits on the page.
const MOST_PLAYERS_SCORED = 8;
// From so many values on, a partial list is taken for a noisy sample.
const FEWEST_IN_A_SAMPLE = 20;

const boxes = () => [...byId("solutions").querySelectorAll("input")];
let known = new Map();
let preferred = [];
let isPickedByHand = false;

const hasValues = (reading) => "value" in (reading.first[0] ?? {});
const isOfAttack = () => chosen.get("sides")?.[0] === "attack";

function applies(name, reading, hasChances) {
  const { is_estimate, needs_chances } = known.get(name);
  if (is_estimate) return hasValues(reading);
  if (isOfAttack()) return false;
  if (needs_chances) return hasChances;
  const needsWorths = name === "shapley" || name === "banzhaf";
  return !needsWorths || !isPartial(reading) || ["last", "monotone"].includes(chosen.get("completion")?.[0]);
}

function suited(reading, hasChances) {
  const players = reading.players.length;
  if (isOfAttack()) return ["least_squares"];
  const isWeighted = chosen.has("per") || chosen.has("weight");
  const isSample = hasValues(reading) && (isWeighted || (isPartial(reading) && reading.entries >= FEWEST_IN_A_SAMPLE));
  if (isSample && !chosen.has("error") && !chosen.has("completion")) return ["least_squares"];
  if (hasChances) return ["criticality", "birnbaum", "l1"];
  if (reading.layout === "fault_tree") return ["l1", "lexcel"];
  if (isPartial(reading) || reading.layout === "notation" || players > MOST_FOR_BANZHAF) return ["lexcel", "l1"];
  return ["lexcel", "l1", isRule(reading) && players > MOST_FOR_SHAPLEY ? "banzhaf" : "shapley"];
}

/** Ticks what suits the reading, unless the user has ticked something, and hides what cannot work. */
export function offerSolutions(reading, hasChances) {
  preferred = suited(reading, hasChances);
  for (const box of boxes()) {
    const label = box.parentElement;
    label.hidden = !applies(box.value, reading, hasChances);
    box.checked = !label.hidden && (isPickedByHand ? box.checked : preferred.includes(box.value));
    const parent = byId(preferred.includes(box.value) || box.value === "lexcel" ? "usual-solutions" : "other-solutions");
    if (label.parentElement !== parent) parent.append(label);
  }
  byId("solutions").hidden = false;
}

export function forgetSolutions() {
  isPickedByHand = false;
  byId("solutions").hidden = true;
}

/** The fields to send with the file, each with a list of values. The first solution is the one that the answer leads with. */
export function askedFor(reading) {
  // A choice has settled the solutions, and anything more would undo it.
  if (chosen.has("solutions")) return {};
  const place = (name) => (preferred.includes(name) ? preferred.indexOf(name) : preferred.length);
  const solutions = boxes().filter((box) => box.checked).map((box) => box.value).sort((one, other) => place(one) - place(other));
  const players = reading.players.length;
  const isVote = reading.first.some((entry) => "weight" in entry && "player" in entry);
  const isDescribed = isRule(reading) && players <= (isVote ? MOST_VOTERS_DESCRIBED : MOST_EVENTS_DESCRIBED);
  const isScored = ["notation", "json"].includes(reading.layout) && !isVote && !hasValues(reading) && players <= MOST_PLAYERS_SCORED;
  return { solutions, explain: ["true"], describe: isDescribed ? ["true"] : [], scores: isScored ? ["true"] : [] };
}

export async function loadSolutions() {
  known = await knownSolutions();
  for (const { name, title, when } of known.values()) {
    const box = h("input", { type: "checkbox", value: name, onchange: () => (isPickedByHand = true) });
    byId("other-solutions").append(h("label", {}, box, title, h("span", { class: "hint" }, when)));
  }
}
