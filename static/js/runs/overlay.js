// Chosen runs on one chart.
import { Chart } from "../charts/chart.js";
import { legendOption, line, tickLabel, tooltip, yAxisRoom } from "../charts/look.js";
import { clamp, exactAxis, extent, padded, ticks } from "../charts/scale.js";
import { placeOf, stageSpans } from "../charts/stages.js";
import { request, runPath } from "../lib/api.js";
import { button, el } from "../lib/dom.js";
import { segmented } from "../lib/fields.js";
import { count, fixed, interval, isFiniteNumber, toldApart } from "../lib/format.js";
import { METHODS } from "../lib/methods.js";
import { notice } from "../lib/widgets.js";
import { RunRecord } from "../run/record.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { BoundsPoint, Run } from "../lib/types.js" */
/** `percent` is how far through its run a point is. @typedef {{label: string, points: (BoundsPoint & {percent: number})[]}} Trace */

/** As many as there are colours. */
export const MOST_RUNS = 6;
/** In characters: what a phone's legend holds. */
const LONGEST_LABEL = 40;

/** @param {BoundsPoint} point */
function gapOf({ elbo, cubo }) {
  return isFiniteNumber(elbo) && isFiniteNumber(cubo) && cubo > elbo ? cubo - elbo : null;
}

/** @param {Look} look @param {Trace[]} traces @param {boolean} gap @returns {Option} */
function option(look, traces, gap) {
  const recent = traces.flatMap(({ points }) => points.slice(points.length / 2));
  const range = padded(extent(recent.flatMap(({ elbo, cubo }) => [elbo, cubo])) ?? [-1, 0], 0.2, 1e-3);
  const [floor, ceiling] = padded(range, 10, 0);
  const series = traces.flatMap(({ label, points }, i) => {
    const color = look.color(`series-${i + 1}`);
    const width = look.stroke * (points.length > look.width / 3 ? 0.6 : 1);
    const solid = { ...line(color, width), name: label };
    if (gap) return [{ ...solid, data: points.map((point) => [point.percent, gapOf(point)]) }];
    /** @param {"elbo" | "cubo"} bound */
    const curve = (bound) =>
      points.map((point) => [point.percent, point[bound] === null ? null : clamp(point[bound], floor, ceiling)]);
    const dashed = line(
      color,
      width,
      METHODS.chivi.dash.map((length) => length * width),
    );
    return [
      { ...solid, data: curve("elbo") },
      { ...dashed, data: curve("cubo") },
    ];
  });
  const { legend, top } = legendOption(
    look,
    traces.map(({ label }) => label),
  );
  const { left, nameGap } = yAxisRoom(look, gap ? ["0.0001"] : ticks(range, 5).map(tickLabel));
  const yAxis = gap ? { type: "log", name: "Gap (nats)" } : { ...exactAxis(range), name: "Log evidence (nats)" };
  return {
    legend,
    grid: { left, top },
    xAxis: { name: "Progress through each run (%)", min: 0, max: 100 },
    yAxis: { ...yAxis, nameGap },
    series,
  };
}

/** Runs differ a hundredfold in their steps, so each is stretched to the chart's width. @param {BoundsPoint[]} points */
function inPercent(points) {
  const spans = stageSpans(points);
  return points.map((point) => ({ ...point, percent: 100 * placeOf(spans, point.step) }));
}

/** @param {string} id */
async function load(id) {
  /** @type {[Run, {events: import("../lib/types.js").RunEvent[]}]} */
  const [run, { events }] = await Promise.all([
    request("GET", `/api${runPath(id)}`),
    request("GET", `/api${runPath(id)}/history`),
  ]);
  const record = new RunRecord();
  for (const event of events) record.add(event);
  return { run, record };
}

export class Overlay {
  #chart = new Chart({ id: "overlay-chart", title: "The chosen runs", height: (_, rem) => 16 * rem });
  #warning = notice("These runs are on different data, so their evidences do not compare. Their gaps do.", "warning");
  element = el("div", { hidden: true }, this.#chart.element);
  /** @type {Map<string, ReturnType<typeof load>>} */
  #loaded = new Map();
  /** @type {Trace[]} */
  #traces = [];
  /** @type {string[]} */
  #wanted = [];
  #gap = false;

  /** @param {() => void} clear unticks every run @param {() => unknown} rank compares their evidences */
  constructor(clear, rank) {
    const views = segmented(
      "What the vertical axis shows",
      [
        ["bounds", "Bounds"],
        ["gap", "Gap, log scale"],
      ],
      "bounds",
      (view) => {
        this.#gap = view === "gap";
        this.#chart.redraw();
      },
    );
    this.#chart.controls.append(
      views,
      Object.assign(button("Rank these", rank), { id: "rank" }),
      button("Clear", clear, "quiet"),
    );
    this.#chart.element.append(this.#warning);
    this.#chart.probe((percent) => {
      /** @type {[string, string][]} */
      const rows = this.#traces.map(({ label, points }) => {
        const point = points.findLast((candidate) => candidate.percent <= percent);
        return [label, `${fixed(point?.elbo)} to ${fixed(point?.cubo)}`];
      });
      return tooltip(`${count(percent)}% of the way`, rows);
    });
  }

  /** @param {string[]} ids */
  async show(ids) {
    this.#wanted = ids;
    const runs = await Promise.all(ids.map((id) => this.#load(id)));
    if (this.#wanted !== ids) return;
    this.element.hidden = ids.length === 0;
    const names = runs.map(({ run }) => run.name);
    // The number tells runs of the same name apart.
    this.#traces = toldApart(names, LONGEST_LABEL).map((name, i) => ({
      points: inPercent(runs[i].record.points),
      label: `${i + 1}. ${name}`,
    }));
    this.#warning.hidden = new Set(runs.flatMap(({ record }) => record.result?.outcome.digest ?? [])).size <= 1;
    this.#chart.draw((look) => option(look, this.#traces, this.#gap));
    const results = runs.map(
      ({ record: { result, state } }, i) => `Run ${i + 1}: ${result ? interval(result.evidence) : state}.`,
    );
    this.#chart.say(`Solid lines are ELBOs and dashed lines CUBOs. ${results.join(" ")}`);
  }

  /** @param {string} id */
  async #load(id) {
    const loading = this.#loaded.get(id) ?? load(id);
    this.#loaded.set(id, loading);
    try {
      return await loading;
    } catch (error) {
      this.#loaded.delete(id);
      throw error;
    }
  }
}
