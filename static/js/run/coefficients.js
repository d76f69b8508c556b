// Each coefficient's 95% interval under every method.
import { Chart } from "../charts/chart.js";
import { legendOption, line, methodLine, textWidth, tooltip } from "../charts/look.js";
import { exactAxis, extent, padded, Z95 } from "../charts/scale.js";
import { el, fill } from "../lib/dom.js";
import { select } from "../lib/fields.js";
import { count, listed, significant } from "../lib/format.js";
import { METHODS, methodsIn } from "../lib/methods.js";
import { table } from "../lib/widgets.js";
import { agree } from "./agreement.js";
import { changeDetector, framesAt } from "./record.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { Posterior } from "../lib/types.js" */
/** @import { RunRecord } from "./record.js" */
/** @typedef {Record<string, Pick<Posterior, "mean" | "sd">>} Frames */

const PAGE = 16;
const INTERCEPT = "(intercept)";

/** A coefficient's [lower end, mean, upper end]. @param {Frames[string]} frame @param {number} index */
function intervalOf({ mean, sd }, index) {
  return [-Z95, 0, Z95].map((z) => (mean[index] ?? Number.NaN) + z * (sd[index] ?? Number.NaN));
}

/** @param {Frames[string]} frame @param {number} index */
function intervalText(frame, index) {
  const [low, mean, high] = intervalOf(frame, index).map((value) => significant(value));
  return `${mean} (${low} to ${high})`;
}

/** The coefficients by their distance from zero in sds, farthest first. @param {Frames[string]} frame */
function byClarity({ mean, sd }) {
  const scores = mean.map((value, index) => ({ index, score: Math.abs((value ?? 0) / (sd[index] || 1)) }));
  return scores.sort((a, b) => b.score - a.score);
}

/** @param {string[]} names @param {Frames} frames */
function inWords(names, frames) {
  const method = frames.chivi ? "chivi" : methodsIn(frames)[0];
  const clear = byClarity(frames[method]).filter(({ index, score }) => score > Z95 && names[index] !== INTERCEPT);
  const named = clear
    .slice(0, 4)
    .map(({ index }) => `${names[index]}\u00a0(${(frames[method].mean[index] ?? 0) > 0 ? "+" : "−"})`);
  if (clear.length > named.length) named.push(`${count(clear.length - named.length)} more`);
  const start = `Marks are posterior means and lines 95% intervals. Under ${METHODS[method].label}`;
  const found = clear.length > 0 ? `these exclude zero: ${listed(named)}` : "no predictor’s interval excludes zero";
  const all = Object.values(frames);
  const alike = all.every((frame) => agree("mean", frames[method], frame, 0) && agree("sd", frames[method], frame, 0));
  return `${start} ${found}.${alike && all.length > 1 ? " The methods agree, to within noise." : ""}`;
}

/** A run of the first release does not say, so its scale is told from its settings. @param {RunRecord["result"]} result */
function scaleInWords(result) {
  if (!result) return "These are on the scale that the model is fitted on, which need not be the file’s units.";
  if (result.scale) return result.scale;
  const response = result.outcome.kind === "continuous" ? "in sds of the response" : "on the scale of the link";
  return `These are ${response}, per ${result.settings.no_standardize ? "unit" : "sd"} of each predictor.`;
}

/** @param {Look} look @param {{names: string[], rows: number[], frames: Frames, latest: Frames, unit: string}} scene @returns {Option} */
function option(look, { names, rows, frames, latest, unit }) {
  const methods = methodsIn(frames);
  const series = methods.flatMap((method, m) => {
    const offset = (0.75 * (m - (methods.length - 1) / 2)) / methods.length;
    const intervals = rows.map((index, row) => intervalOf(frames[method], index).map((value) => [value, row + offset]));
    const style = methodLine(look, method);
    const marks = { symbol: METHODS[method].symbol, symbolSize: 4 * look.stroke, showAllSymbol: true };
    return [
      { ...style, ...marks, data: intervals.flatMap(([, mean]) => [mean, [null, null]]) },
      { ...style, name: undefined, data: intervals.flatMap(([low, , high]) => [low, high, [null, null]]) },
    ];
  });
  const ends = Object.values(latest).flatMap((frame) => rows.flatMap((index) => intervalOf(frame, index)));
  const labelWidth = Math.min(
    0.35 * look.width,
    textWidth(
      look,
      rows.map((index) => names[index]),
    ) + 2,
  );
  const { legend, top } = legendOption(
    look,
    methods.map((method) => METHODS[method].label),
  );
  const customValues = rows.map((_, row) => row);
  const formatter = (/** @type {number} */ row) => names[rows[row]];
  const [min, max] = [-0.5, rows.length - 0.5];
  return {
    legend,
    grid: { top, left: labelWidth + look.rem },
    xAxis: { ...exactAxis(padded(extent([0, ...ends]) ?? [-1, 1], 0.05, 1e-12)), name: unit },
    yAxis: {
      min,
      max,
      axisLine: { show: false },
      axisTick: { show: false, customValues: customValues.map((row) => row - 0.5) },
      axisLabel: {
        customValues,
        formatter,
        width: labelWidth,
        overflow: "truncate",
        color: look.color("ink"),
        hideOverlap: false,
      },
    },
    series: [{ ...line(look.color("edge"), 1), data: [min, max].map((y) => [0, y]) }, ...series],
  };
}

