// The sandwich: CUBO above, ELBO below, and the band that holds the evidence.
import { segmented } from "../lib/fields.js";
import { count, decimalsFor, fixed, isFiniteNumber, plural, roundOutwards, significant } from "../lib/format.js";
import { Chart, merge } from "./chart.js";
import { band, legendOption, line, methodLine, textWidth, tickLabel, tooltip, yAxisOver, yAxisRoom } from "./look.js";
import { clamp, extent, padded } from "./scale.js";
import { placeOf, STAGE_NAMES, sharedSpans, stageSpans, stepAt, stepTicks } from "./stages.js";
import { thinned } from "./thin.js";

/** @import { BoundsPoint, Evidence } from "../lib/types.js" */
/** @import { Look, Option } from "./look.js" */
/** @import { Range } from "./scale.js" */
/** @import { Span } from "./stages.js" */

/**
 * @typedef {object} Curves
 * @property {BoundsPoint[]} points
 * @property {number} [until] the last step to draw, in a replay; the x axis still spans them all
 * @property {number | null} [exact] the true log evidence, when it is known
 * @property {string} [exactLabel]
 * @property {Evidence} [evidence] the reported interval, drawn at the end
 * @property {number} [tolerance] drawn in the gap view
 * @property {boolean} [minibatch] the fit stage is noisy estimates, not bounds
 * @property {{label: string, points: BoundsPoint[], evidence?: Evidence}} [earlier] a run to draw behind, in grey
 */

/** @typedef {BoundsPoint & {place: number}} Placed */
/** Of the `placed` points, a replay has `drawn` the first. `behind` are the earlier run's.
 * @typedef {Curves & {spans: Span[], placed: Placed[], drawn: Placed[], behind: Placed[]}} Scene */

/** The "recent values" start this far along the curves, and what came before may widen them by this share. */
const RECENT = { from: 0.45, widening: 0.6 };

/** @param {BoundsPoint} point */
const gapOf = ({ elbo, cubo }) => (isFiniteNumber(elbo) && isFiniteNumber(cubo) ? cubo - elbo : null);

/** BBVI's and CHIVI's own last bounds, once tightening has taken over. @param {Placed[]} drawn */
function plainPoint(drawn) {
  return drawn.at(-1)?.stage === "tighten" ? drawn.findLast(({ stage }) => stage !== "tighten") : undefined;
}

/** The y range of one run: all values, or the recent ones with room for a little of what came before. @param {Placed[]} drawn @param {(number | null | undefined)[]} held values to keep in view @param {Look} look @param {boolean} whole */
function runRange(drawn, held, { zoom: [start, end] }, whole) {
  /** @param {(BoundsPoint | undefined)[]} points */
  const values = (points) => points.flatMap((point) => [point?.elbo, point?.cubo]);
  const inView = drawn.filter(({ place }) => place >= start && place <= end);
  const last = inView.at(-1)?.place ?? 1;
  const recent = inView.filter(({ place }) => whole || place >= start + RECENT.from * (last - start));
  const kept = [...held, ...values(start === 0 ? [plainPoint(drawn)] : [])];
  const core = extent([...values(recent.length > 0 ? recent : drawn), ...kept]);
  if (!core) return [];
  const [low, high] = extent([...values(inView), ...core]) ?? core;
  const [floor, ceiling] = padded(core, RECENT.widening, 0);
  return [Math.max(low, floor), Math.min(high, ceiling)];
}

/** Over an earlier run the axis holds both, and stays still in a replay. @param {Scene} scene @param {Look} look @param {boolean} whole @returns {Range} */
function valueRange({ drawn, placed, behind, exact, evidence, earlier }, look, whole) {
  const range = extent([
    ...runRange(earlier ? placed : drawn, [exact, evidence?.lower, evidence?.upper], look, whole),
    ...runRange(behind, [earlier?.evidence?.lower, earlier?.evidence?.upper], look, whole),
  ]) ?? [-1, 0];
  return padded(range, 0.1, Math.max(1e-4, 1e-9 * Math.abs(range[0])));
}

