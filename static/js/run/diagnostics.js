// Why the upper bound is or is not trusted: the checks, the weights, and the CUBO against its order.
import { Chart } from "../charts/chart.js";
import { line, methodLine, tooltip, yAxisOver, yAxisRoom } from "../charts/look.js";
import { exactAxis, extent, padded } from "../charts/scale.js";
import { el } from "../lib/dom.js";
import { segmented } from "../lib/fields.js";
import { count, decimalsFor, fixed, isFiniteNumber, plural, significant } from "../lib/format.js";
import { passBadge } from "../lib/widgets.js";
import { withoutFlags } from "./advice.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { Check, Diagnostics, Result, SpectrumPoint } from "../lib/types.js" */

/** Under this effective sample size a sampled CUBO falls short of its true value. */
const FEWEST_DRAWS = 50;

/** @type {Record<string, {title: string, about: string, rule: string}>} */
const CHECKS = {
  ess: { title: "Effective sample size", about: "How many draws really count.", rule: "at least" },
  khat: { title: "Pareto k̂", about: "How heavy the tail of the largest weights is.", rule: "under" },
  gap: { title: "Gap on the same draws", about: "CUBO₂ − ELBO, in nats: how uneven the weights are.", rule: "under" },
};

/** @param {Check} check */
function checkRow({ name, value, limit, passed, note }) {
  const { title, about, rule } = CHECKS[name] ?? { title: name, about: "", rule: "within" };
  const shown = name === "ess" ? count(value) : significant(value, 2);
  return el(
    "div",
    { class: "reading", "data-check": name },
    el("div", { class: "page-head" }, el("h4", {}, title), passBadge(passed)),
    el("p", { class: "value" }, shown),
    el("p", { class: "hint" }, `${about} It should be ${rule} ${significant(limit)}. ${note ?? ""}`),
  );
}

/** @param {Diagnostics} diagnostics */
function weightsChart({ histogram: { min, max, counts, below }, draws, stages, averaged }) {
  if (!counts?.length || !isFiniteNumber(min) || !isFiniteNumber(max)) return null;
  const chart = new Chart({ id: "weights", title: "Log weights", height: (_, rem) => 15 * rem });
  const range = padded([min, max], 0, Math.max(1e-6, 1e-9 * Math.abs(min)));
  const width = (range[1] - range[0]) / counts.length;
  const data = counts.flatMap((size, bin) => [bin, bin + 1].map((edge) => [range[0] + edge * width, size]));
  chart.draw((look) => {
    const { left, nameGap } = yAxisRoom(look, [String(10 * Math.max(...counts))]);
    return {
      grid: { left },
      xAxis: { ...exactAxis(range), name: "log w (nats)", splitLine: { show: false } },
      yAxis: { name: "Draws", min: 0, nameGap },
      series: [
        {
          ...line(look.color("muted"), 0.5 * look.stroke),
          data,
          areaStyle: { color: look.color("band"), opacity: 0.45 },
        },
      ],
    };
  });
  chart.probe((x) => {
    const bin = Math.min(counts.length - 1, Math.floor((x - range[0]) / width));
    return tooltip(`log w near ${fixed(x, decimalsFor(width))}`, [["Draws", count(counts[bin])]]);
  });
  const pooled = averaged ? `, each the average of ${plural(averaged, "weight")},` : "";
  const source = stages > 0 ? `, annealed in ${plural(stages, "stage")},` : pooled;
  const cut = below > 0 ? ` (${count(below)} lie further left)` : "";
  chart.say(
    `${plural(draws, "draw")}${source} span ${significant(max - min, 2)} nats${cut}. A narrow heap is good; a long tail to the right is not.`,
  );
  return chart.element;
}

/** The index of the first order at which too few draws count, or -1. @param {SpectrumPoint[]} spectrum */
const firstThin = (spectrum) => spectrum.findIndex(({ ess }) => (ess ?? 0) < FEWEST_DRAWS);

/** @param {SpectrumPoint[]} spectrum @param {number} order */
const nearest = (spectrum, order) =>
  spectrum.reduce((a, b) => (Math.abs(b.order - order) < Math.abs(a.order - order) ? b : a));

