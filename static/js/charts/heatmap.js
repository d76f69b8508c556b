// A map: one image for all the cells, the data on top, and a colour legend.
import { graphic } from "../../vendor/echarts.js";
import { coordinate, significant } from "../lib/format.js";
import { Chart } from "./chart.js";
import { COLORMAPS, paintGrid } from "./colormaps.js";
import { COURT_LINES } from "./court.js";
import { textWidth, tickLabel, tooltip, yAxisRoom } from "./look.js";
import { clamp, ticks } from "./scale.js";

/** @import { Axis, MapLayout } from "../lib/types.js" */
/** @import { Colormap } from "./colormaps.js" */
/** @import { Look, Option } from "./look.js" */
/** @import { Range } from "./scale.js" */

/**
 * @typedef {object} Picture
 * @property {MapLayout} layout
 * @property {ArrayLike<number | null>} values one a cell, x fastest from the bottom left
 * @property {Colormap} colormap
 * @property {Range} range the values at the colour scale's ends; maps that are compared share it
 * @property {string} legend what the colour means, with its unit
 * @property {boolean} [logarithmic] the values are natural logarithms, and the legend shows their exponentials
 * @property {boolean} [hidePoints]
 * @property {(cell: number) => [string, string][]} describe a cell's tooltip rows
 */

// Thousands of points as one path, which draws far faster than a scatter series.
graphic.registerShape(
  "marks",
  graphic.extendShape({
    /** @param {any} path @param {any} shape */
    buildPath(path, { centres, radius, cross }) {
      for (const [x, y] of centres) {
        if (cross) {
          for (const side of [-radius, radius]) {
            path.moveTo(x - radius, y - side);
            path.lineTo(x + radius, y + side);
          }
        } else {
          path.moveTo(x + radius, y);
          path.arc(x, y, radius, 0, 2 * Math.PI);
        }
      }
    },
  }),
);

/** Past this many points, their dark edges would hide the map. */
const CROWD = 600;

/** Beyond this ratio of its sides a map would be a hairline, so it is stretched. */
export const THINNEST = 12;

/** Both axes are lengths in one unit, and not two predictors. @param {MapLayout} layout */
export const isSpatial = ({ kind }) => kind !== "probability";

/** Height over width: true for a spatial map. @param {MapLayout} map */
export const trueAspect = (map) => (isSpatial(map) ? (map.y.max - map.y.min) / (map.x.max - map.x.min) : 0.78);

/** Where the axes go in a plot of this width. @param {MapLayout} layout @param {number} width @param {number} rem @param {number} [tallest] the plot's height, where that is settled */
function frameOf(layout, width, rem, tallest = Number.POSITIVE_INFINITY) {
  const longest = Math.max(...ticks([layout.y.min, layout.y.max], 4).map((tick) => tickLabel(tick).length));
  const [margin, right, top, bottom] = [(2.1 + 0.5 * longest) * rem, rem, 0.5 * rem, 6.2 * rem];
  const aspect = clamp(trueAspect(layout), 1 / THINNEST, THINNEST);
  const room = width - margin - right;
  const height = Math.min(room * aspect, 30 * rem, tallest - top - bottom);
  return {
    left: margin + (room - height / aspect) / 2,
    top,
    width: height / aspect,
    height,
    total: top + height + bottom,
  };
}

/** @param {{label: string}} axis @param {string} [unit] */
const axisName = ({ label }, unit) => (unit && !label.includes(`(${unit})`) ? `${label} (${unit})` : label);

/** @param {Axis} axis @param {number} value */
const cellAlong = ({ min, max, cells }, value) =>
  clamp(Math.floor((cells * (value - min)) / (max - min)), 0, cells - 1);

/** The legend's ticks, as [value on the scale, label]. @param {Picture} picture @returns {[number, string][]} */
function legendTicks({ range, logarithmic }) {
  if (!logarithmic) return ticks(range, 4).map((tick) => [tick, tickLabel(tick)]);
  const [low, high] = range.map((end) => end / Math.LN10);
  let values = ticks([10 ** low, 10 ** high], 3);
  if (high - low > 0.8) {
    const decades = Array.from({ length: Math.ceil(high - low) + 2 }, (_, i) => 10 ** (Math.floor(low) + i));
    values = decades.flatMap((decade) => (high - low > 2.2 ? [decade] : [decade, 3 * decade]));
  }
  return values
    .filter((value) => value >= 10 ** low && value <= 10 ** high)
    .map((value) => [Math.log(value), significant(value)]);
}

/** The colour bar under the axes. @param {Look} look @param {Picture} picture @param {number} middle @param {number} y */
function colourBar(look, picture, middle, y) {
  const { rem, fontSize, fontFamily } = look;
  const width = Math.min(look.width - 4 * rem, 17 * rem);
  const x = Math.min(middle - width / 2, look.width - width - rem);
  const stops = COLORMAPS[picture.colormap].map((color, i, all) => ({ color, offset: i / (all.length - 1) }));
  const fill = { type: "linear", x: 0, y: 0, x2: 1, y2: 0, colorStops: stops };
  /** @param {string} text @param {number} at @param {number} below */
  const label = (text, at, below) => ({
    type: "text",
    style: { text, x: at, y: y + below, align: "center", fill: look.color("muted"), fontSize, fontFamily },
  });
  const [low, high] = picture.range;
  const marks = legendTicks(picture).map(([value, text]) =>
    label(text, x + width * (high > low ? (value - low) / (high - low) : 0.5), 0.85 * rem),
  );
  const bar = { type: "rect", shape: { x, y, width, height: 0.55 * rem }, style: { fill, stroke: look.color("line") } };
  return [bar, ...marks, label(picture.legend, x + width / 2, 1.9 * rem)].map((part) => ({ ...part, silent: true }));
}