/** Names the stages and shades every other one. @param {Look} look @param {Scene} scene @returns {Option} */
function stageMarks(look, { spans, minibatch }) {
  const data = spans.map(({ stage, left, right }, i) => {
    const noisy = minibatch && stage === "fit";
    const name = noisy ? `Fit: ${look.narrow ? "" : "minibatch estimates, "}not bounds` : (STAGE_NAMES[stage] ?? stage);
    const itemStyle = { color: i % 2 ? `${look.color("ink")}09` : "transparent" };
    return [{ xAxis: left, name, itemStyle }, { xAxis: right }];
  });
  const label = { position: "top", distance: 4, color: look.color("muted"), fontSize: look.fontSize, fontWeight: 600 };
  return { type: "line", data: [], markArea: { silent: true, label, data } };
}

/** The reported interval as a bracket past the curves' end. @param {Look} look @param {Evidence} evidence @returns {Option} */
function bracket(look, evidence) {
  const labels = roundOutwards(evidence);
  const { fontSize, fontFamily, rem } = look;
  const pen = { stroke: look.color("ink"), lineWidth: look.stroke, fill: null };
  /** @param {{coordSys: {x: number, y: number, width: number}}} params @param {{coord: (point: number[]) => number[]}} api */
  const renderItem = ({ coordSys }, api) => {
    const x = coordSys.x + coordSys.width + 0.55 * rem;
    const bottom = api.coord([1, evidence.lower ?? 0])[1];
    const open = !isFiniteNumber(evidence.upper);
    const top = open ? coordSys.y : api.coord([1, evidence.upper ?? 0])[1];
    const [middle, reach] = [(top + bottom) / 2, Math.max((bottom - top) / 2, 0.6 * fontSize)];
    /** @param {number} y */
    const foot = (y) => ({ type: "line", shape: { x1: x - 0.3 * rem, x2: x + 0.3 * rem, y1: y, y2: y }, style: pen });
    /** @param {string} text @param {number} y @param {string} method */
    const label = (text, y, method) => ({
      type: "text",
      style: {
        text,
        x: x + 0.5 * rem,
        y,
        verticalAlign: "middle",
        fill: look.color(method),
        fontSize,
        fontFamily,
        fontWeight: 600,
      },
    });
    const stem = {
      type: "line",
      shape: { x1: x, x2: x, y1: top, y2: bottom },
      style: { ...pen, lineDash: open ? [2, 4] : null },
    };
    const ends = [
      label(labels.lower, middle + reach, "bbvi"),
      label(open ? "?" : labels.upper, middle - reach, "chivi"),
    ];
    return {
      type: "group",
      children: [stem, foot(bottom), ...(open ? [] : [foot(top)]), ...(look.narrow ? [] : ends)],
    };
  };
  return { type: "custom", renderItem, data: [[1, evidence.lower]], silent: true };
}

/** A level line from a place to the right edge. @param {number} from @param {number} value */
const level = (from, value) => [from, 1].map((place) => [place, value]);

/** Far from the posterior a sampled CUBO lies under later ELBOs. It is no bound, and would only streak across a close view. @param {Placed[]} points @param {Placed[]} all */
function withoutFalseCubos(points, all) {
  const least = all.findLast(({ stage }) => stage === "fit")?.elbo ?? Number.NaN;
  const last = all.findLastIndex(({ stage, cubo }) => stage === "start" && (cubo ?? Number.NaN) < least);
  return points.map((point, i) => (i <= last ? { ...point, cubo: null } : point));
}

