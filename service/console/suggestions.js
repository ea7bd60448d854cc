// What suits a reading: the ways to rank, and what else is worth asking for.

import { known } from "./catalogue.js";

// Beyond these numbers of players, each would take longer than the order itself.
const MOST_FOR_SHAPLEY = 30;
const MOST_FOR_BANZHAF = 200;
const MOST_VOTERS_DESCRIBED = 60;
const MOST_EVENTS_DESCRIBED = 600;
// Scores are shown while a matrix of them fits on the page.
const MOST_PLAYERS_SCORED = 8;
// From so many values on, a partial list is taken for a noisy sample.
const FEWEST_IN_A_SAMPLE = 20;

/** Lists what is true of a reading, in the words that a control's `shown_for` uses. */
export function factsOf(reading) {
  const has = (key) => key in (reading.first[0] ?? {});
  const isList = has("value") || has("class");
  const facts = {
    read: true,
    table: reading.columns.length > 0,
    values: has("value"),
    sides: has("against"),
    list: isList,
    partial: isList && (has("against") || reading.entries < 2 ** reading.players.length),
    voters: has("player"),
    vote: reading.layout === "weights" && reading.columns.length > 0,
  };
  return new Set([reading.layout, ...Object.keys(facts).filter((fact) => facts[fact])]);
}

const isOfAttack = ({ fields }) => fields.sides?.[0] === "attack";

function hasChances({ reading, whyNoChances }) {
  return reading.in_request.includes("chances") || (reading.layout === "fault_tree" && !whyNoChances);
}

/** Says whether a solution can work on the form's reading. */
export function canWork(solution, form) {
  const { is_estimate, needs_chances } = known.solutions.get(solution);
  const facts = factsOf(form.reading);
  if (is_estimate) return facts.has("values");
  if (isOfAttack(form)) return false;
  if (needs_chances) return hasChances(form);
  const needsWorths = solution === "shapley" || solution === "banzhaf";
  return !needsWorths || !facts.has("partial") || ["last", "monotone"].includes(form.fields.completion?.[0]);
}

/** Lists the solutions that suit the reading. The answer leads with the first. */
export function suitedSolutions(form) {
  const { reading, fields } = form;
  const facts = factsOf(reading);
  const players = reading.players.length;
  const isLong = facts.has("partial") && reading.entries >= FEWEST_IN_A_SAMPLE;
  const isSample = facts.has("values") && (fields.per || fields.weight || isLong);
  if (isOfAttack(form) || (isSample && !fields.error && !fields.completion)) return ["least_squares"];
  if (hasChances(form)) return ["criticality", "birnbaum", "l1"];
  if (facts.has("fault_tree")) return ["l1", "lexcel"];
  if (facts.has("partial") || facts.has("notation") || players > MOST_FOR_BANZHAF) return ["lexcel", "l1"];
  return ["lexcel", "l1", !facts.has("list") && players > MOST_FOR_SHAPLEY ? "banzhaf" : "shapley"];
}

/** Gives the fields that the console adds: those that make the answer, and the `extras` that only say more of it. */
export function suggestedFields(form) {
  const { reading } = form;
  const facts = factsOf(reading);
  const players = reading.players.length;
  const needed = { solutions: suitedSolutions(form) };
  if (facts.has("fault_tree")) needed.common_causes = ["true"];

  const extras = { explain: ["true"] };
  if (!facts.has("list") && players <= (facts.has("voters") ? MOST_VOTERS_DESCRIBED : MOST_EVENTS_DESCRIBED)) {
    extras.describe = ["true"];
  }
  const isAbstract = (facts.has("notation") || facts.has("json")) && !facts.has("voters") && !facts.has("values");
  if (isAbstract && !hasChances(form) && players <= MOST_PLAYERS_SCORED) extras.scores = ["true"];

  // A request in JSON may say these itself, and one that names its method may not allow them.
  const isOpen = (name) => !reading.in_request.includes(name) && !reading.in_request.includes("method");
  const stillOpen = (fields) => Object.fromEntries(Object.entries(fields).filter(([name]) => isOpen(name)));
  return { needed: stillOpen(needed), extras: stillOpen(extras) };
}
