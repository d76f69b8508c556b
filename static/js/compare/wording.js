// A comparison's figures in words.
import { fixed, interval, isFiniteNumber, percent, significant } from "../lib/format.js";

/** @import { Num } from "../lib/types.js" */
/** @import { Bounds, Inclusion, Leaders, RankedModel } from "./types.js" */

/** Kass and Raftery's grades, by the log Bayes factor at which each begins. */
export const GRADES = [
  { from: 0, name: "inconclusive", short: "Inconclusive", odds: "1 to 3" },
  { from: Math.log(3), name: "positive", short: "Positive", odds: "3 to 20" },
  { from: 3, name: "strong", short: "Strong", odds: "20 to 150" },
  { from: 5, name: "very strong", short: "Very strong", odds: "over 150" },
];

/** What a badge calls a grade. @param {string} grade */
export const gradeWords = (grade) => (grade === "inconclusive" || grade === "open" ? grade : `${grade} evidence`);

/** The least that a Bayes factor can be, rounded down. @param {number} log */
function leastFactor(log) {
  const power = Math.floor(log / Math.LN10);
  const digits = Math.floor(100 * Math.exp(log - power * Math.LN10)) / 100;
  return power < 6 ? significant(digits * 10 ** power) : `${fixed(digits)} × 10^${power}`;
}

/** The Bayes factor of the best model against its nearest rival. For a result that lacks it, it is worked out from the intervals. @param {Leaders} leaders */
export function leadOf({ models, verdict, sentence, headline, grade, bayes_factor }) {
  if (grade) return { headline: headline ?? sentence, grade, factor: bayes_factor };
  const rivals = models.slice(1).filter(({ log_bayes_factor }) => isFiniteNumber(log_bayes_factor.upper));
  const [rival] = rivals.sort((a, b) => (b.log_bayes_factor.upper ?? 0) - (a.log_bayes_factor.upper ?? 0));
  if (!rival || verdict === "open") return { headline: sentence, grade: "open", factor: undefined };
  const { lower: behind, upper: nearest } = rival.log_bayes_factor;
  const [lower, upper] = [-(nearest ?? 0), behind === null ? null : -behind];
  const factor = { lower, upper, text: `at least ${leastFactor(lower)}`, against: rival.label };
  const { name } = GRADES.findLast(({ from }) => lower >= from) ?? GRADES[0];
  const ratio = `data are ${factor.text} times as probable under “${models[0].label}” as under “${rival.label}”`;
  return {
    headline: name === GRADES[0].name ? `Inconclusive: the ${ratio}.` : `The ${ratio}: ${name} evidence.`,
    grade: name,
    factor,
  };
}

/** What a term's inclusion Bayes factor says, and the look that goes with it. @param {Inclusion} inclusion @returns {{side: "in" | "out" | "open", words: string}} */
export function inclusionVerdict({ grade, log_bayes_factor }) {
  if (grade === "inconclusive") return { side: "open", words: "The data do not say" };
  if (!grade || grade === "open") return { side: "open", words: "Not settled" };
  return (log_bayes_factor?.lower ?? 0) > 0
    ? { side: "in", words: `Yes: ${grade} evidence` }
    : { side: "out", words: `No: ${grade} evidence against` };
}

/** A range of probability, rounded outwards. It never shows a certainty. @param {Bounds} bounds */
export function percentRange({ lower, upper }) {
  if (!isFiniteNumber(lower) || !isFiniteNumber(upper)) return "–";
  const [from, to] = [Math.floor(1000 * lower) / 10, Math.ceil(1000 * upper) / 10];
  if (to <= 0.1) return "< 0.1%";
  return from >= 99.9 ? "> 99.9%" : `${fixed(from, 1)}–${fixed(to, 1)}%`;
}

/** @param {Num} share */
export function percentOf(share) {
  const plain = isFiniteNumber(share) && share >= 0.001 && share <= 0.999;
  return plain ? percent(share, 1) : percentRange({ lower: share, upper: share });
}

/** The evidence's status, or else why there is none. @param {RankedModel} model */
export function stateOf({ error, fitting, evidence }) {
  if (error) return "failed";
  if (fitting) return "running";
  return isFiniteNumber(evidence.lower) ? evidence.status : "not fitted";
}

/** Returns a writer of intervals that all have the same decimals: two, or three when the lead is slim. @param {RankedModel[]} models */
export function intervalWriter([, second]) {
  const decimals = Math.abs(second?.log_bayes_factor.upper ?? 1) < 0.1 ? 3 : 2;
  return (/** @type {Bounds} */ bounds) => interval(bounds, decimals);
}
