// What each of a run's maps shows: its values, colour scale, tooltip and words.
import { extent, padded } from "../charts/scale.js";
import { coordinate, significant } from "../lib/format.js";
import { METHODS } from "../lib/methods.js";

/** @import { Picture } from "../charts/heatmap.js" */
/** @import { MapLayout, Num, Posterior } from "../lib/types.js" */
/** @typedef {"mean" | "sd"} Quantity */

const Z95 = 1.96;
/** An intensity's colours span at most this factor, or the empty corners would take most of the scale. */
const WIDEST_RATIO = 3000;

/** @param {MapLayout} layout */
const perArea = ({ unit, court }) => `${court ? "shots" : "points"} per ${unit ? `${unit}²` : "square unit"}`;

/** @param {MapLayout} layout @param {Quantity} quantity */
export function quantityName({ kind }, quantity) {
  if (quantity === "sd") return "uncertainty";
  return kind === "intensity" ? "intensity" : "probability";
}

/** @param {MapLayout} layout @param {Posterior} frame @param {number} cell @returns {[string, string][]} */
function cellRows(layout, frame, cell) {
  const [mean, sd] = [frame.mean[cell] ?? Number.NaN, frame.sd[cell] ?? Number.NaN];
  if (layout.kind === "probability") {
    return [
      ["Probability", significant(mean, 2)],
      ["Its sd", significant(sd, 2)],
    ];
  }
  const [low, high] = [-Z95, Z95].map((z) => significant(Math.exp(mean + z * sd)));
  return [
    ["Intensity", `${significant(Math.exp(mean))} ${perArea(layout)}`],
    ["95% interval", `${low} to ${high}`],
    ["sd of its log", significant(sd, 2)],
  ];
}

/** The colour scale that every method's map shares. @param {MapLayout} layout @param {Quantity} quantity @param {Posterior[]} frames @param {string} positive @returns {Pick<Picture, "colormap" | "range" | "legend" | "logarithmic">} */
export function sharedScale(layout, quantity, frames, positive) {
  const [low, high] = extent(frames.flatMap((frame) => frame[quantity])) ?? [0, 1];
  const intensity = layout.kind === "intensity";
  if (quantity === "sd") {
    return {
      colormap: "spread",
      range: [low, high],
      legend: intensity ? "sd of log intensity" : "sd of the probability",
    };
  }
  if (!intensity) return { colormap: "probability", range: [0, 1], legend: `Probability of ${positive}` };
  // A nearly flat intensity should look flat, not have its last digits stretched over every colour.
  const range = padded([Math.max(low, high - Math.log(WIDEST_RATIO)), high], 0, 0.2);
  const legend = `Intensity (${perArea(layout)})`;
  return { colormap: "amount", range, logarithmic: true, legend };
}

/** @param {MapLayout} layout @param {Quantity} quantity @param {Posterior} frame */
export function methodPicture(layout, quantity, frame) {
  const values = frame[quantity];
  const range = extent(values);
  const logged = quantity === "mean" && layout.kind === "intensity";
  const [low, high] = (range ?? []).map((end) => significant(logged ? Math.exp(end) : end, 2));
  const peak = values.indexOf(range?.[1] ?? Number.NaN);
  const { x, y } = layout;
  const atX = coordinate(x.min + ((x.max - x.min) * ((peak % x.cells) + 0.5)) / x.cells, x);
  const atY = coordinate(y.min + ((y.max - y.min) * (Math.floor(peak / x.cells) + 0.5)) / y.cells, y);
  return {
    picture: { layout, values, describe: (/** @type {number} */ cell) => cellRows(layout, frame, cell) },
    words: range
      ? `From ${low} to ${high}, highest near (${atX}, ${atY}).`
      : "This method has no finite values to show.",
  };
}

/** @param {Quantity} quantity @param {Posterior} first @param {Posterior} second @returns {Num[]} */
function subtract(quantity, first, second) {
  return first[quantity].map((value, cell) => (value ?? Number.NaN) - (second[quantity][cell] ?? Number.NaN));
}

/** One method's map less another's. @param {MapLayout} layout @param {Quantity} quantity @param {Posterior} first @param {Posterior} second @returns {{picture: Picture, words: string}} */
export function differencePicture(layout, quantity, first, second) {
  const values = subtract(quantity, first, second);
  const reach = Math.max(1e-6, ...(extent(values) ?? []).map(Math.abs));
  const [a, b] = [first, second].map(({ method }) => METHODS[method].label);
  const what = quantity === "sd" ? "sd" : layout.kind === "intensity" ? "log intensity" : "probability";
  const higher = Math.round((100 * values.filter((value) => (value ?? 0) > 0).length) / values.length);
  /** @param {number} cell @returns {[string, string][]} */
  const describe = (cell) => [
    [`${a}’s ${what}`, significant(first[quantity][cell])],
    [`${b}’s ${what}`, significant(second[quantity][cell])],
    ["Difference", significant(values[cell], 2)],
  ];
  return {
    picture: {
      layout,
      values,
      describe,
      colormap: "difference",
      range: [-reach, reach],
      legend: `${a} − ${b}, ${what}`,
    },
    words: `${a}’s is higher in ${higher}% of cells. Largest gap: ${significant(reach, 2)}.`,
  };
}
