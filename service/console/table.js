// The table of a ranking. It starts short, folds large ties, and can be searched.

import { button, h, headings, hint, scrolling } from "./dom.js";
import { count, counted } from "./text.js";

const FIRST_LINES = 25;
const MORE_LINES = 200;
const LARGE_TIE = 6;
const SHOWN_OF_TIE = 3;
const FIND = "Find a player";

/** Runs of rows that tie under every solution. */
function tiesOf(rows) {
  const ties = [];
  for (const row of rows) {
    const isTie = row.tied.length === Object.keys(row.ranks).length;
    if (isTie && JSON.stringify(ties.at(-1)?.[0].ranks) === JSON.stringify(row.ranks)) ties.at(-1).push(row);
    else ties.push([row]);
  }
  return ties;
}

/** A browser would break "Lex-cel" at its hyphen. */
function wholeWords(text) {
  return text.split(/( )/).map((word) => (word.includes("-") ? h("span", { class: "word" }, word) : word));
}

function bar(share, largest) {
  const fill = h("span", { class: share < 0 && "negative" });
  fill.style.width = `${(100 * Math.abs(share)) / largest}%`;
  return h("span", { class: "bar" }, fill);
}

function arrow(move) {
  const [label, sign] = move < 0 ? ["better", " ▲"] : ["worse", " ▼"];
  return move !== 0 && h("span", { role: "img", "aria-label": label }, sign);
}

/** Leaves out what is said of the scores, and explains the arrows. */
function legendOf({ columns, legend, rows, titles }) {
  const ofScores = columns.filter(({ holds }) => holds === "score");
  const ofShown = ofScores.reduce((text, column) => text.replace(column.legend, ""), legend).trim();
  const hasMoves = rows.some(({ ranks }) => new Set(Object.values(ranks)).size > 1);
  const ofArrows = hasMoves && `▲ is better and ▼ worse than by ${Object.values(titles)[0]}.`;
  return [ofShown, ofArrows].filter(Boolean).join(" ");
}

/** The service has made the text of each cell. `name` makes the element that names a player. */
export function standingsTable(standings, name) {
  // Vectors and matrices have a section of their own.
  const shown = standings.columns.filter(({ holds, is_repeat }) => holds !== "score" && !is_repeat);
  const [, ...columns] = shown;
  const rows = standings.rows.map((row, place) => ({ ...row, place }));
  const [first] = Object.keys(standings.titles);
  const largest = rows.reduce((most, { share }) => Math.max(most, Math.abs(share)), 0);
  const [ties, unfolded] = [tiesOf(rows), new Set()];
  let most = FIRST_LINES;

  function cell({ heading, cells, holds, solution }, { place, ranks, share }) {
    const move = solution ? ranks[solution] - ranks[first] : 0;
    // The rows are in the first solution's order, so a reason for another order says whose it is.
    const explained = standings.same_as[standings.explained] ?? standings.explained;
    const isOthersReason = heading.startsWith("Why") && cells[place] && explained !== first;
    const whose = isOthersReason && `By ${standings.titles[standings.explained]}: `;
    const attributes = { class: move ? `${holds} moved` : holds, "data-heading": heading };
    return h("td", attributes, heading === "Share" && bar(share, largest), whose, cells[place].trim(), arrow(move));
  }

  function line(row) {
    return h("tr", {}, h("th", { scope: "row" }, name(row.player)), columns.map((column) => cell(column, row)));
  }

  /** The pressed button goes away, so the focus moves to the first line that it brought. */
  function reveal(place, lines) {
    most += lines;
    draw();
    body.children[place]?.querySelector("button")?.focus();
  }

  function fold(tie, place) {
    const onclick = () => {
      unfolded.add(tie);
      reveal(place, Math.min(tie.length, MORE_LINES));
    };
    const label = `Show ${count(tie.length - SHOWN_OF_TIE)} more who tie with these`;
    return h("tr", {}, h("td", { colspan: columns.length + 1, class: "fold" }, button(label, onclick)));
  }

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const folded = (tie) => (tie.length < LARGE_TIE || unfolded.has(tie) ? tie : [...tie.slice(0, SHOWN_OF_TIE), tie]);
    const isWanted = ({ player, label }) => `${player} ${label}`.toLowerCase().includes(wanted);
    const lines = wanted ? rows.filter(isWanted) : ties.flatMap(folded);
    const lineOrFold = (entry, place) => (Array.isArray(entry) ? fold(entry, place) : line(entry));
    body.replaceChildren(...lines.slice(0, most).map(lineOrFold));
    found.textContent = wanted ? `${counted(lines.length, "player")} found.` : "";
    more.hidden = lines.length <= most;
    more.textContent = `Show ${Math.min(lines.length - most, MORE_LINES)} more rows`;
  }

  const body = h("tbody");
  const search = h("input", { type: "search", "aria-label": FIND, placeholder: FIND, oninput: draw });
  search.hidden = rows.length <= FIRST_LINES;
  const found = h("span", { class: "hint", "aria-live": "polite" });
  const more = button("", () => reveal(most, MORE_LINES));
  draw();
  const table = h("table", {}, headings(shown.map(({ heading }) => wholeWords(heading))), body);
  // A reason gets a line of its own under its row, so that it never squeezes the other columns.
  const hasReasons = Boolean(standings.explained);
  table.classList.toggle("explained", hasReasons);
  table.style.setProperty("--columns", shown.length - hasReasons);
  const legend = legendOf(standings);
  const framed = h("div", { class: "standings" }, scrolling("The ranking", table));
  return [h("div", { class: "row" }, search, found), framed, more, legend && hint(legend)];
}
