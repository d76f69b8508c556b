// Pieces of the lessons' charts.
import { merge } from "../charts/chart.js";
import { legendOption, line, yAxisRoom } from "../charts/look.js";

/** @import { Look, Option } from "../charts/look.js" */

/** A chart's options, with a legend of its named series and room for y labels as wide as `widest`. @param {Look} look @param {string} widest @param {Option} option */
export function framed(look, widest, option) {
  const names = option.series.flatMap((/** @type {Option} */ series) => series.name ?? []);
  const { legend, top } = legendOption(look, [...new Set(/** @type {string[]} */ (names))]);
  const { left, nameGap } = yAxisRoom(look, [widest]);
  return merge({ legend, grid: { left, top }, yAxis: { nameGap } }, option);
}

/** A curve with the area under it shaded. @param {Look} look @param {string} name @param {number[][]} data @returns {Option} */
export function hill(look, name, data) {
  const areaStyle = { color: look.color("band"), opacity: 0.42 };
  return { ...line(look.color("band"), look.stroke), name, data, areaStyle };
}

/** A thin level line to compare with. @param {Look} look @param {string} name @param {number} value @param {number[]} across the x of its ends @returns {Option} */
export function level(look, name, value, across) {
  return { ...line(look.color("ink"), 0.6 * look.stroke), name, data: across.map((x) => [x, value]) };
}

/** Large dots that mark the current setting. @param {Look} look @param {string} color @param {number[][]} data @returns {Option} */
export function dots(look, color, data) {
  const itemStyle = { color, borderColor: look.color("surface"), borderWidth: 1.5, opacity: 1 };
  return { type: "scatter", data, itemStyle, symbolSize: 0.8 * look.rem, silent: true, z: 5 };
}

/** Filled polygons under the lines. @param {number[][][]} loops @param {Option} style @returns {Option} */
export function regions(loops, style) {
  /** @param {unknown} _ @param {{coord: (point: number[]) => number[]}} api */
  const renderItem = (_, api) => ({
    type: "group",
    children: loops.map((loop) => ({ type: "polygon", shape: { points: loop.map(api.coord) }, style })),
  });
  return { type: "custom", renderItem, data: [loops[0][0]], clip: true, silent: true, z: 1 };
}

/** A height of so many rem, for a chart's settings. @param {number} size @returns {(width: number, rem: number) => number} */
export const tall = (size) => (_, rem) => size * rem;
