// Where a Plot's marks go.
import { extent, padded } from "./scale.js";

/** @import { Plot, Series } from "../lib/types.js" */
/** @import { Range } from "./scale.js" */

/** The share of a category's width over which its marks spread. */
const SPREAD = 0.7;
/** Its multiples fill an interval evenly, so that jitter needs no random numbers. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** The names of the series that stand side by side within a category. @param {Plot} plot */
const sideBySide = ({ series }) => [
  ...new Set(series.filter(({ kind }) => kind === "intervals").map(({ name }) => name)),
];

/** A series' places on an axis of categories, moved aside for the others. @param {Plot} plot @param {Series} series */
export function dodged(plot, { name, x }) {
  const names = sideBySide(plot);
  const index = names.indexOf(name);
  const shift = index < 0 ? 0 : (SPREAD * (index - (names.length - 1) / 2)) / names.length;
  return x.map((place) => (place ?? Number.NaN) + shift);
}

/** The same, and scattered sideways so that equal values show. A lone point stands beside its interval. @param {Plot} plot @param {Series} series */
export function jittered(plot, series) {
  const repeats = new Set(series.x).size < series.x.length;
  const width = (0.6 * SPREAD) / Math.max(1, sideBySide(plot).length);
  return dodged(plot, series).map((place, i) => place + width * (repeats ? ((i * GOLDEN_RATIO) % 1) - 0.5 : 0.35));
}

/** Holds each row's values until the next row's x. @param {number[][]} rows each starts with its x */
export function staircase(rows) {
  return rows.flatMap((row, i) => (i + 1 < rows.length ? [row, row.with(0, rows[i + 1][0])] : [row]));
}

/** The ranges of the two axes. Bars stand on zero, and have room for their width. @param {Plot} plot @returns {{across: Range, up: Range}} */
export function plotRanges({ x: { levels }, series }) {
  const bars = series.find(({ kind }) => kind === "bars");
  const across = extent(series.flatMap(({ x }) => x)) ?? [0, 1];
  const values = series.flatMap(({ y, lower, upper }) => [...y, ...(lower ?? []), ...(upper ?? [])]);
  const up = padded(extent(bars ? [0, ...values] : values) ?? [0, 1], 0.05, 1e-12);
  return {
    across: levels
      ? [-0.5, levels.length - 0.5]
      : padded(across, bars ? 0.6 / Math.max(1, bars.x.length - 1) : 0.02, 1e-12),
    up: bars ? [0, up[1]] : up,
  };
}