/** @param {Look} look @param {Scene} scene @param {boolean} whole @returns {Option} */
function boundsOption(look, scene, whole) {
  const { drawn, exact, evidence } = scene;
  const range = valueRange(scene, look, whole);
  // A dashed line that runs far off the canvas is very slow to draw.
  const [floor, ceiling] = padded(range, 10, 0);
  /** @param {number | null} value */
  const near = (value) => (isFiniteNumber(value) ? clamp(value, floor, ceiling) : Number.NaN);
  const curves = whole
    ? [drawn, scene.behind]
    : [withoutFalseCubos(drawn, scene.placed), withoutFalseCubos(scene.behind, scene.behind)];
  const [rows, behind] = curves.map((points) =>
    thinned(
      points.map(({ place, elbo, cubo }) => [place, near(elbo), near(cubo)]),
      look,
    ),
  );
  const width = look.stroke * (drawn.length > look.width / 3 ? 0.6 : 1.1);
  /** @type {Option[]} */
  const lines = [
    { ...methodLine(look, "chivi", width), name: "CUBO (CHIVI)", data: rows.map(([place, , cubo]) => [place, cubo]) },
    { ...methodLine(look, "bbvi", width), name: "ELBO (BBVI)", data: rows.map(([place, elbo]) => [place, elbo]) },
  ];
  for (const bound of scene.earlier ? [1, 2] : []) {
    const data = behind.map((row) => [row[0], row[bound]]);
    lines.push({ ...line(look.color("edge"), 0.7 * width), name: scene.earlier?.label ?? "", data, z: 2 });
  }
  const plain = scene.earlier ? undefined : plainPoint(drawn);
  for (const value of plain ? [plain.cubo, plain.elbo] : []) {
    const style = line(look.color("muted"), 0.7 * look.stroke, "dotted");
    lines.push({ ...style, name: "Before tightening", data: level(plain?.place ?? 0, near(value)) });
  }
  if (isFiniteNumber(exact)) {
    const style = line(look.color("ink"), 0.6 * look.stroke);
    lines.push({ ...style, name: scene.exactLabel ?? "Exact evidence", data: level(0, exact) });
  }
  const { left, yAxis } = yAxisOver(look, range);
  const reported = evidence && isFiniteNumber(evidence.lower) && look.zoom[1] > 0.999;
  const widest = evidence ? roundOutwards(evidence).lower : fixed(range[0]);
  return {
    grid: { left, right: look.narrow ? look.rem : textWidth(look, [widest]) + 1.7 * look.rem },
    yAxis,
    series: [
      band(behind, look.color("edge"), 0.16),
      band(rows, look.color("band"), 0.26),
      ...lines,
      ...(reported ? [bracket(look, evidence)] : []),
    ],
  };
}

/** @param {Look} look @param {Scene} scene @returns {Option} */
function gapOption(look, { drawn, behind, earlier, tolerance }) {
  // Where noise makes the curves cross there is no logarithm, and the line breaks.
  const [data, before] = [drawn, behind].map((points) =>
    points.map((point) => [point.place, (gapOf(point) ?? 0) > 0 ? gapOf(point) : null]),
  );
  const [low, high] = (extent([...[...data, ...before].map(([, gap]) => gap), tolerance]) ?? [0.1, 1]).map(Math.log10);
  const [min, max] = [10 ** Math.floor(low - 0.01), 10 ** Math.ceil(high + 0.01)];
  const { left, nameGap } = yAxisRoom(look, [min, max].map(tickLabel));
  const areaStyle = { color: look.color("band"), opacity: 0.26, origin: "start" };
  /** @type {Option[]} */
  const series = [{ ...line(look.color("ink"), look.stroke), name: "CUBO − ELBO", data, areaStyle }];
  if (earlier) series.push({ ...line(look.color("edge"), 0.7 * look.stroke), name: earlier.label, data: before });
  if (tolerance) {
    series.push({
      ...line(look.color("good"), 0.7 * look.stroke, "dashed"),
      name: "Tolerance",
      data: level(0, tolerance),
    });
  }
  return { grid: { left }, yAxis: { type: "log", name: "Gap (nats)", min, max, nameGap }, series };
}

/** @param {Look} look @param {Scene} scene @param {string} view @returns {Option} */
function sandwichOption(look, scene, view) {
  const own = view === "gap" ? gapOption(look, scene) : boundsOption(look, scene, view === "whole");
  const names = own.series.flatMap((/** @type {Option} */ series) => series.name ?? []);
  const { legend, top } = legendOption(look, [...new Set(/** @type {string[]} */ (names))]);
  const customValues = stepTicks(scene.spans, look.zoom, look.narrow ? 3 : 8);
  const formatter = (/** @type {number} */ place) => count(stepAt(scene.spans, place));
  return merge(own, {
    legend,
    grid: { top: top + look.fontSize },
    xAxis: {
      min: 0,
      max: 1,
      splitLine: { show: false },
      axisLabel: { customValues, formatter },
      axisTick: { customValues },
    },
    yAxis: { axisLabel: { show: scene.drawn.length + scene.behind.length > 0 } },
    series: [stageMarks(look, scene), ...own.series],
  });
}

