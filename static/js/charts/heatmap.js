// A map: one image for all the cells, the data on top, and a colour legend.
import { coordinate, significant } from "../lib/format.js";
import { Chart } from "./chart.js";
import { COLORMAPS, paintGrid } from "./colormaps.js";
import { textWidth, tickLabel, tooltip, yAxisRoom } from "./look.js";
import { axisMarks, placeText } from "./map-axes.js";
import { mapLayers, scaleBar } from "./map-layers.js";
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
 * @property {string} legend what the colour means, with its unit; empty for a map with no values
 * @property {boolean} [logarithmic] the values are natural logarithms, and the legend shows their exponentials
 * @property {boolean} [hidePoints]
 * @property {boolean} [large] it is the page's main picture
 * @property {number[]} [marked] the cells that get a dot
 * @property {number[][]} [sketch] the corners of a region that is being drawn
 * @property {(cell: number) => [string, string][]} describe a cell's tooltip rows
 */

/** Beyond this ratio of its sides a map would be a hairline, so it is stretched. */
export const THINNEST = 12;

/** Both axes are lengths in one unit, and not two predictors. @param {MapLayout} layout */
export const isSpatial = ({ kind }) => kind !== "probability";

/** Height over width: true for a spatial map. @param {MapLayout} map */
export const trueAspect = (map) => (isSpatial(map) ? (map.y.max - map.y.min) / (map.x.max - map.x.min) : 0.78);

/** A map's greatest height, in rem. */
const [USUAL_HEIGHT, LARGE_HEIGHT] = [30, 46];

/** Where the axes go in a plot of this width. @param {Picture} picture @param {number} width @param {number} rem @param {number} [tallest] the plot's height, where that is settled */
function frameOf({ layout, legend, large }, width, rem, tallest = Number.POSITIVE_INFINITY) {
  const longest = Math.max(...axisMarks(layout, "y", [0, 1], 4, tickLabel).labels.map((label) => label.length));
  const aspect = clamp(trueAspect(layout), 1 / THINNEST, THINNEST);
  const [margin, top] = [((layout.globe ? 0.6 : 2.1) + 0.5 * longest) * rem, 0.5 * rem];
  /** @param {number} right @param {number} bottom @param {boolean} beside whether the legend stands to the right */
  const within = (right, bottom, beside) => {
    const room = width - margin - right * rem;
    const height = Math.min(room * aspect, (large ? LARGE_HEIGHT : USUAL_HEIGHT) * rem, tallest - top - bottom * rem);
    const left = margin + (room - height / aspect) / 2;
    return { left, top, width: height / aspect, height, total: top + height + bottom * rem, beside };
  };
  if (!legend) return within(1, 2.8, false);
  return large && width > 34 * rem ? within(6, 2.8, true) : within(1, 6.2, false);
}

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

/** The colour bar, under the axes or beside them. @param {Look} look @param {Picture} picture @param {ReturnType<typeof frameOf>} frame */
function colourBar(look, picture, { left, top, width, height, total, beside }) {
  const { rem, fontSize, fontFamily } = look;
  const [length, thickness] = [Math.min(beside ? height : look.width - 4 * rem, 17 * rem), 0.55 * rem];
  const x = beside ? left + width + rem : Math.min(left + (width - length) / 2, look.width - length - rem);
  const y = beside ? top + (height + length) / 2 : total - 3 * rem;
  /** A place by its share of the way along the bar, and its distance from it in rem. @param {number} share @param {number} away */
  const at = (share, away) =>
    beside ? { x: x + away * rem, y: y - share * length } : { x: x + share * length, y: y + away * rem };
  const style = { align: "center", fill: look.color("muted"), fontSize, fontFamily };
  const [low, high] = picture.range;
  const marks = legendTicks(picture).map(([value, text]) => ({
    type: "text",
    ...at(high > low ? (value - low) / (high - low) : 0.5, 0.85),
    style: { ...style, text, ...(beside && { align: "left", verticalAlign: "middle" }) },
  }));
  const name = { type: "text", ...at(0.5, beside ? 3.9 : 1.9), rotation: beside ? Math.PI / 2 : 0 };
  const colorStops = COLORMAPS[picture.colormap].map((color, i, all) => ({ color, offset: i / (all.length - 1) }));
  const bar = {
    type: "rect",
    shape: beside ? { x, y: y - length, width: thickness, height: length } : { x, y, width: length, height: thickness },
    style: {
      fill: { type: "linear", x: 0, y: Number(beside), x2: Number(!beside), y2: 0, colorStops },
      stroke: look.color("line"),
    },
  };
  const parts = [bar, ...marks, { ...name, style: { ...style, text: picture.legend } }];
  return parts.map((part) => ({ ...part, silent: true }));
}