/** @param {Look} look @param {SpectrumPoint[]} spectrum @param {number} order @returns {Option} */
function spectrumOption(look, spectrum, order) {
  const range = extent(spectrum.map(({ cubo }) => cubo)) ?? [-1, 0];
  const { left, yAxis } = yAxisOver(look, padded(range, 0.22, Math.max(1e-4, 1e-9 * Math.abs(range[0]))));
  /** @param {SpectrumPoint[]} points */
  const curve = (points) => points.map((point) => [point.order, point.cubo]);
  /** @param {number} at @param {string} formatter @param {string} token */
  const mark = (at, formatter, token) => {
    const color = look.color(token);
    const position = [0.6 * look.rem, 0.6 * look.rem];
    const label = { show: true, formatter, position, color, fontSize: look.fontSize, fontWeight: 600 };
    return { value: curve([nearest(spectrum, at)])[0], itemStyle: { color, opacity: 1 }, label };
  };
  const marks = [mark(0, "ELBO", "bbvi"), mark(1, "Estimate", "ink")];
  if (order >= 1.75 && order <= 3) marks.push(mark(order, "This run", "chivi"));
  const thin = firstThin(spectrum);
  const sound = thin < 0 ? spectrum : spectrum.slice(0, thin);
  const short = thin < 0 ? [] : spectrum.slice(Math.max(0, thin - 1));
  return {
    grid: { left },
    xAxis: { name: "Order n", min: 0, max: spectrum.at(-1)?.order, splitNumber: 4 },
    yAxis: { ...yAxis, name: "CUBO (nats)" },
    series: [
      { ...methodLine(look, "chivi"), data: curve(sound) },
      { ...line(look.color("edge"), look.stroke, "dotted"), data: curve(short) },
      { type: "scatter", data: marks, symbolSize: 4.5 * look.stroke, silent: true, z: 5, clip: false },
    ],
  };
}

/** The sandwich theorem, drawn. @param {Diagnostics} diagnostics @param {number} order the run's */
function spectrumChart({ spectrum, plain_spectrum: plain }, order) {
  if (!spectrum?.some(({ cubo }) => isFiniteNumber(cubo))) return null;
  const chart = new Chart({ id: "spectrum", title: "CUBO against n", height: (_, rem) => (plain ? 13 : 15) * rem });
  let shown = spectrum;
  let decimals = 2;
  /** @param {SpectrumPoint[]} points */
  const show = (points) => {
    const [elbo, estimate] = [0, 1].map((at) => nearest(points, at).cubo ?? Number.NaN);
    [shown, decimals] = [points, decimalsFor(estimate - elbo)];
    const thin = points[firstThin(points)];
    const short = thin
      ? ` From n = ${significant(thin.order)} (dotted) too few draws count, and it falls short of its true value.`
      : "";
    chart.draw((look) => spectrumOption(look, points, order));
    chart.say(
      `It rises from the ELBO, ${fixed(elbo, decimals)}, through the estimate, ${fixed(estimate, decimals)}, at n = 1.${short}`,
    );
  };
  chart.probe((x) => {
    const point = nearest(shown, x);
    return tooltip(`n = ${significant(point.order)}`, [
      ["CUBO", fixed(point.cubo, decimals)],
      ["Draws that count", count(point.ess)],
    ]);
  });
  if (plain) {
    const onChange = (/** @type {string} */ view) => show(view === "Final" ? spectrum : plain);
    chart.controls.append(segmented("Which weights", ["Final", "Before tightening"], "Final", onChange));
  }
  show(spectrum);
  return chart.element;
}

/** @param {Result} result @param {number} order */
export function diagnosticsPanel({ diagnostics, evidence }, order) {
  const checks = (diagnostics.checks ?? []).map(checkRow);
  const parts = [
    checks.length > 0 && el("div", { class: "card checks" }, checks),
    weightsChart(diagnostics),
    spectrumChart(diagnostics, order),
  ];
  const source =
    diagnostics.stages > 0 || diagnostics.averaged ? "final weights, after tightening" : "weights of CHIVI’s draws";
  const about = el(
    "p",
    { class: "hint" },
    `The status rests on these checks of the ${source}. ${withoutFlags(evidence.reason)}`,
  );
  return el("div", { class: "stack close" }, about, el("div", { class: "columns" }, parts));
}
