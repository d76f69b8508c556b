// The theme, as charts need it.
import { el } from "../lib/dom.js";
import { fixed } from "../lib/format.js";
import { METHODS, methodLabel } from "../lib/methods.js";
import { clamp, ticks } from "./scale.js";

/** @import { Range } from "./scale.js" */

/** ECharts options. @typedef {Record<string, any>} Option */

/**
 * @typedef {object} Look
 * @property {number} width the plot's, in pixels
 * @property {number} height
 * @property {number} rem pixels in a rem; it grows in the presentation view
 * @property {number} fontSize
 * @property {string} fontFamily
 * @property {number} stroke the width of a main line
 * @property {boolean} narrow
 * @property {[number, number]} zoom the part of the x axis in view, from 0 to 1
 * @property {[number, number]} [zoomY] the same for the y axis, in a chart that zooms both
 * @property {(token: string) => string} color a colour of tokens.css: "ink", "muted", "band", "chivi"…
 */

/** @param {number} width @param {number} height @param {[number, number]} zoom @returns {Look} */
export function currentLook(width, height, zoom) {
  const style = getComputedStyle(document.documentElement);
  /** @param {string} name */
  const token = (name) => style.getPropertyValue(`--${name}`).trim();
  const rem = Number.parseFloat(style.fontSize);
  const narrow = width < 30 * rem;
  const fontSize = Math.round(rem * (narrow ? 0.72 : 0.8));
  // Double quotes would break an attribute of the exported SVG.
  const fontFamily = token("sans").replaceAll('"', "'");
  return { width, height, zoom, rem, narrow, fontSize, fontFamily, stroke: Number(token("stroke")), color: token };
}

const textMeter = el("canvas").getContext("2d");

/** The width of the widest of some labels. @param {Look} look @param {string[]} labels */
export function textWidth(look, labels) {
  if (!textMeter) return 0;
  textMeter.font = `${look.fontSize}px ${look.fontFamily}`;
  return Math.ceil(Math.max(0, ...labels.map((label) => textMeter.measureText(label).width)));
}

/** A tick's label, free of rounding noise and with a true minus. @param {number} value */
export function tickLabel(value) {
  const size = Math.abs(value);
  const extreme = size !== 0 && (size < 1e-4 || size >= 1e9);
  const clean = Number(value.toPrecision(12));
  return (extreme ? clean.toExponential().replace("+", "") : String(clean)).replaceAll("-", "−");
}

/** The options that give every chart the page's colours and type. @param {Look} look @returns {Option} */
export function themeOption(look) {
  const { color, fontSize, fontFamily, rem } = look;
  /** @param {number} nameGap */
  const axis = (nameGap) => ({
    nameGap,
    nameTextStyle: { color: color("muted"), fontSize, lineHeight: 1.2 * fontSize },
    axisLabel: { color: color("muted"), fontSize, hideOverlap: true, formatter: tickLabel },
    axisLine: { onZero: false, lineStyle: { color: color("edge") } },
    axisTick: { lineStyle: { color: color("edge") } },
    splitLine: { lineStyle: { color: color("grid") } },
  });
  return {
    textStyle: { fontFamily, fontSize, color: color("ink") },
    grid: { left: 4.8 * fontSize, right: rem, top: 0.75 * rem, bottom: 3.6 * fontSize },
    xAxis: { ...axis(2.3 * fontSize), splitNumber: look.narrow ? 3 : 5 },
    yAxis: axis(3.6 * fontSize),
    tooltip: {
      confine: true,
      padding: 0,
      borderWidth: 0,
      backgroundColor: "transparent",
      extraCssText: "box-shadow:none",
      transitionDuration: 0,
      axisPointer: { lineStyle: { color: color("edge") } },
    },
  };
}

/** Room at the left for a y axis with these labels, and its name. @param {Look} look @param {string[]} labels */
export function yAxisRoom(look, labels) {
  const nameGap = textWidth(look, labels) + 1.2 * look.fontSize;
  return { nameGap, left: nameGap + 1.3 * look.fontSize };
}

/** A y axis over an exact range, its labels all with the same decimals, and the grid's `left` for it. @param {Look} look @param {Range} range */
export function yAxisOver(look, range) {
  const customValues = ticks(range, clamp(look.height / (4 * look.rem), 4, 6));
  const decimals = Math.max(0, ...customValues.map((tick) => tickLabel(tick).split(".")[1]?.length ?? 0));
  const plain = customValues.every((tick) => !tickLabel(tick).includes("e"));
  const formatter = (/** @type {number} */ tick) => (plain ? fixed(tick, decimals) : tickLabel(tick));
  const { left, nameGap } = yAxisRoom(look, customValues.map(formatter));
  const [min, max] = range;
  return { left, yAxis: { min, max, nameGap, axisLabel: { customValues, formatter }, axisTick: { customValues } } };
}

/** A legend above the plot, and the `top` that the grid needs to clear it. @param {Look} look @param {string[]} names */
export function legendOption(look, names) {
  const itemWidth = 1.6 * look.rem;
  const itemGap = 0.8 * look.rem;
  let rows = 1;
  let used = 0;
  for (const name of names) {
    const width = itemWidth + textWidth(look, [name]) + itemGap + 8;
    if (used > 0 && used + width > look.width) [rows, used] = [rows + 1, 0];
    used += width;
  }
  const textStyle = { color: look.color("ink"), fontSize: look.fontSize };
  const place = { left: 0, top: 0, padding: 2, itemWidth, itemHeight: 0.7 * look.rem, itemGap };
  return {
    legend: { show: true, data: names, selectedMode: false, textStyle, ...place },
    top: rows * (look.fontSize + itemGap) + 0.4 * look.rem,
  };
}

/** A line series in a method's colour and style. @param {Look} look @param {string} method @param {number} [width] @returns {Option} */
export function methodLine(look, method, width = look.stroke) {
  const { label, dash } = METHODS[method];
  const type = dash.length > 0 ? dash.map((length) => length * width) : "solid";
  return { ...line(look.color(method), width, type), name: label };
}

/** A plain line series. @param {string} color @param {number} width @param {string | number[]} [type] @returns {Option} */
export function line(color, width, type = "solid") {
  return { type: "line", symbol: "none", color, lineStyle: { width, type }, emphasis: { disabled: true } };
}

/** Shades between two curves wherever both exist and have not crossed. @param {number[][]} all [x, lower, upper] @param {string} fill @param {number} opacity @returns {Option} */
export function band(all, fill, opacity) {
  const rows = all.filter((row) => row.every(Number.isFinite));
  /** @param {unknown} _ @param {{coord: (point: number[]) => number[]}} api */
  const renderItem = (_, api) => {
    const upper = rows.map(([x, low, high]) => api.coord([x, Math.max(low, high)]));
    const lower = rows.map(([x, low]) => api.coord([x, low])).reverse();
    return { type: "polygon", shape: { points: [...upper, ...lower] }, style: { fill, opacity } };
  };
  return { type: "custom", renderItem, data: rows.slice(0, 1), clip: true, silent: true, z: 1 };
}

/**
 * A tooltip's content. Every formatter must return this and never a string, which ECharts would read as HTML.
 * @param {string} title
 * @param {[label: string, value: string, method?: string][]} rows
 */
export function tooltip(title, rows) {
  const lines = rows.map(([label, value, method]) =>
    el("div", {}, method ? methodLabel(method, label) : el("span", {}, label), el("span", {}, value)),
  );
  return el("div", { class: "tooltip" }, el("strong", {}, title), lines);
}
