// The three charts of "Be the optimiser".
import { line, methodLine } from "../charts/look.js";
import { clamp, exactAxis } from "../charts/scale.js";
import { dots, framed, hill, level, regions } from "./drawing.js";
import { steps } from "./lesson.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { Num } from "../lib/types.js" */
/** @import { Optimiser, Pair } from "./types.js" */
/** @typedef {{mean: number, sd: number}} Bell */

/** A Gaussian's height at its mean. It is its own inverse: it also gives the sd for a height. @param {number} sd */
export const peakOf = (sd) => 1 / (sd * Math.sqrt(2 * Math.PI));

/** @param {Bell} bell */
const curveOf = ({ mean, sd }) =>
  steps(-3, 4, 0.025).map((z) => [z, peakOf(sd) * Math.exp(-(((z - mean) / sd) ** 2) / 2)]);

/** @param {Look} look @param {Optimiser} answer @param {Bell} yours @param {Pair<Bell>} [racers] */
export function bellsOption(look, { posterior }, yours, racers) {
  const width = racers ? 0.5 * look.stroke : 1.4 * look.stroke;
  /** @param {"bbvi" | "chivi"} method */
  const racer = (method) =>
    racers ? [{ ...methodLine(look, method, 1.4 * look.stroke), data: curveOf(racers[method]) }] : [];
  return framed(look, "0.5", {
    xAxis: { name: "z", min: -3, max: 4, interval: 1 },
    yAxis: { name: "Density", min: 0, max: 1.1, axisLabel: { showMaxLabel: false } },
    series: [
      hill(look, "Posterior", posterior),
      { ...line(look.color("series-1"), width), name: "Your q", data: curveOf(yours) },
      ...racer("bbvi"),
      ...racer("chivi"),
    ],
  });
}

/**
 * Both bounds around the truth. An infinite CUBO leaves by the top of the frame.
 * @param {Look} look
 * @param {number} truth
 * @param {{x: number, elbo: number, cubo: Num}[]} rows
 * @param {{x: number, elbo: number, cubo: Num}} current
 * @param {Option} xAxis with a min and a max
 * @param {Option[]} [more] series
 */
export function boundsOption(look, truth, rows, current, xAxis, more = []) {
  const [low, high] = [truth - 2.4, truth + 1.8];
  /** @param {Num} value */
  const near = (value) => clamp(value ?? Number.POSITIVE_INFINITY, low - 3, high + 3);
  /** A value beyond the frame is an arrowhead at its edge. @param {string} method @param {number} value */
  const marker = (method, value) => ({
    ...dots(look, look.color(method), [[current.x, clamp(value, low, high)]]),
    symbol: value < low || value > high ? "triangle" : "circle",
    symbolRotate: value < low ? 180 : 0,
  });
  /** @param {string} method @param {"elbo" | "cubo"} bound */
  const series = (method, bound) => [
    { ...methodLine(look, method), name: bound.toUpperCase(), data: rows.map((row) => [row.x, near(row[bound])]) },
    marker(method, near(current[bound])),
  ];
  const rim = [...rows.map(({ x, cubo }) => [x, near(cubo)]), ...rows.map(({ x, elbo }) => [x, near(elbo)]).reverse()];
  return framed(look, "−5", {
    xAxis,
    yAxis: { name: "Log evidence (nats)", ...exactAxis([low, high]) },
    series: [
      regions([rim], { fill: look.color("band"), opacity: 0.2 }),
      ...series("chivi", "cubo"),
      level(look, "Truth", truth, [xAxis.min, xAxis.max]),
      ...series("bbvi", "elbo"),
      ...more,
    ],
  });
}

/** @param {Look} look @param {Optimiser} answer */
export function widthsOption(look, { truth, widths, guess, wall }) {
  const label = {
    position: "insideTop",
    distance: 6,
    color: look.color("chivi"),
    fontSize: look.fontSize,
    fontWeight: 600,
  };
  const data = [[{ xAxis: 0, name: look.narrow ? "CUBO\n= ∞" : "CUBO = ∞" }, { xAxis: wall }]];
  const markArea = { silent: true, label, data, itemStyle: { color: `${look.color("chivi")}1a` } };
  const rows = widths.map((other) => ({ ...other, x: other.sd }));
  const xAxis = { name: "Width of q (sd)", ...exactAxis([widths[0].sd, widths[widths.length - 1].sd]) };
  return boundsOption(look, truth, rows, { ...guess, x: guess.sd }, xAxis, [{ type: "line", data: [], markArea }]);
}
