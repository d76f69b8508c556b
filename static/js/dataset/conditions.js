// A row filter's conditions, between their text and their three parts.

/** @typedef {{column: string, sign: string, value: string}} Condition */

/** With their words. A sign comes before any that it starts with. @type {[string, string][]} */
export const SIGNS = [
  ["=", "is"],
  ["!=", "is not"],
  ["<=", "is at most"],
  ["<", "is below"],
  [">=", "is at least"],
  [">", "is above"],
];

/** @type {Record<string, string>} */
const SPELLINGS = { "==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=" };

/** A name may hold a sign, so the longest name that fits is taken. @param {string[]} names @param {string} text @returns {Condition} */
export function conditionOf(names, text) {
  const splits = [...text.matchAll(/==|<>|[!<>]?=|[<>≠≤≥]/g)].map(({ 0: sign, index }) => ({
    column: text.slice(0, index).trim(),
    sign: SPELLINGS[sign] ?? sign,
    value: text.slice(index + sign.length),
  }));
  const nameOf = (/** @type {string} */ ref) =>
    names.find((name) => name === ref) ?? names.find((name) => name.toLowerCase() === ref.toLowerCase());
  const known = splits.findLast(({ column }) => nameOf(column));
  return known
    ? { ...known, column: nameOf(known.column) ?? "" }
    : (splits[0] ?? { column: text, sign: "=", value: "" });
}

/** The texts of the conditions that are complete. @param {Condition[]} conditions */
export function conditionTexts(conditions) {
  return conditions.filter(({ value }) => value.trim()).map(({ column, sign, value }) => column + sign + value);
}