/** The court and the data. @param {Look} look @param {Picture} picture @param {(point: number[]) => number[]} toPixel */
function overlay(look, { layout, colormap, hidePoints }, toPixel) {
  const onDark = colormap === "amount" || colormap === "spread";
  /** @type {Option[]} */
  const parts = (layout.court ? COURT_LINES : []).map((points) => ({
    type: "polyline",
    shape: { points: points.map(toPixel) },
    style: { fill: null, stroke: onDark ? "#ffffff" : "#1c2128", opacity: 0.75, lineWidth: 0.6 * look.stroke },
  }));
  if (hidePoints) return parts;
  const { x, y, class: classes } = layout.points;
  const centres = (x ?? []).map((value, i) => toPixel([value ?? Number.NaN, y[i] ?? Number.NaN]));
  const radius = clamp(look.width / (11 * Math.sqrt(centres.length)), 0.055 * look.rem, 0.17 * look.rem);
  const crosses = centres.filter((_, i) => classes?.[i] === 0);
  const dots = centres.filter((_, i) => classes?.[i] !== 0);
  const cross = { type: "marks", shape: { centres: crosses, radius, cross: true } };
  const dot = { type: "marks", shape: { centres: dots, radius } };
  // A dark edge shows a mark at both ends of the colour scale.
  if (onDark && centres.length > CROWD) {
    const fill = colormap === "amount" && classes ? "#22c7e8" : "#ffffff";
    return [
      ...parts,
      { ...cross, style: { fill: null, stroke: "#ffffff", lineWidth: 0.6, opacity: 0.55 } },
      { ...dot, style: { fill, opacity: centres.length > 4 * CROWD ? 0.5 : 0.75 } },
    ];
  }
  return [
    ...parts,
    { ...cross, style: { fill: null, stroke: "#000000", lineWidth: 2.2, opacity: 0.55 } },
    { ...cross, style: { fill: null, stroke: "#ffffff", lineWidth: 1 } },
    { ...dot, style: { fill: "#ffffff", stroke: "#000000", lineWidth: 0.7, opacity: 0.9 } },
  ];
}

/** @param {Look} look @param {Picture} picture @param {HTMLCanvasElement} image @returns {Option} */
function mapOption(look, picture, image) {
  const { x, y, unit } = picture.layout;
  const { total, ...grid } = frameOf(picture.layout, look.width, look.rem, look.height);
  /** @param {Axis} axis @param {Range} view @param {number} parts */
  const axisOption = ({ min, max, ...axis }, view, parts) => {
    const [low, high] = view.map((share) => min + share * (max - min));
    const customValues = ticks([low, high], clamp(parts, 2.4, 6));
    const marks = { axisLabel: { customValues }, axisTick: { customValues }, splitLine: { show: false } };
    return { min, max, name: axisName(axis, unit), ...marks };
  };
  /** @param {unknown} _ @param {{coord: (point: number[]) => number[]}} api */
  const renderItem = (_, api) => {
    const [left, top] = api.coord([x.min, y.max]);
    const [right, bottom] = api.coord([x.max, y.min]);
    const cells = { type: "image", style: { image, x: left, y: top, width: right - left, height: bottom - top } };
    return { type: "group", children: [cells, ...overlay(look, picture, api.coord)] };
  };
  const labelWidth = textWidth(look, ticks([x.min, x.max], 4).map(tickLabel));
  const yAxis = axisOption(y, look.zoomY ?? [0, 1], grid.height / (3.5 * look.rem));
  const { nameGap } = yAxisRoom(look, yAxis.axisLabel.customValues.map(tickLabel));
  return {
    grid,
    xAxis: axisOption(x, look.zoom, grid.width / (labelWidth + 2.5 * look.rem)),
    yAxis: { ...yAxis, nameGap },
    series: [{ type: "custom", renderItem, data: [[x.min, y.min]], clip: true, silent: true }],
    graphic: colourBar(look, picture, grid.left + grid.width / 2, total - 3 * look.rem),
  };
}

export class Heatmap {
  /** @type {Picture | undefined} */
  #picture;

  /** @param {{title: string, id?: string, method?: string, bare?: boolean}} settings */
  constructor(settings) {
    /** @param {number} width @param {number} rem */
    const height = (width, rem) => (this.#picture ? frameOf(this.#picture.layout, width, rem).total : 0);
    this.chart = new Chart({ ...settings, base: "plane", height });
    this.element = this.chart.element;
    this.chart.probe((atX, atY) => {
      if (!this.#picture) return null;
      const { x, y, unit = "" } = this.#picture.layout;
      const rows = this.#picture.describe(cellAlong(y, atY) * x.cells + cellAlong(x, atX));
      const [across, up] = [coordinate(atX, x), coordinate(atY, y)];
      if (isSpatial(this.#picture.layout)) return tooltip(`At (${across}, ${up}) ${unit}`, rows);
      return tooltip(`${x.label} ${across}, ${y.label} ${up}`, rows);
    });
  }

  /** @param {Picture} picture */
  show(picture) {
    this.#picture = picture;
    const { layout, values, colormap, range } = picture;
    const scale = { colormap, range, smooth: !isSpatial(layout) };
    /** @type {HTMLCanvasElement | undefined} */
    let image;
    this.chart.draw((look) => {
      image ??= paintGrid(values, layout.x.cells, layout.y.cells, scale);
      return mapOption(look, picture, image);
    });
  }
}
