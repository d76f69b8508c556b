// Draws any Plot of a result: lines with bands, intervals, steps, bars and data points, on numbers or categories.
import { estimateAndInterval, significant } from "../lib/format.js";
import { Chart } from "./chart.js";
import { band, legendOption, line, textWidth, tooltip, yAxisOver } from "./look.js";
import { dodged, jittered, plotRanges, staircase } from "./plot-layout.js";
import { clamp, exactAxis } from "./scale.js";

/** @import { Plot, Series } from "../lib/types.js" */
/** @import { Look, Option } from "./look.js" */
/** @typedef {{name: string, color: string, dash: string | number[], symbol: string, shade: number, joined: boolean}} Pen */

const ROLE_NAMES = { model: "Model", data: "Data", simulated: "Simulated" };
/** With the six colours, so that series differ by more than colour. */
const DASHES = ["solid", [8, 4], [2, 3], [10, 3, 2, 3], [14, 4], [4, 4]];
const SYMBOLS = ["circle", "diamond", "triangle", "rect", "emptyCircle", "emptyDiamond"];
/** Past this many intervals side by side, their marks shrink. */
const MOST_AT_FULL_SIZE = 20;

/** The model's series take the colours, and the data those of their namesakes. @param {Look} look @param {Plot} plot @param {Series} series @returns {Pen} */
function penOf(look, plot, { name, role }) {
  const names = [...new Set(plot.series.filter((one) => one.role === "model").map((one) => one.name))];
  const index = role === "simulated" || (role === "data" && !name) ? -1 : names.indexOf(name);
  // Many bands over one another would hide the lines.
  const shade = Math.min(0.18, 0.36 / names.length);
  // An interaction shows as lines that are not parallel.
  const joined = names.length > 1;
  const plain = { name: name || ROLE_NAMES[role], dash: "solid", symbol: "circle", shade, joined };
  if (index < 0) return { ...plain, color: look.color(role === "simulated" ? "series-5" : "ink") };
  const i = index % DASHES.length;
  const pen = { ...plain, color: look.color(`series-${i + 1}`), dash: DASHES[i], symbol: SYMBOLS[i] };
  // The legend takes its sample from the first series of a name, which must be the model's.
  return role === "model" ? pen : { ...pen, name: "" };
}

/** Rows of [x, y, lower, upper]. @typedef {number[][]} Rows */
/** @typedef {(look: Look, pen: Pen, rows: Rows, series: Series) => Option[]} Painter */

/** @type {Painter} */
function paintLine(look, { name, color, dash, shade }, rows, { role }) {
  const faint = role === "simulated";
  // Data in a model's colour are thin and solid, to tell the two apart.
  const thin = faint || (role === "data" && color !== look.color("ink"));
  const style = line(color, look.stroke * (thin ? 0.5 : 1.1), thin ? "solid" : dash);
  style.lineStyle.opacity = faint ? 0.45 : 1;
  const ends = rows.map(([x, , lower, upper]) => [x, lower, upper]);
  return [band(ends, color, shade), { ...style, name, data: rows.map(([x, y]) => [x, y]), z: faint ? 2 : 4 }];
}

/** @type {Record<Series["kind"], Painter>} */
const PAINTERS = {
  line: paintLine,
  steps: (look, pen, rows, series) => paintLine(look, pen, staircase(rows), series),
  intervals(look, { name, color, symbol, dash, joined }, rows) {
    const size = clamp(MOST_AT_FULL_SIZE / rows.length, 0.5, 1);
    const stems = rows.flatMap(([x, , lower, upper]) => [
      [x, lower],
      [x, upper],
      [null, null],
    ]);
    const marks = { symbol, symbolSize: 5 * size * look.stroke, showAllSymbol: true };
    return [
      { ...line(color, 1.2 * size * look.stroke), data: stems, z: 4 },
      { ...line(color, joined ? 0.6 * look.stroke : 0, dash), ...marks, name, data: rows, z: 5 },
    ];
  },
  points(look, { name, color, symbol }, rows) {
    const crowding = Math.sqrt(rows.length);
    const symbolSize = look.stroke * clamp(30 / crowding, 1.6, 4);
    const itemStyle = { opacity: clamp(3.5 / crowding, 0.2, 0.5) };
    return [{ type: "scatter", name, color, symbol, symbolSize, itemStyle, data: rows, z: 3 }];
  },
  bars(look, { name, color }, rows) {
    const half = 0.4 * Math.min(...rows.slice(1).map(([x], i) => x - rows[i][0]), rows.length > 1 ? Infinity : 1);
    const data = rows.flatMap(([x, y]) => [
      [x - half, 0],
      [x - half, y],
      [x + half, y],
      [x + half, 0],
    ]);
    const grey = color === look.color("ink") ? look.color("edge") : color;
    return [{ ...line(grey, 0.5 * look.stroke), name, data, areaStyle: { opacity: 0.35 }, z: 1 }];
  },
};