export class CoefficientsPanel {
  /** The coefficients in view. @type {number[]} */
  #rows = [];
  /** @type {string[]} */
  #names = [];
  /** @type {Frames} */
  #frames = {};
  #page = "clearest";
  #chart = new Chart({
    id: "coefficients",
    title: "Coefficients by method",
    base: "intervals",
    height: (_, rem) =>
      rem *
      Math.max(this.#rows.length > 1 ? 15 : 9, 5 + this.#rows.length * (0.45 + 0.55 * methodsIn(this.#frames).length)),
  });
  #numbers = el("div");
  element = this.#chart.element;
  #changed = changeDetector();
  #refresh;

  /** @param {() => void} refresh asks the page for an update */
  constructor(refresh) {
    this.#refresh = refresh;
    this.element.hidden = true;
    this.element.append(
      el(
        "details",
        { ontoggle: () => this.#showNumbers() },
        el("summary", { class: "hint" }, "The numbers"),
        this.#numbers,
      ),
    );
    this.#chart.probe((_, y) => {
      const index = this.#rows[Math.round(y)];
      if (index === undefined) return null;
      const frames = this.#frames;
      return tooltip(
        this.#names[index],
        methodsIn(frames).map((method) => [METHODS[method].label, intervalText(frames[method], index), method]),
      );
    });
  }

  /** @param {RunRecord} record @param {number} until */
  update({ setup, coefficients, result }, until) {
    const names = setup?.names ?? [];
    const live = framesAt(coefficients, until);
    if (!this.#changed(setup, result, this.#page, Number.isFinite(until), ...Object.values(live))) return;
    /** @type {Frames} */
    const latest = framesAt(coefficients, Number.POSITIVE_INFINITY);
    for (const [method, { mean, sd }] of Object.entries(result?.methods ?? {})) {
      if (mean?.length && sd) latest[method] = { mean, sd };
    }
    const frames = Number.isFinite(until) ? { ...latest, ...live } : latest;
    this.element.hidden = names.length === 0 || methodsIn(frames).length === 0;
    if (this.element.hidden) return;

    const paged = names.length > 1.5 * PAGE;
    if (paged && this.#chart.controls.childElementCount === 0)
      this.#chart.controls.append(this.#pagePicker(names.length));
    const all = names.map((_, index) => index);
    const clearest = () =>
      byClarity(Object.values(latest)[0])
        .slice(0, PAGE)
        .map(({ index }) => index)
        .sort((a, b) => a - b);
    const first = Number(this.#page);
    const rows = !paged ? all : this.#page === "clearest" ? clearest() : all.slice(first, first + PAGE);
    [this.#rows, this.#names, this.#frames] = [rows, names, frames];
    const unit = "Coefficient, on the model’s own scale";
    this.#chart.draw((look) => option(look, { names, rows, frames, latest, unit }));
    this.#chart.say(`${scaleInWords(result)} ${inWords(names, frames)}`);
    this.#showNumbers();
  }

  /** @param {number} total */
  #pagePicker(total) {
    /** @type {[string, string][]} */
    const pages = [["clearest", `The ${PAGE} clearest of ${count(total)}`]];
    for (let first = 0; first < total; first += PAGE)
      pages.push([String(first), `${first + 1} to ${Math.min(total, first + PAGE)}`]);
    const picker = select(pages, this.#page);
    picker.ariaLabel = "Which coefficients to show";
    picker.addEventListener("change", () => {
      this.#page = picker.value;
      this.#refresh();
    });
    return picker;
  }

  #showNumbers() {
    if (!this.#numbers.closest("details")?.open) return;
    const methods = methodsIn(this.#frames);
    const head = [
      { title: "Coefficient" },
      ...methods.map((method) => ({ title: METHODS[method].label, numeric: true })),
    ];
    const rows = this.#rows.map((index) => [
      this.#names[index],
      ...methods.map((method) => intervalText(this.#frames[method], index)),
    ]);
    fill(this.#numbers, table("Coefficients, with 95% intervals", head, rows));
  }
}
