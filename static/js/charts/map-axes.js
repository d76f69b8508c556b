// A map's coordinates as the user knows them: in degrees, if the points came so.
import { coordinate, fixed } from "../lib/format.js";
import { clamp, ticks } from "./scale.js";

/** @import { MapLayout } from "../lib/types.js" */
/** @import { Range } from "./scale.js" */
/** @typedef {"x" | "y"} Side */

const SIDES = /** @type {const} */ (["x", "y"]);

/** The user's coordinate at 0 on an axis, and the map's units in one of theirs. @param {MapLayout} layout @param {Side} side */
function projection({ globe }, side) {
  if (!globe) return [0, 1];
  return side === "x" ? [globe.longitude, globe.east] : [globe.latitude, globe.north];
}

/** A place on the map, in the user's coordinates. @param {MapLayout} layout @param {number[]} place */
export function unproject(layout, place) {
  return SIDES.map((side, i) => {
    const [origin, scale] = projection(layout, side);
    return origin + place[i] / scale;
  });
}

/** The decimals that tell a hundredth of the map, in the user's coordinates. @param {MapLayout} layout */
export function decimalsOf(layout) {
  const spans = SIDES.map((side) => (layout[side].max - layout[side].min) / projection(layout, side)[1]);
  return clamp(Math.ceil(2 - Math.log10(Math.min(...spans))), 0, 12);
}

/** @param {number} angle @param {Side} side @param {number} decimals */
function degreesText(angle, side, decimals) {
  const wrapped = Number((angle - 360 * Math.round(angle / 360)).toFixed(decimals));
  const compass = wrapped % 180 === 0 ? "" : { x: "EW", y: "NS" }[side][Number(wrapped < 0)];
  return `${fixed(Math.abs(wrapped), decimals)}°${compass}`;
}

/** @param {MapLayout} layout @param {number} x @param {number} y */
export function placeText(layout, x, y) {
  if (!layout.globe) return `(${coordinate(x, layout.x)}, ${coordinate(y, layout.y)}) ${layout.unit ?? ""}`.trim();
  const angles = unproject(layout, [x, y]);
  return SIDES.map((side, i) => degreesText(angles[i], side, decimalsOf(layout)))
    .reverse()
    .join(", ");
}

/** @param {MapLayout} layout @param {number} cell */
export function cellCentre({ x, y }, cell) {
  const indices = [cell % x.cells, Math.floor(cell / x.cells)];
  return [x, y].map(({ min, max, cells }, i) => min + ((max - min) * (indices[i] + 0.5)) / cells);
}

/** @param {MapLayout} layout @param {number} cell */
export function cellText(layout, cell) {
  const [x, y] = cellCentre(layout, cell);
  return placeText(layout, x, y);
}

/** An axis's name and ticks. @param {MapLayout} layout @param {Side} side @param {Range} view its part in view, from 0 to 1 @param {number} parts @param {(value: number) => string} plain labels a value that is not in degrees */
export function axisMarks(layout, side, view, parts, plain) {
  const { unit, globe } = layout;
  const { min, max, label } = layout[side];
  const [origin, scale] = projection(layout, side);
  const [low, high] = view.map((share) => origin + (min + share * (max - min)) / scale);
  const round = ticks([low, high], parts);
  const decimals = Math.max(0, ...round.map((tick) => String(tick).split(".")[1]?.length ?? 0));
  /** @param {number} value */
  const formatter = (value) => (globe ? degreesText(origin + value / scale, side, decimals) : plain(value));
  const values = round.map((tick) => (tick - origin) * scale);
  const named = unit && !label.includes(`(${unit})`) ? `${label} (${unit})` : label;
  // Degrees name themselves, which leaves room for the scale bar.
  return { name: globe ? "" : named, values, labels: values.map(formatter), formatter };
}