/** Names under their places, on a slant if they are too long to stand side by side. @param {Look} look @param {string[]} levels @param {number} width the axis's */
function categoryAxis(look, levels, width) {
  // Names that would overprint even on a slant are left to the tooltip.
  const customValues = width / levels.length < 1.2 * look.fontSize ? [] : levels.map((_, i) => i);
  const longest = Math.min(textWidth(look, levels), 6 * look.rem);
  const slant = customValues.length > 0 && textWidth(look, levels) + 6 > width / levels.length;
  const extra = slant ? Math.max(0, 0.8 * longest - 0.5 * look.fontSize) : 0;
  const cut = slant && { rotate: 50, width: longest + 2, overflow: "truncate" };
  const axisLabel = {
    customValues,
    formatter: (/** @type {number} */ i) => levels[i],
    color: look.color("ink"),
    hideOverlap: false,
    ...cut,
  };
  const nameGap = 2.3 * look.fontSize + extra;
  return { nameGap, axisLabel, axisTick: { customValues }, splitLine: { show: false } };
}

/** An axis's name, in two lines if it is longer than the axis. @param {Look} look @param {string} name @param {number} length */
function nameLines(look, name, length) {
  const cut = textWidth(look, [name]) > length ? name.indexOf(" ", 0.45 * name.length) : -1;
  return cut < 0 ? [name] : [name.slice(0, cut), name.slice(cut + 1)];
}

/** @param {Look} look @param {Plot} plot @returns {Option} */
function option(look, plot) {
  const { levels } = plot.x;
  const series = plot.series.flatMap((one) => {
    const places = !levels ? one.x : one.kind === "points" ? jittered(plot, one) : dodged(plot, one);
    const rows = places.map((x, i) =>
      [x, one.y[i], one.lower?.[i], one.upper?.[i]].map((value) => value ?? Number.NaN),
    );
    return PAINTERS[one.kind](look, penOf(look, plot, one), rows, one).map((part) => ({ ...part, silent: true }));
  });
  const { across, up } = plotRanges(plot);
  const { left: narrowest, yAxis } = yAxisOver(look, up);
  const lines = nameLines(look, plot.y.label, look.height - 5 * look.rem);
  const left = narrowest + (lines.length - 1) * 1.2 * look.fontSize;
  const names = [...new Set(plot.series.map((one) => penOf(look, plot, one).name))].filter(Boolean);
  const { legend, top } = legendOption(look, names.length > 1 ? names : []);
  const bars = plot.series.flatMap((one) => (one.kind === "bars" ? penOf(look, plot, one).name : []));
  const data = legend.data.map((name) => (bars.includes(name) ? { name, icon: "rect" } : name));
  const marks = levels && categoryAxis(look, levels, look.width - left - look.rem);
  return {
    legend: { ...legend, data },
    grid: { left, top, ...(marks && { bottom: marks.nameGap + 1.3 * look.fontSize }) },
    xAxis: { ...exactAxis(across), ...marks, name: plot.x.label },
    yAxis: { ...yAxis, name: lines.join("\n") },
    series,
  };
}

/** Each series' value at the place nearest to x. @param {Plot} plot @param {number} at */
function describe({ x: axis, series }, at) {
  const readable = series.filter(({ kind, role, lower }) => kind !== "points" && (role !== "simulated" || lower));
  const nearest = readable.map(({ x, kind }) => {
    if (kind === "steps")
      return Math.max(
        0,
        x.findLastIndex((place) => (place ?? 0) <= at),
      );
    const distances = x.map((place) => Math.abs((place ?? 0) - at));
    return distances.indexOf(Math.min(...distances));
  });
  if (readable.length === 0) return null;
  const place = readable[0].x[nearest[0]] ?? 0;
  /** @type {[string, string][]} */
  const rows = readable.map(({ name, role, y, lower, upper }, s) => {
    const i = nearest[s];
    const [estimate, range] = estimateAndInterval(y[i], lower?.[i], upper?.[i]);
    return [name || ROLE_NAMES[role], lower ? `${estimate} (${range})` : estimate];
  });
  return tooltip(`${axis.label} ${axis.levels?.[place] ?? significant(place)}`, rows);
}

export class PlotChart extends Chart {
  #plot;

  /** @param {Plot} plot */
  constructor(plot) {
    super({ title: plot.title, base: "fixed", height: (width, rem) => clamp(0.36 * width, 17 * rem, 22 * rem) });
    this.#plot = plot;
    this.element.classList.toggle("of-categories", Boolean(plot.x.levels));
    this.probe((x) => describe(plot, x));
    this.say(plot.about);
    this.showData(true);
  }

  /** Without the data the axes close in on the model, whose effect a few far values may dwarf. @param {boolean} shown */
  showData(shown) {
    const series = this.#plot.series.filter(({ role }) => shown || role !== "data");
    this.draw((look) => option(look, { ...this.#plot, series }));
  }
}

/** @param {Plot} plot */
export const plotFigure = (plot) => new PlotChart(plot).element;