/** @param {Look} look @param {Picture} picture @param {HTMLCanvasElement} image @returns {Option} */
function mapOption(look, picture, image) {
  const { layout } = picture;
  const { x, y } = layout;
  const frame = frameOf(picture, look.width, look.rem, look.height);
  const { total, beside, ...grid } = frame;
  /** @param {"x" | "y"} side @param {Range} view @param {number} parts */
  const axisOption = (side, view, parts) => {
    const {
      name,
      values: customValues,
      labels,
      formatter,
    } = axisMarks(layout, side, view, clamp(parts, 2.4, 6), tickLabel);
    const marks = { axisLabel: { customValues, formatter }, axisTick: { customValues }, splitLine: { show: false } };
    const gap = side === "y" && { nameGap: yAxisRoom(look, labels).nameGap };
    return { min: layout[side].min, max: layout[side].max, name, ...marks, ...gap };
  };
  /** @param {unknown} _ @param {{coord: (point: number[]) => number[]}} api */
  const renderItem = (_, api) => {
    const [left, top] = api.coord([x.min, y.max]);
    const [right, bottom] = api.coord([x.max, y.min]);
    const cells = { type: "image", style: { image, x: left, y: top, width: right - left, height: bottom - top } };
    return { type: "group", children: mapLayers(look, picture, cells, api.coord, grid) };
  };
  const labelWidth = textWidth(look, axisMarks(layout, "x", [0, 1], 4, tickLabel).labels);
  return {
    grid,
    xAxis: axisOption("x", look.zoom, grid.width / (labelWidth + 2.5 * look.rem)),
    yAxis: axisOption("y", look.zoomY ?? [0, 1], grid.height / (3.5 * look.rem)),
    series: [{ type: "custom", renderItem, data: [[x.min, y.min]], clip: true, silent: true }],
    graphic: [
      picture.legend ? colourBar(look, picture, frame) : [],
      layout.globe ? scaleBar(look, picture, grid) : [],
    ].flat(),
  };
}

export class Heatmap {
  /** @type {Picture | undefined} */
  #picture;

  /** @param {{title: string, id?: string, method?: string, bare?: boolean}} settings */
  constructor(settings) {
    /** @param {number} width @param {number} rem */
    const height = (width, rem) => (this.#picture ? frameOf(this.#picture, width, rem).total : 0);
    this.chart = new Chart({ ...settings, base: "plane", height });
    this.element = this.chart.element;
    this.chart.probe((atX, atY) => {
      if (!this.#picture) return null;
      const { layout, describe } = this.#picture;
      const { x, y, inside } = layout;
      const cell = cellAlong(y, atY) * x.cells + cellAlong(x, atX);
      const rows = inside?.[cell] === 0 ? [] : describe(cell);
      if (isSpatial(layout)) return tooltip(`At ${placeText(layout, atX, atY)}`, rows);
      return tooltip(`${x.label} ${coordinate(atX, x)}, ${y.label} ${coordinate(atY, y)}`, rows);
    });
  }

  /** The picture of the points and their region, with no values. @param {MapLayout} layout @returns {Picture} */
  static blank(layout) {
    return { layout, values: [], colormap: "amount", range: [0, 1], legend: "", describe: () => [] };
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
