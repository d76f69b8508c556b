// What differs between two runs, and what moved because of it.
import { extent } from "../charts/scale.js";
import { capitalised, factorAtLeast, isFiniteNumber, listed, percent, significant } from "../lib/format.js";

/** @import { Method, Num, Result } from "../lib/types.js" */

/** Less than this, as a share of the gap between the bounds or of the posterior's width, is not called a change. */
const LEAST_CHANGE = { gap: 0.1, width: 0.01 };
/** Kass and Raftery's least Bayes factor that is worth a mention. */
const LEAST_FACTOR = 3;

/** The settings that the controls beside the chart change, in words. @param {Pick<Result, "model" | "settings">} run */
export function steered({ model, settings }) {
  return {
    order: `n\u00a0=\u00a0${settings.order ?? 2}`,
    model,
    preset: settings.preset === "paper" ? "the paper’s preset" : "the recommended preset",
  };
}

/** The names of the steered settings that differ. @param {Parameters<typeof steered>[0][]} runs */
export function differing(...runs) {
  const [before, after] = runs.map(steered);
  return /** @type {const} */ (["order", "model", "preset"]).filter((name) => before[name] !== after[name]);
}

/** How many times as wide one posterior is as another: the geometric mean of the ratios of their sds. @param {Pick<Method, "sd">} [method] @param {Pick<Method, "sd">} [reference] */
export function widthRatio(method, reference) {
  const logs = (method?.sd ?? [])
    .map((sd, i) => Math.log((sd ?? 0) / (reference?.sd?.[i] ?? 0)))
    .filter(isFiniteNumber);
  return Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length);
}

/** @param {string} what @param {Num} before @param {Num} after @param {number} [least] */
function shift(what, before, after, least = 0) {
  if (!isFiniteNumber(before) || !isFiniteNumber(after)) return "";
  const size = Math.abs(after - before);
  if (size <= least) return `${what} held still`;
  return `${what} ${after > before ? "rose" : "fell"} by ${significant(size, 2)} nats`;
}

/** @param {Result} result */
function widthInWords({ evidence: { lower, upper } }) {
  return isFiniteNumber(lower) && isFiniteNumber(upper) ? `${significant(upper - lower, 2)} nats wide` : "open";
}

/** The same evidence, by another method. @param {Result} before @param {Result} after */
function methodMoved(before, after) {
  const ratio = widthRatio(after.methods.chivi, before.methods.chivi);
  const change = Math.abs(ratio - 1);
  const width =
    change < LEAST_CHANGE.width ? "kept its width" : `grew ${percent(change)} ${ratio > 1 ? "wider" : "narrower"}`;
  const gaps = [before, after].map(
    ({ methods }) => (methods.chivi.cubo ?? Number.NaN) - (methods.bbvi.elbo ?? Number.NaN),
  );
  const least = LEAST_CHANGE.gap * Math.abs(extent(gaps)?.[0] ?? 0);
  const moves = [
    shift("CHIVI’s CUBO", before.methods.chivi.cubo, after.methods.chivi.cubo, least),
    shift("the ELBO", before.methods.bbvi.elbo, after.methods.bbvi.elbo, least),
    isFiniteNumber(ratio) ? `CHIVI’s posterior ${width}` : "",
  ];
  return `${listed(moves.filter(Boolean))}. The final interval was ${widthInWords(before)}, and is now ${widthInWords(after)}.`;
}

/** Another model's evidence for the same data. @param {Result} before @param {Result} after */
function modelMoved(before, after) {
  const [old, now] = [before.evidence, after.evidence];
  const least = (now.lower ?? Number.NaN) - (old.upper ?? Number.NaN);
  const most = (now.upper ?? Number.NaN) - (old.lower ?? Number.NaN);
  const lead = extent([least, -most])?.[1] ?? 0;
  const moved = shift("the log evidence", old.estimate, now.estimate);
  if (lead < Math.log(LEAST_FACTOR)) {
    if (Number.isNaN(least + most)) return "an upper bound cannot be trusted, so the two models cannot be ranked.";
    return `${moved}, which does not clearly favour either model.`;
  }
  const favoured = `the data favour ${(least > 0 ? after : before).model} by a factor of at least ${factorAtLeast(lead)}.`;
  return Number.isNaN(least + most) ? favoured : `${moved}: ${favoured}`;
}

/** @param {Result} before @param {Result} after */
export function whatMoved(before, after) {
  const names = differing(before, after);
  const [from, to] = [before, after].map((run) => listed(names.map((name) => steered(run)[name])));
  const change = names.length > 0 ? `From ${from} to ${to}, ` : "";
  // A run of the first release has no measure.
  const measured = before.outcome.measure && after.outcome.measure;
  const [first, second] = [before, after].map(({ outcome }) =>
    JSON.stringify(measured ? outcome.measure : [outcome.kind, outcome.digest]),
  );
  if (first !== second) {
    return capitalised(`${change}the data are not read alike, so the two evidences do not compare.`);
  }
  return capitalised(change + (names.includes("model") ? modelMoved : methodMoved)(before, after));
}
