// What each of a run's maps shows: its values, colour scale, tooltip and words.
import { THINNEST, trueAspect } from "../charts/heatmap.js";
import { cellText } from "../charts/map-axes.js";
import { extent, padded, Z95 } from "../charts/scale.js";
import { count, significant } from "../lib/format.js";
import { METHODS } from "../lib/methods.js";

/** @import { Picture } from "../charts/heatmap.js" */
/** @import { MapLayout, Posterior } from "../lib/types.js" */
/** @typedef {"mean" | "sd"} Quantity */

/** An intensity's colours span at most this factor, or the empty corners would take most of the scale. */
const WIDEST_RATIO = 3000;

/**
 * What the values of a layout are. The maps of a kind differ from the others in nothing else.
 * @param {MapLayout} layout @param {string} [positive] the event whose probability is mapped
 */
export function mappedValues({ kind, unit, court }, positive = "") {
  const things = court ? "shots" : "points";
  const perArea = `${things} per ${unit ? `${unit}²` : "square unit"}`;
  return {
    intensity: {
      title: "Each method’s map",
      perArea,
      about: `Intensity is the expected number of ${things} in a unit of area. Uncertainty is the sd of its logarithm.`,
      logarithmic: true,
      legends: { mean: `Intensity (${perArea})`, sd: "sd of log intensity" },
      rows: (/** @type {number} */ mean, /** @type {number} */ sd) => ({
        Intensity: `${significant(Math.exp(mean))} ${perArea}`,
        "95% interval": [-Z95, Z95].map((z) => significant(Math.exp(mean + z * sd))).join(" to "),
        "sd of its log": significant(sd, 2),
      }),
    },
    probability: {
      title: "What the model predicts",
      perArea,
      about: `The probability of ${positive}, and its sd, with any other predictors at typical values. Dots are the positive rows and crosses the rest.`,
      logarithmic: false,
      legends: { mean: `Probability of ${positive}`, sd: "sd of the probability" },
      rows: (mean = 0, sd = 0) => ({ Probability: significant(mean, 2), "Its sd": significant(sd, 2) }),
    },
  }[kind];
}

/** What a reader needs to know of how a map is drawn. @param {MapLayout} layout */
export function drawingNotes(layout) {
  const { court, points } = layout;
  const aspect = trueAspect(layout);
  const notes = [
    court && points.class && "Dots are made shots and crosses are misses.",
    Math.max(aspect, 1 / aspect) > THINNEST &&
      "The window is too thin to draw to scale, so its short side is stretched.",
    points.total > points.x.length && `${count(points.x.length)} of the ${count(points.total)} points are drawn.`,
  ];
  return notes.filter(Boolean);
}

/** The colour scale that every method's map shares. @param {MapLayout} layout @param {Quantity} quantity @param {Posterior[]} frames @param {string} positive @returns {Pick<Picture, "colormap" | "range" | "legend" | "logarithmic">} */
export function sharedScale(layout, quantity, frames, positive) {
  const [low, high] = extent(frames.flatMap((frame) => frame[quantity])) ?? [0, 1];
  const { legends, logarithmic } = mappedValues(layout, positive);
  const legend = legends[quantity];
  if (quantity === "sd") return { colormap: "spread", range: [low, high], legend };
  if (!logarithmic) return { colormap: "probability", range: [0, 1], legend };
  // A nearly flat intensity should look flat, not have its last digits stretched over every colour.
  const range = padded([Math.max(low, high - Math.log(WIDEST_RATIO)), high], 0, 0.2);
  return { colormap: "amount", range, logarithmic, legend };
}

/** @param {MapLayout} layout @param {Quantity} quantity @param {Posterior} frame */
export function methodPicture(layout, quantity, frame) {
  const values = frame[quantity];
  const range = extent(values);
  const { logarithmic, rows } = mappedValues(layout);
  const logged = quantity === "mean" && logarithmic;
  const [low, high] = (range ?? []).map((end) => significant(logged ? Math.exp(end) : end, 2));
  const peak = cellText(layout, values.indexOf(range?.[1] ?? Number.NaN));
  /** @param {number} cell */
  const describe = (cell) => Object.entries(rows(frame.mean[cell] ?? Number.NaN, frame.sd[cell] ?? Number.NaN));
  return {
    picture: { layout, values, describe },
    words: range ? `From ${low} to ${high}, highest near ${peak}.` : "This method has no finite values to show.",
  };
}

/** One method's map less another's. @param {MapLayout} layout @param {Quantity} quantity @param {Posterior} first @param {Posterior} second @returns {{picture: Picture, words: string}} */
export function differencePicture(layout, quantity, first, second) {
  const values = first[quantity].map((value, cell) => (value ?? Number.NaN) - (second[quantity][cell] ?? Number.NaN));
  const reach = Math.max(1e-6, ...(extent(values) ?? []).map(Math.abs));
  const [a, b] = [first, second].map(({ method }) => METHODS[method].label);
  const what = quantity === "sd" ? "sd" : `${mappedValues(layout).logarithmic ? "log " : ""}${layout.kind}`;
  const higher = Math.round((100 * values.filter((value) => value > 0).length) / values.filter(Number.isFinite).length);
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
