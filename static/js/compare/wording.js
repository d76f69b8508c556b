// A comparison's figures in words.
import { fixed, interval, isFiniteNumber, percent } from "../lib/format.js";

/** @import { Num } from "../lib/types.js" */
/** @import { Bounds, RankedModel } from "./types.js" */

/** Kass and Raftery's grades, by the log Bayes factor at which each begins. */
export const GRADES = [
  { from: 0, name: "not worth more than a bare mention", short: "Bare mention", odds: "1 to 3" },
  { from: 1, name: "positive", short: "Positive", odds: "3 to 20" },
  { from: 3, name: "strong", short: "Strong", odds: "20 to 150" },
  { from: 5, name: "very strong", short: "Very strong", odds: "over 150" },
];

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
