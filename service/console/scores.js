// For those who study rankings: the scores as the paper writes them, and a relation as a relation.

import { h, headings, hint, scrolling } from "./dom.js";

const MOST_PLAYERS = 40;
const MOST_CLASSES = 40;

const marked = (number, isDeciding) => (isDeciding ? h("mark", {}, number) : number);

/** For each player, the entry at which it is first ahead of the next below it. */
function decidingEntries({ order, reasons = [] }) {
  return new Map(reasons.flatMap((reason, step) => order[step].map((player) => [player, reason])));
}

function vectors(outcome) {
  const deciding = decidingEntries(outcome);
  function line(player) {
    const entry = (number, place) => [place > 0 && ", ", marked(number, deciding.get(player)?.class === place + 1)];
    return h("li", {}, "θ", h("sup", {}, player), " = (", outcome.scores[player].map(entry), ")");
  }
  return [
    h("h4", {}, "Lex-cel vectors"),
    hint("Entry k counts the player's coalitions in the k-th best class."),
    h("ul", { class: "vectors" }, outcome.order.flat().map(line)),
  ];
}

function matrices(outcome) {
  const deciding = decidingEntries(outcome);
  function matrix(player) {
    const [byClass, entry, label] = [outcome.scores[player], deciding.get(player), `The matrix of ${player}`];
    const isDeciding = (place, size) => entry?.class === place + 1 && entry.size === size;
    const cell = (place, size) => h("td", {}, marked(byClass[place][size - 1], isDeciding(place, size)));
    const rows = byClass[0].map((_, row) => h("tr", {}, byClass.map((_, place) => cell(place, row + 1))));
    const table = h("table", { class: "matrix", "aria-label": label }, h("tbody", {}, rows));
    return h("li", {}, h("span", {}, "M", h("sup", {}, player), " ="), scrolling(label, table));
  }
  return [
    h("h4", {}, "L(1) matrices"),
    hint("Row r and column k count the player's coalitions of size r in the k-th best class."),
    hint("They are compared column by column."),
    h("ul", { class: "matrices" }, outcome.order.flat().map(matrix)),
  ];
}

export const hasRoomForScores = ({ players, classes }) => players.length <= MOST_PLAYERS && classes <= MOST_CLASSES;

export function scoresView(result) {
  const { lexcel, l1 } = result.solutions;
  const hasAll = (outcome) => Object.keys(outcome?.scores ?? {}).length === result.players.length;
  if (!hasRoomForScores(result) || !(hasAll(lexcel) || hasAll(l1))) return false;
  const hasMarks = [lexcel, l1].some((outcome) => outcome?.reasons?.length);
  return h(
    "section",
    { id: "scores" },
    h("h3", {}, "The scores"),
    hasMarks && hint("A marked entry is the first in which a player is ahead of the next below it."),
    hasAll(lexcel) && vectors(lexcel),
    hasAll(l1) && matrices(l1),
  );
}

export function relationsView({ players, solutions }, { relations, titles }) {
  function grid(name) {
    const atLeast = new Map(Object.entries(solutions[name].at_least));
    function sign(one, other) {
      const [isAbove, isBelow] = [atLeast.get(one).includes(other), atLeast.get(other).includes(one)];
      if (isAbove === isBelow) return isAbove ? "~" : "·";
      return isAbove ? "≻" : "≺";
    }
    const cells = (one) => players.map((other) => h("td", {}, sign(one, other)));
    const rows = players.map((one) => h("tr", {}, h("th", { scope: "row" }, one), cells(one)));
    const title = `Every pair, by ${titles[name]}`;
    return [
      h("h3", {}, title),
      hint("The row's player is better than the column's (≻), worse (≺), as good (~), or they cannot be compared (·)."),
      scrolling(title, h("table", { class: "relation" }, headings(["Player", ...players]), h("tbody", {}, rows))),
    ];
  }
  return players.length <= MOST_PLAYERS && relations.map((name) => h("section", {}, grid(name)));
}
