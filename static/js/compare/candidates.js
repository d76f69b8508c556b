// The candidates of the comparison form, apart from its elements.
import { formulaText, groupText, termText, variableOf, withoutTerm } from "../builder/formula.js";
import { findColumn, settingsOf } from "../dataset/draft.js";

/** @import { Formula } from "../builder/types.js" */
/** @import { Dataset, Setting } from "../lib/types.js" */

/**
 * @typedef {object} Candidate
 * @property {string[]} without the texts of the shared formula's terms that it lacks
 * @property {import("../dataset/draft.js").Draft} settings one that is blank is the shared one
 */

/** The baseline, as --candidate takes it. */
export const BASELINE = "none";

/** The shared formula with a candidate's terms only. @param {Formula} formula @param {string[]} without @returns {Formula} */
export function reduced(formula, without) {
  const groups = formula.groups.filter((group) => !without.includes(groupText(group)));
  const { terms } = formula.terms.filter((term) => without.includes(termText(term))).reduce(withoutTerm, formula);
  return { ...formula, terms, groups };
}

/**
 * A candidate as --candidate takes it.
 * @param {Candidate} candidate
 * @param {Setting[]} own the settings that it may have of its own
 * @param {{model?: unknown, formula?: unknown}} shared
 * @param {Formula} [formula] the shared terms
 */
export function candidateText({ without, settings }, own, shared, formula) {
  const given = settingsOf(own, settings, String(settings.model || shared.model));
  const pieces = Object.entries(given).map(([name, value]) => `${name.replaceAll("_", "-")}=${value}`);
  if (formula && !given.formula && (without.length > 0 || pieces.length === 0)) {
    const kept = reduced(formula, without);
    // Without a shared formula, one here would bring another prior.
    const columns = kept.terms.map(([{ column }]) => column).join(",");
    pieces.unshift(shared.formula ? `formula=${formulaText(kept)}` : columns || BASELINE);
  }
  return pieces.join("; ") || `model=${shared.model}`;
}

/** The inverse of candidateText, for a comparison that is run again. @param {Dataset} dataset @param {Setting[]} own @param {string} text */
export function parseCandidate(dataset, own, text) {
  /** @type {Record<string, string>} */
  const settings = {};
  const rest = (text.match(/(?:`[^`]*`|[^;])+/g) ?? []).filter((piece) => {
    const [key, ...value] = piece.split("=");
    const name = key.trim().replaceAll("-", "_");
    const isSetting = value.length > 0 && own.some((setting) => setting.name === name);
    if (isSetting) settings[name] = value.join("=").trim();
    return !isSetting;
  });
  const list = rest.join(";").trim();
  if (!list) return { settings };
  // A name may hold commas, so whole names are looked for as well as the pieces between commas.
  const whole = dataset.columns.filter(({ name }) => `,${list},`.includes(`,${name},`));
  const pieces = list.split(",").flatMap((ref) => findColumn(dataset, ref) ?? []);
  return { predictors: [...new Set([...whole, ...pieces])].map(({ name }) => name), settings };
}

/** The terms that a list of predictors leaves out. @param {Formula | undefined} formula @param {string[] | undefined} predictors */
export function termsWithout(formula, predictors) {
  const kept = predictors?.map((name) => variableOf(name).text);
  return (formula?.terms.map(termText) ?? []).filter((text) => kept && !kept.includes(text));
}
