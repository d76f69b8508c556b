// The arithmetic of a map's groups: each one's cells and points, and how two compare.

/** @import { MapLayout, Num, Posterior } from "../lib/types.js" */

/** Each group's part of a frame, with no values outside the region. Points that are not grouped are one group. @param {MapLayout} layout @param {Posterior} frame @returns {Posterior[]} */
export function groupFrames({ x, y, inside, groups }, frame) {
  const cells = x.cells * y.cells;
  return Array.from({ length: groups?.length ?? 1 }, (_, group) => {
    /** @param {Num[]} values */
    const part = (values) =>
      values.slice(group * cells, (group + 1) * cells).map((value, cell) => (inside?.[cell] === 0 ? null : value));
    return { ...frame, mean: part(frame.mean), sd: part(frame.sd) };
  });
}

/** The layout with one group's points. @param {MapLayout} layout @param {number} group @returns {MapLayout} */
export function groupLayout(layout, group) {
  const { points, groups } = layout;
  if (!groups) return layout;
  /** @template T @param {T[]} values */
  const own = (values) => values.filter((_, i) => points.group?.[i] === group);
  const classes = points.class && own(points.class);
  return { ...layout, points: { x: own(points.x), y: own(points.y), class: classes, total: groups[group].total } };
}

/** The log of the points in a unit of area, over the whole region. An older result gives no area, and has no region. @param {MapLayout} layout */
export const logAverage = ({ points, x, y, area }) =>
  Math.log(points.total / (area ?? (x.max - x.min) * (y.max - y.min)));

/**
 * The log ratio of two groups' intensities, each taken as a share of its own total. Their fields are independent.
 * @param {Posterior[]} pair @param {number[]} totals @returns {Posterior}
 */
export function logRatio([a, b], totals) {
  const offset = Math.log(totals[0] / totals[1]);
  return {
    ...a,
    mean: a.mean.map((mean, cell) => (mean === null ? null : mean - (b.mean[cell] ?? Number.NaN) - offset)),
    sd: a.sd.map((sd, cell) => (sd === null ? null : Math.hypot(sd, b.sd[cell] ?? Number.NaN))),
  };
}

/** The standard normal distribution function, to 10⁻⁷ (Abramowitz and Stegun, 26.2.17). @param {number} z */
function normalBelow(z) {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.31938153].reduce(
    (sum, b) => (sum + b) * t,
    0,
  );
  const tail = (series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  return z > 0 ? 1 - tail : tail;
}

/** In each cell, the probability that the value is above a level. @param {Posterior} frame @param {number} level */
export const chanceAbove = ({ mean, sd }, level) =>
  mean.map((value, cell) => (value === null ? null : normalBelow((value - level) / (sd[cell] || Number.MIN_VALUE))));

/** The share of the region in the cells that pass a test. @param {MapLayout} layout @param {Num[]} values @param {(value: number) => boolean} test */
export function shareOfArea({ inside }, values, test) {
  let [passing, all] = [0, 0];
  values.forEach((value, cell) => {
    const area = inside?.[cell] ?? 1;
    all += area;
    if (value !== null && test(value)) passing += area;
  });
  return passing / all;
}
