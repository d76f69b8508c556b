// Labelled intervals on one axis: the ranking, the probabilities and the inclusion ranges.
import { Chart } from "../charts/chart.js";
import { textWidth, tooltip } from "../charts/look.js";
import { clamp, exactAxis } from "../charts/scale.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { Range } from "../charts/scale.js" */
/** @import { Num } from "../lib/types.js" */

/**
 * @typedef {object} Row
 * @property {string} label
 * @property {string} figure the interval in words
 * @property {Num} lower
 * @property {Num} upper null is open
 * @property {Num} [mark] a point to show inside the interval
 * @property {boolean} [strong] for the best
 * @property {boolean} [faint] for an interval that is still moving
 * @property {[string, string][]} details for the tooltip
 */

/**
 * @typedef {object} Scene
 * @property {Row[]} rows
 * @property {Range} range
 * @property {string} axis its name
 * @property {number} [leastRows] the room to keep on a wide screen, to match the card beside it
 * @property {boolean} [shares] the values are probabilities, drawn as bars from 0
 * @property {{at: number, label: string}[]} [zones] each reaches left to the next, and is shaded darker
 */

/** Below this width in rem, a row's words go above its bar. */
const STACKED_BELOW = 34;

/** @param {number} width @param {number} rem */
const rowHeight = (width, rem) => rem * (width < STACKED_BELOW * rem ? 2.4 : 1.9);

/** @param {Look} look @param {number} x @param {number} y @param {string} text @param {Option} style */
function words({ fontSize, fontFamily, color }, x, y, text, style) {
  // The place is in the style. As the element's own, ECharts would hand it on to the shape that next takes its turn.
  return {
    type: "text",
    style: { x, y, text, fontSize, fontFamily, fill: color("ink"), verticalAlign: "middle", ...style },
  };
}

/** @param {number} left @param {number} right @param {number} middle @param {number} height @param {string} fill @param {number} [opacity] */
function box(left, right, middle, height, fill, opacity = 1) {
  const shape = { x: left, y: middle - height / 2, width: Math.max(0, right - left), height };
  return { type: "rect", shape, style: { fill, opacity } };
}

/** @param {number[][]} points @param {Option} style */
const polygon = (points, style) => ({ type: "polygon", shape: { points }, style });

/** A row's marks, with `x` from a value to a pixel and `frame` the plot's left and right. @param {Look} look @param {Row} row @param {boolean} shares @param {(value: number) => number} x @param {number} y @param {Range} frame */
function marks({ color, rem, stroke }, row, shares, x, y, [left, right]) {
  if (row.lower === null) return [];
  const [from, to] = [x(row.lower), row.upper === null ? Number.POSITIVE_INFINITY : x(row.upper)];
  const [start, end] = [clamp(from, left, right), clamp(to, left, right)];
  const [size, cap, opacity] = [0.28 * rem, 1.25 * stroke, row.faint ? 0.45 : 1];
  /** @param {number} tip @param {number} direction */
  const arrow = (tip, direction) => {
    const base = tip - 1.6 * size * direction;
    return polygon(
      [
        [tip, y],
        [base, y - size],
        [base, y + size],
      ],
      { fill: color("muted") },
    );
  };
  const band = box(start, end, y, 0.75 * rem, color("band"), row.upper === null ? 0.3 : opacity);
  if (shares) {
    const at = x(row.mark ?? Number.NaN);
    const corners = [
      [at - size, y],
      [at, y - size],
      [at + size, y],
      [at, y + size],
    ];
    const diamond = polygon(corners, { fill: color("ink"), stroke: color("surface"), lineWidth: 1 });
    return [
      box(left, start, y, 0.75 * rem, color("series-1"), 0.8),
      band,
      at >= left - 1 && at <= right + 1 && diamond,
    ];
  }
  return [
    box(left, start, y, 1, color("line")),
    band,
    from < left ? arrow(left, -1) : from <= right && box(from - cap, from, y, 1.05 * rem, color("bbvi"), opacity),
    to > right ? arrow(right, 1) : to >= left && box(to, to + cap, y, 1.05 * rem, color("chivi"), opacity),
  ];
}

