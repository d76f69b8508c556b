// Why the upper bound is or is not trusted: the checks, the weights, and the CUBO against its order.
import { Chart } from "../charts/chart.js";
import { legendOption, line, methodLine, tickLabel, tooltip, yAxisRoom } from "../charts/look.js";
import { exactAxis, extent, padded, ticks } from "../charts/scale.js";
import { el } from "../lib/dom.js";
import { count, decimalsFor, fixed, isFiniteNumber, plural, significant } from "../lib/format.js";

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
    el(
      "div",
      { class: "page-head" },
      el("h3", {}, title),
      el("span", { class: `badge ${passed ? "good" : "bad"}` }, passed ? "Passes" : "Fails"),
    ),
    el("p", { class: "value" }, shown),
    el("p", { class: "hint" }, `${about} It should be ${rule} ${significant(limit)}. ${note ?? ""}`),
  );
}

/** @param {Diagnostics} diagnostics */
export function weightsChart({ histogram: { min, max, counts, below }, draws, stages }) {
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
  const source = stages > 0 ? `, annealed in ${plural(stages, "stage")},` : "";
  const cut = below > 0 ? ` (${count(below)} lie further left)` : "";
  chart.say(
    `${plural(draws, "draw")}${source} span ${significant(max - min, 2)} nats${cut}. A narrow heap is good; a long tail to the right is not.`,
  );
  return chart.element;
}

/** @param {SpectrumPoint[]} spectrum @param {number} order */
const nearest = (spectrum, order) =>
  spectrum.reduce((a, b) => (Math.abs(b.order - order) < Math.abs(a.order - order) ? b : a));

/** The sandwich theorem, drawn. @param {Diagnostics} diagnostics @param {number} order the run's */
export function spectrumChart({ spectrum, plain_spectrum: plain }, order) {
  const range = extent((spectrum ?? []).map(({ cubo }) => cubo));
  if (!spectrum || !range) return null;
  const chart = new Chart({ id: "spectrum", title: "CUBO against its order n", height: (_, rem) => 15 * rem });
  const firstThin = spectrum.findIndex(({ ess }) => (ess ?? 0) < FEWEST_DRAWS);
  const decimals = decimalsFor((range[1] - range[0]) / 4);
  /** @param {SpectrumPoint[]} points */
  const curve = (points) => points.map((point) => [point.order, point.cubo]);
  chart.draw((look) => {
    const shown = padded(range, 0.18, Math.max(1e-4, 1e-9 * Math.abs(range[0])));
    /** @param {number} at @param {string} text @param {string} token */
    const mark = (at, text, token) => ({
      value: curve([nearest(spectrum, at)])[0],
      itemStyle: { color: look.color(token), opacity: 1 },
      label: {
        show: true,
        formatter: text,
        position: at === 0 ? "right" : [0.5 * look.rem, 0.6 * look.rem],
        color: look.color(token),
        fontSize: look.fontSize,
        fontWeight: 600,
      },
    });
    const marks = [mark(0, "ELBO", "bbvi"), mark(1, "Estimate", "ink")];
    if (order >= 1.5 && order <= 3.5) marks.push(mark(order, "This run", "chivi"));
    const trusted = firstThin < 0 ? spectrum : spectrum.slice(0, firstThin);
    const lines = [{ ...methodLine(look, "chivi"), name: "CUBO", data: curve(trusted) }];
    if (firstThin >= 0) {
      lines.push({
        ...line(look.color("edge"), look.stroke, "dotted"),
        name: "Too few draws count",
        data: curve(spectrum.slice(Math.max(0, firstThin - 1))),
      });
    }
    if (plain)
      lines.push({ ...line(look.color("edge"), 0.5 * look.stroke), name: "Before tightening", data: curve(plain) });
    const { legend, top } = legendOption(
      look,
      lines.map(({ name }) => name),
    );
    const { left, nameGap } = yAxisRoom(look, ticks(shown, 5).map(tickLabel));
    return {
      legend,
      grid: { left, top },
      xAxis: { name: "Order n", min: 0, max: spectrum.at(-1)?.order, splitNumber: 4 },
      yAxis: { ...exactAxis(shown), name: "Nats", nameGap },
      series: [
        ...lines,
        { type: "scatter", data: marks, symbolSize: 4.5 * look.stroke, silent: true, z: 5, clip: false },
      ],
    };
  });
  chart.probe((x) => {
    const point = nearest(spectrum, x);
    return tooltip(`n = ${significant(point.order)}`, [
      ["CUBO", fixed(point.cubo, decimals)],
      ["Draws that count", count(point.ess)],
    ]);
  });
  const [elbo, estimate] = [0, 1].map((at) => fixed(nearest(spectrum, at).cubo, decimals));
  const short =
    firstThin < 0 ? "" : ` From n = ${significant(spectrum[firstThin].order)} it falls short of its true value.`;
  chart.say(
    `It rises from the ELBO, ${elbo}, through the estimate, ${estimate}, at n = 1. Past that it is an upper bound.${short}`,
  );
  return chart.element;
}

/** @param {Result} result @param {number} order */
export function diagnosticsPanel({ diagnostics }, order) {
  const checks = (diagnostics.checks ?? []).map(checkRow);
  const parts = [
    checks.length > 0 && el("div", { class: "card checks" }, checks),
    weightsChart(diagnostics),
    spectrumChart(diagnostics, order),
  ];
  return parts.some(Boolean) ? el("div", { class: "columns" }, parts) : null;
}
