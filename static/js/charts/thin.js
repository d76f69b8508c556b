import { extent } from "./scale.js";

const PIXELS_A_COLUMN = 5;

/**
 * Cuts curves down to what the screen can show: in each narrow column, each curve's two extremes in their order.
 * @param {number[][]} rows [x from 0 to 1, a value for each curve], by rising x
 * @param {import("./look.js").Look} look
 */
export function thinned(rows, { width, zoom: [start, end] }) {
  const columns = width / PIXELS_A_COLUMN / (end - start);
  /** @type {Map<number, number[][]>} */
  const groups = new Map();
  // The last row is the current value, so it stays as it is.
  for (const row of rows.slice(0, -1)) {
    const column = Math.floor(row[0] * columns);
    if (!groups.get(column)?.push(row)) groups.set(column, [row]);
  }
  const kept = [...groups.values()].flatMap((group) => {
    if (group.length <= 2) return group;
    const pairs = group[0].map((_, curve) => {
      const values = group.map((row) => row[curve]);
      const extremes = extent(values) ?? [Number.NaN, Number.NaN];
      return extremes.sort((a, b) => values.indexOf(a) - values.indexOf(b));
    });
    return [0, 1].map((side) => pairs.map((pair) => pair[side]));
  });
  return [...kept, ...rows.slice(-1)];
}
