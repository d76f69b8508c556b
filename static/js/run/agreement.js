// Whether two methods' posteriors differ by more than noise.
import { isFiniteNumber } from "../lib/format.js";

/** @import { Posterior } from "../lib/types.js" */
/** @typedef {Pick<Posterior, "mean" | "sd">} Summary */

/** In posterior sds. On the samples, another seed moves CHIVI's means by up to 0.06 and its sds by up to 0.02. */
const NOISE = { mean: 0.1, sd: 0.02 };
/** Maps are stored to four decimals, so a few units of the last are rounding. */
const ROUNDING = 3e-4;
/** A few cells pass any limit by chance. */
const STRAY_SHARE = 0.02;

/** @param {"mean" | "sd"} quantity @param {Summary} first @param {Summary} second @param {number} [rounding] */
export function agree(quantity, first, second, rounding = ROUNDING) {
  const apart = first[quantity].filter((value, i) => {
    const other = second[quantity][i];
    if (!isFiniteNumber(value) || !isFiniteNumber(other)) return isFiniteNumber(value) !== isFiniteNumber(other);
    return Math.abs(value - other) > rounding + NOISE[quantity] * Math.min(first.sd[i] ?? 0, second.sd[i] ?? 0);
  });
  return apart.length <= STRAY_SHARE * first[quantity].length;
}
