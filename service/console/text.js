// Numbers and names within a sentence.

export const count = (number) => number.toLocaleString("en");

export const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export function firstFew(items, most) {
  const rest = items.length > most ? ` and ${count(items.length - most)} more` : "";
  return items.slice(0, most).join(", ") + rest;
}

export const capital = (text) => text[0].toUpperCase() + text.slice(1);

export const braced = (coalition) => `{${coalition.join(", ")}}`;
