// Edits a formula's parts, and prints them. Only the server parses, so the two can never disagree about a text.

/** @import { Formula, Group, Parsed, Role, Term, Variable } from "./types.js" */

const PLAIN_NAME = /^\p{L}[\p{L}\p{Nd}._]*$/u;
export const SMOOTH = "s";

/** A column, or a function of one. @param {string} column @param {string} [call] @returns {Variable} */
export function variableOf(column, call = "") {
  const name = PLAIN_NAME.test(column) ? column : `\`${column.replace(/[`\\]/g, "\\$&")}\``;
  return { text: call ? `${call}(${name})` : name, column, function: call };
}

/** Sorts the server's terms by their kind. @param {Parsed} parsed @returns {Formula} */
export function formulaOf({ response, trials, failures, weights, status, terms }) {
  const ofKind = (/** @type {string} */ kind) => terms.filter((term) => term.kind === kind);
  const smooths = ofKind("smooth").map(({ text, variables: [inner] }) => [
    { text, column: inner.function ? "" : inner.column, function: SMOOTH },
  ]);
  return {
    response: { value: response ?? undefined, trials, failures, weights, status },
    terms: [...ofKind("effect").map(({ variables }) => variables), ...smooths],
    offsets: ofKind("offset").flatMap(({ variables }) => variables),
    groups: ofKind("group").map(({ variables, intercept = false, slopes = [], independent = false }) => ({
      by: variables,
      intercept,
      slopes,
      independent,
    })),
  };
}

/** @param {Term} term */
export const termText = (term) => term.map(({ text }) => text).join(":");

/** @param {Group} group */
export function groupText({ by, intercept, slopes, independent }) {
  const effects = [intercept ? "1" : "0", ...slopes.map(termText)];
  return `(${effects.join(" + ")} ${independent ? "||" : "|"} ${termText(by)})`;
}

/** @param {Formula["response"]} response */
function leftText({ value, trials, failures, weights, status }) {
  const second = failures ?? status;
  const main = second ? `${failures ? "cbind" : "Surv"}(${value?.text}, ${second.text})` : (value?.text ?? "");
  const extras = [trials && `trials(${trials.text})`, weights && `weights(${weights.text})`].filter(Boolean);
  return extras.length > 0 ? `${main} | ${extras.join(" + ")}` : main;
}

/** @param {Formula} formula */
export function formulaText({ response, terms, offsets, groups }) {
  const right = [...terms.map(termText), ...offsets.map(({ text }) => `offset(${text})`), ...groups.map(groupText)];
  return `${leftText(response)} ~ ${right.join(" + ") || "1"}`.trim();
}

/** Whether a term has all of another's variables. @param {Term} term @param {Term} part */
export const holds = (term, part) => part.every(({ text }) => term.some((other) => other.text === text));

/** @param {Term} a @param {Term} b */
export const sameTerm = (a, b) => a.length === b.length && holds(a, b);

/** The variable by which a column stands alone in the formula, if it does. @param {Formula} formula @param {string} column */
export function mainEffectOf({ terms }, column) {
  return terms.find((term) => term.length === 1 && term[0].column === column)?.[0];
}

/** The columns that serve as something other than predictors. @param {Formula} formula */
export function otherColumns({ response, offsets, groups }) {
  return [...Object.values(response), ...offsets, ...groups.flatMap(({ by }) => by)].map((one) => one?.column);
}

/** Drops terms, and the slopes that match. @param {Formula} formula @param {(term: Term) => boolean} dropped @returns {Formula} */
function without(formula, dropped) {
  const kept = (/** @type {Term[]} */ terms) => terms.filter((term) => !dropped(term));
  const groups = formula.groups.map((group) => ({ ...group, slopes: kept(group.slopes) }));
  return {
    ...formula,
    terms: kept(formula.terms),
    groups: groups.filter(({ intercept, slopes }) => intercept || slopes.length > 0),
  };
}

/** Takes out a term, with every interaction and slope that rests on it. @param {Formula} formula @param {Term} term */
export const withoutTerm = (formula, term) => without(formula, (other) => holds(other, term));

/** @param {Formula} formula @param {string} column */
export const withoutColumn = (formula, column) =>
  without(formula, (term) => term.some((variable) => variable.column === column));

/** Adds terms, each before the higher interactions. @param {Formula} formula @param {Term[]} terms @returns {Formula} */
export function withTerms(formula, terms) {
  const fresh = terms.filter((term) => !formula.terms.some((other) => sameTerm(term, other)));
  return { ...formula, terms: [...formula.terms, ...fresh].sort((a, b) => a.length - b.length) };
}

/** Treats a predictor another way wherever it stands. A smooth stands alone. @param {Formula} formula @param {Variable} old @param {string} call @returns {Formula} */
export function treated(formula, old, call) {
  const next = variableOf(old.column, call);
  const rest = call === SMOOTH ? without(formula, (term) => term.length > 1 && holds(term, [old])) : formula;
  const swapped = (/** @type {Term[]} */ terms) =>
    terms.map((term) => term.map((variable) => (variable.text === old.text ? next : variable)));
  // Beside a smooth, each group's own slope stays a straight line.
  const groups = rest.groups.map((group) => (call === SMOOTH ? group : { ...group, slopes: swapped(group.slopes) }));
  return { ...rest, terms: swapped(rest.terms), groups };
}

/** Gives a column a role on the left, or with no variable frees the role. @param {Formula} formula @param {Role} role @param {Variable} [variable] @returns {Formula} */
export function withRole(formula, role, variable) {
  const rivals = variable && role !== "value" && role !== "weights" ? ["trials", "failures", "status"] : [];
  const others = Object.entries(formula.response).filter(
    ([name, other]) => name !== role && !rivals.includes(name) && other?.column !== variable?.column,
  );
  const response = Object.fromEntries(variable ? [...others, [role, variable]] : others);
  return { ...(variable ? withoutColumn(formula, variable.column) : formula), response };
}

/** Explains another column by the same terms. Trials, censoring and exposure belonged to the old one. @param {Formula} formula @param {string} column */
export function withResponse(formula, column) {
  const groups = formula.groups.filter(({ by }) => by.every((variable) => variable.column !== column));
  const { weights } = formula.response;
  return withRole({ ...formula, response: { weights }, offsets: [], groups }, "value", variableOf(column));
}

/** The variables that may be paired or given slopes. @param {Formula} formula */
export const pairable = ({ terms }) =>
  terms.flatMap((term) => (term.length === 1 && term[0].function !== SMOOTH ? term : []));

/** The interactions with a variable that could be added, since all their lower terms are there. @param {Formula} formula @param {Variable} variable */
export function interactionsWith(formula, variable) {
  const order = pairable(formula).map(({ text }) => text);
  const keyOf = (/** @type {Term} */ term) => JSON.stringify(term.map(({ text }) => text).sort());
  const present = new Set(formula.terms.map(keyOf));
  return formula.terms
    .filter((term) => !holds(term, [variable]) && term[0].function !== SMOOTH)
    .map((term) => [...term, variable].sort((a, b) => order.indexOf(a.text) - order.indexOf(b.text)))
    .filter((term) => !present.has(keyOf(term)) && term.every((_, i) => present.has(keyOf(term.toSpliced(i, 1)))));
}
