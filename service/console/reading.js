// What the service understood of a file, what it asks, or why it refused.

import { failureView } from "./actions.js";
import { button, byId, errorNote, h, hint, plainTable, scrolling } from "./dom.js";
import { isReady, isTooLargeToPreview, objection, openQuestion } from "./form_state.js";
import { warningList } from "./report.js";
import { rolesTable } from "./roles.js";
import { braced, count, counted, firstFew } from "./text.js";
import { fieldsIn, fieldsNamedIn, inPlainWords, rankControl, sentencesOf } from "./words.js";

const SHOWN = 5;
const PLAYERS_NAMED = 8;
const COLUMNS = {
  line: "Line",
  coalition: "Coalition",
  against: "Against",
  player: "Player",
  value: "Value",
  weight: "Weight",
  class: "Place",
  gate: "Gate",
  text: "Rule",
};

function firstEntries({ first, entries }) {
  const shown = first.slice(0, SHOWN);
  const keys = Object.keys(COLUMNS).filter((key) => shown.some((entry) => key in entry));
  const cell = (value) => (Array.isArray(value) ? braced(value) : String(value ?? ""));
  const rows = shown.map((entry) => keys.map((key) => cell({ gate: "At the top", ...entry }[key])));
  return h(
    "div",
    { id: "entries" },
    rows.length > 0 && scrolling("The first entries", plainTable(keys.map((key) => COLUMNS[key]), rows)),
    entries > rows.length && hint(`The first ${rows.length} of ${count(entries)}.`),
  );
}

const warningsOf = ({ reading, whyNoChances }) => [...reading.warnings, whyNoChances].filter(Boolean);

/** Finds the fields whose controls the messages send one to, and the one that is `blamed` for a refusal. */
export function pointers(form) {
  if (!form.problem) {
    const named = form.reading ? warningsOf(form).flatMap(fieldsNamedIn) : [];
    return { mentioned: named.filter((field) => !rankControl(field).offers_columns) };
  }
  const fields = fieldsIn(form.problem);
  // A question's buttons offer every column, but not every quota.
  if (openQuestion(form)) return { mentioned: fields.filter((field) => field === "quota") };
  return { mentioned: fields, blamed: fields[0] };
}

function questionView(question, answer) {
  function choice(one) {
    const ending = one.players?.length < SHOWN ? "." : "…";
    const whom = one.players && h("span", { class: "hint aside" }, `Ranks ${one.players.join(", ")}${ending}`);
    return button([inPlainWords(one.reads), whom], () => answer(question, one), { class: "choice acts" });
  }
  return h("div", { id: "question" }, h("h3", {}, question.asks), question.choices.map(choice));
}

function refusalView(form, { set, retry }) {
  if (isTooLargeToPreview(form)) return hint("The file is too large to preview. It is read when you press Rank.");
  if (openQuestion(form)) return sentencesOf(form.problem).map((sentence) => hint(sentence));
  const { blamed } = pointers(form);
  const label = blamed && rankControl(blamed).label;
  const goThere = () => (byId(`option-${blamed}`) ?? byId("solutions").querySelector("input")).focus();
  return [
    failureView(form.problem, retry),
    blamed && button(`Go to “${label}”`, goThere),
    blamed in form.fields && button(`Clear “${label}”`, () => set({ [blamed]: [] })),
  ];
}

/** While a question is open, the reading's sentence would state the guess that it asks about. */
function asRead({ reads, players }, question) {
  const whom = `${counted(players.length, "player")}: ${firstFew(players, PLAYERS_NAMED)}.`;
  return h("div", { id: "as-read" }, h("h3", {}, "How it is read"), !question && h("p", {}, reads), h("p", {}, whom));
}

/** `edits` are the form's functions `set`, `setRole`, `answer` and `retry`. */
export function readingView(form, edits) {
  const { reading, problem, table } = form;
  if (!reading && !problem) return hint("Reading…");
  const question = openQuestion(form);
  const isRead = reading && !problem;
  return [
    question && questionView(question, edits.answer),
    h("div", { id: "refusal" }, problem && refusalView(form, edits), objection(form) && errorNote(objection(form))),
    isRead && asRead(reading, question),
    table ? rolesTable(form, edits.setRole) : reading && firstEntries(reading),
    isRead && !question && warningList(warningsOf(form)),
  ];
}

/** Says what Rank would do, or what it is waiting for. */
export function planOf(form) {
  if (form.isStale) return "Reading…";
  if (isReady(form)) return form.problem ? "" : form.reading.plan;
  return openQuestion(form) ? "Answer the question above first." : "See the message above first.";
}