/** @param {BoundsPoint} point */
function pointTooltip(point) {
  const decimals = decimalsFor(gapOf(point));
  const plain = point.averaged ? `averaging ${plural(point.averaged, "weight")} at a time` : point.stage;
  const stage = point.stages ? `annealed in ${plural(point.stages, "stage")}` : plain;
  return tooltip(`Step ${count(point.step)}, ${stage}`, [
    ["CUBO", fixed(point.cubo, decimals), "chivi"],
    ["ELBO", fixed(point.elbo, decimals), "bbvi"],
    ["Gap", `${significant(gapOf(point), 2)} nats`],
  ]);
}

/** Explains a curve that strays past the far end of the reported interval. @param {Placed[]} drawn @param {Evidence} [evidence] */
function strayInWords(drawn, evidence) {
  const fitted = drawn.filter(({ stage }) => stage !== "start");
  const strays = [
    fitted.some(({ elbo }) => (elbo ?? Number.NaN) > (evidence?.upper ?? Number.NaN)) &&
      "the ELBO rises above the final upper bound",
    fitted.some(({ cubo }) => (cubo ?? Number.NaN) < (evidence?.lower ?? Number.NaN)) &&
      "the CUBO dips below the final lower bound",
  ].filter(Boolean);
  if (strays.length === 0) return "";
  return `Where ${strays.join(" or ")}, that is noise: an early point rests on a few draws, and has no margin.`;
}

/** @param {Scene} scene */
function inWords({ drawn, exact, exactLabel, minibatch, evidence }) {
  const last = drawn.at(-1);
  if (!last) return "The curves start with the first step.";
  const gap = gapOf(last);
  const decimals = decimalsFor(gap);
  const cubo = isFiniteNumber(last.cubo) ? fixed(last.cubo, decimals) : "not finite";
  const elbo = isFiniteNumber(last.elbo) ? fixed(last.elbo, decimals) : "not finite";
  const apart = gap === null ? "" : gap < 0 ? ": they have crossed" : `, ${significant(gap, 2)} nats apart`;
  return [
    `At step ${count(last.step)} the ELBO is ${elbo} and the CUBO ${cubo}${apart}.`,
    evidence ? "The bracket is the answer: it adds a margin for noise." : "",
    isFiniteNumber(exact) ? `${exactLabel ?? "Exact evidence"}: ${fixed(exact, decimals)}.` : "",
    last.stage === "start" ? "This far from the posterior, a sampled CUBO is not yet an upper bound." : "",
    minibatch
      ? "The fit's curves come from minibatches: they are noisy estimates, not bounds."
      : strayInWords(drawn, evidence),
  ]
    .filter(Boolean)
    .join(" ");
}

export class SandwichChart {
  #view = "recent";
  /** @type {Placed[]} */
  #drawn = [];

  /** @param {{title?: string, id?: string, bare?: boolean, height?: (width: number, rem: number) => number}} [settings] */
  constructor(settings = {}) {
    /** @param {number} width @param {number} rem */
    const height = (width, rem) => clamp(0.44 * width, 20 * rem, 26 * rem);
    this.chart = new Chart({ title: "The sandwich", height, ...settings, base: "sandwich" });
    this.element = this.chart.element;
    /** @type {[string, string][]} */
    const views = [
      ["recent", "Recent values"],
      ["whole", "All values"],
      ["gap", "Gap, log scale"],
    ];
    this.chart.controls.append(
      segmented("What the vertical axis shows", views, this.#view, (view) => {
        this.#view = view;
        this.chart.redraw();
      }),
    );
    this.chart.probe((place) => {
      const distances = this.#drawn.map((point) => Math.abs(point.place - place));
      const nearest = this.#drawn[distances.indexOf(extent(distances)?.[0] ?? 0)];
      return nearest ? pointTooltip(nearest) : null;
    });
    this.show({ points: [] });
  }

  /** @param {Curves} curves */
  show(curves) {
    const { points, earlier } = curves;
    const [spans, earlierSpans] = earlier ? sharedSpans(points, earlier.points) : [stageSpans(points), []];
    const placed = points.map((point) => ({ ...point, place: placeOf(spans, point.step) }));
    const behind = (earlier?.points ?? []).map((point) => ({ ...point, place: placeOf(earlierSpans, point.step) }));
    const until = curves.until ?? Number.POSITIVE_INFINITY;
    this.#drawn = placed.filter(({ step }) => step <= until);
    const scene = { ...curves, spans, placed, behind, drawn: this.#drawn };
    this.chart.draw((look) => sandwichOption(look, scene, this.#view));
    this.chart.say(inWords(scene));
  }
}
