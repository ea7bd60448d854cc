// A ranking's orders side by side, and what decides between two of its players.

import { awaitChange, inputOf, isUnfinished, submit, withFields } from "./api.js";
import { counted, errorNote, h } from "./dom.js";

function ranksOf(order) {
  const ranks = new Map();
  for (const tie of order) {
    const rank = ranks.size + 1;
    for (const name of tie) ranks.set(name, rank);
  }
  return ranks;
}

function summary(result) {
  const facts = [counted(result.players.length, "player"), counted(result.classes, "class")];
  if (result.monotonic !== null) facts.push(result.monotonic ? "monotonic" : "not monotonic");
  return [
    h("p", { class: "hint" }, [...facts, `method: ${result.methods.join(", ")}`].join(" · ")),
    result.warnings.length > 0 && h("ul", { class: "warnings" }, result.warnings.map((text) => h("li", {}, text))),
  ];
}

function disagreement({ tie_breaks, inversions, pairs }) {
  if (!pairs.length) return h("p", {}, "Lex-cel and L(1) agree on every pair.");
  const [inversion, tieBreak] = ["inversion", "tie_break"].map((kind) => pairs.find((pair) => pair.kind === kind));
  const examples = [
    inversion && `lex-cel puts ${inversion.lexcel} above ${inversion.l1}, and L(1) the reverse`,
    tieBreak && `L(1) puts ${tieBreak.l1} above ${tieBreak.over}, whom lex-cel ties`,
  ].filter(Boolean);
  return h("p", {}, `${counted(inversions, "inversion")} and ${counted(tie_breaks, "tie break")}: ${examples.join("; ")}.`);
}

function verdicts({ pair, solutions }) {
  const row = ([name, verdict]) => {
    const winner = verdict.winner ?? (verdict.comparable === false ? "(incomparable)" : "(tie)");
    const cells = [winner, verdict.class, verdict.size, verdict.difference].map((value) => h("td", {}, String(value ?? "–")));
    return h("tr", {}, h("th", { scope: "row" }, name), cells);
  };
  const headings = ["Solution", "Winner", "Class", "Size", "Difference"].map((text) => h("th", { scope: "col" }, text));
  const table = h("table", {}, h("caption", {}, `${pair[0]} against ${pair[1]}`), h("tr", {}, headings), Object.entries(solutions).map(row));
  return h("div", { class: "scroll" }, table);
}

async function compare(job, pair) {
  const changes = { pair, label: pair.join(" against ").slice(0, 200).toWellFormed(), webhook: undefined, scores: undefined, minimal: undefined };
  let comparison = await submit("comparison", withFields(await inputOf(job), changes));
  while (isUnfinished(comparison)) comparison = await awaitChange(comparison);
  if (!comparison.result) throw new Error(comparison.error?.detail ?? "The comparison was cancelled.");
  return verdicts(comparison.result);
}

export const comparisonView = ({ result }) => [summary(result), verdicts(result)];

export function rankingView(job, onNewJob) {
  const solutions = Object.entries(job.result.solutions);
  const allRanks = new Map(solutions.filter(([, { order }]) => order).map(([name, { order }]) => [name, ranksOf(order)]));
  const [firstName, firstRanks] = [...allRanks][0] ?? [];
  const verdict = h("div", { id: "verdict", "aria-live": "polite" });
  let chosen = [];

  async function choose(name) {
    chosen = chosen.includes(name) ? chosen.filter((other) => other !== name) : [...(chosen.length === 1 ? chosen : []), name];
    for (const button of columns.querySelectorAll("button")) button.ariaPressed = String(chosen.includes(button.textContent));
    const pair = chosen;
    verdict.replaceChildren(pair.length === 2 ? "Comparing…" : "");
    if (pair.length < 2) return;
    const outcome = await compare(job, pair).catch((error) => errorNote(error.message));
    if (pair === chosen) verdict.replaceChildren(outcome);
    onNewJob();
  }

  function player(name, rank) {
    const disputed = [...allRanks.values()].some((ranks) => ranks.get(name) !== firstRanks.get(name));
    const move = Math.sign(rank - firstRanks?.get(name));
    const classes = ["player", disputed && "disputed", move < 0 && "up", move > 0 && "down"];
    return h("button", { type: "button", class: classes.filter(Boolean).join(" "), "aria-pressed": "false", onclick: () => choose(name) }, name);
  }

  function orderList(name, order) {
    const item = (tie) => {
      const rank = allRanks.get(name).get(tie[0]);
      const tied = tie.length > 1;
      return h("li", { class: tied && "tie" }, h("span", { class: "rank" }, tied ? `${rank}=` : `${rank}`), tie.map((member) => player(member, rank)));
    };
    return h("ol", {}, order.map(item));
  }

  function relationList(atLeast) {
    const item = (name) => h("li", {}, player(name), `≥ ${atLeast[name].filter((other) => other !== name).join(", ") || "no other"}`);
    return h("ul", { class: "relation" }, job.result.players.map(item));
  }

  const column = ([name, { order, at_least }]) => h("section", { "aria-label": name }, h("h3", {}, name), order ? orderList(name, order) : relationList(at_least));
  const columns = h("div", { class: "orders" }, solutions.map(column));
  const legend = allRanks.size > 1 ? `Orange marks a player whose rank depends on the solution; ▲▼ compare it with ${firstName}. ` : "";
  return [
    summary(job.result),
    job.result.disagreements && disagreement(job.result.disagreements),
    columns,
    h("p", { class: "hint" }, `${legend}A rank with = is a tie. Choose two players to see what decides between them.`),
    verdict,
  ];
}