/** @param {Look} look @param {NonNullable<Scene["zones"]>} zones @param {(value: number) => number} x @param {Option} grid */
function zoneMarks(look, zones, x, grid) {
  const inside = (/** @type {number} */ pixel) => clamp(pixel, grid.x, grid.x + grid.width);
  return zones.flatMap(({ at, label }, i) => {
    const [left, right] = [inside(x(zones[i + 1]?.at ?? Number.NEGATIVE_INFINITY) || 0), inside(x(at))];
    const style = { align: "center", fill: look.color("muted") };
    const fits = textWidth(look, [label]) < right - left;
    return [
      box(left, right, grid.y + grid.height / 2, grid.height, look.color("edge"), 0.05 + 0.045 * i),
      fits && words(look, (left + right) / 2, grid.y - 0.8 * look.fontSize, label, style),
    ];
  });
}

/** @param {Look} look @param {Scene} scene @returns {Option} */
function option(look, { rows, range, axis, shares = false, zones = [] }) {
  const { rem, width, color } = look;
  const stacked = width < STACKED_BELOW * rem;
  const figures = textWidth(
    look,
    rows.map(({ figure }) => figure),
  );
  const room = stacked ? width - figures - 0.75 * rem : 0.36 * width;
  const labels = Math.min(
    room,
    1.07 *
      textWidth(
        look,
        rows.map(({ label }) => label),
      ) +
      4,
  );
  /** @param {Option} params @param {Option} api */
  const renderItem = ({ coordSys: grid }, api) => {
    const x = (/** @type {number} */ value) => api.coord([value, 0])[0];
    const drawn = rows.flatMap((row, i) => {
      const middle = api.coord([range[0], i])[1];
      const [textY, barY] = stacked ? [middle - 0.52 * rem, middle + 0.5 * rem] : [middle, middle];
      const label = { width: labels, overflow: "truncate", ellipsis: "…", fontWeight: row.strong ? 650 : 400 };
      return [
        ...marks(look, row, shares, x, barY, [grid.x, grid.x + grid.width]),
        words(look, 0, textY, row.label, label),
        words(look, width - 1, textY, row.figure, { align: "right", fill: color(row.strong ? "ink" : "muted") }),
      ];
    });
    const children = [...zoneMarks(look, zones, x, grid), ...drawn].filter(Boolean);
    // The order of painting is given, since ECharts reuses the shapes of the frame before.
    return { type: "group", children: children.map((child, z2) => ({ ...child, z2 })) };
  };
  const { axisLabel, ...ends } = exactAxis(range);
  const inPercent = shares && { formatter: (/** @type {number} */ share) => `${Number((100 * share).toFixed(3))}%` };
  const labelling = { ...axisLabel, ...inPercent, alignMinLabel: "left", alignMaxLabel: "right" };
  return {
    grid: {
      left: stacked ? 0.3 * rem : labels + 0.75 * rem,
      right: stacked ? 0.3 * rem : figures + 0.75 * rem,
      top: zones.length > 0 ? 1.5 * rem : 0.25 * rem,
    },
    xAxis: { ...ends, name: axis, axisLabel: labelling, splitLine: { show: !stacked && zones.length === 0 } },
    yAxis: { show: false, min: -0.5, max: rows.length - 0.5 },
    series: [{ type: "custom", silent: true, renderItem, data: [[range[0], 0]] }],
  };
}

export class RangeChart extends Chart {
  /** @type {Scene} */
  #scene = { rows: [], range: [0, 1], axis: "" };

  /** @param {string} id @param {string} title */
  constructor(id, title) {
    /** @param {number} width @param {number} rem */
    const height = (width, rem) => {
      const stacked = width < STACKED_BELOW * rem;
      const rows = Math.max(this.#scene.rows.length, stacked ? 2 : (this.#scene.leastRows ?? 2));
      return rows * rowHeight(width, rem) + (this.#scene.zones ? 4.5 : 3.25) * rem;
    };
    super({ id, title, base: "intervals", height });
    this.probe((_, y) => {
      const row = this.#scene.rows[Math.round(y)];
      return row ? tooltip(row.label, row.details) : null;
    });
  }

  /** @param {Scene} scene */
  show(scene) {
    this.#scene = scene;
    this.draw((look) => option(look, scene));
  }
}
