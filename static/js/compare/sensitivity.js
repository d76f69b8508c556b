// Each rival's Bayes factor against the prior sd, as a band.
import { Chart } from "../charts/chart.js";
import { legendOption, line, tooltip, yAxisOver } from "../charts/look.js";
import { extent, padded } from "../charts/scale.js";
import { capitalised, interval, significant } from "../lib/format.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { Bounds, Sensitivity } from "./types.js" */

/** The view reaches this far below the best model, unless the nearest rival is further. */
const DEPTH = 10;
const DASHES = ["solid", [7, 3], [2, 3]];

/** @param {Sensitivity} sensitivity */
function verticalRange({ bands, values }) {
  const ends = bands.flatMap((band) => band.log_bayes_factor.flatMap(({ lower, upper }) => [lower, upper]));
  const nearest = values.map((_, j) => extent(bands.map((band) => band.log_bayes_factor[j].lower))?.[1]);
  return padded(extent([0, ...nearest, ...ends.filter((end) => (end ?? 0) > -DEPTH)]) ?? [-1, 1], 0.07, 1);
}

/** The middle of an interval, which has none if an end is open. @param {Bounds} bounds */
const middle = ({ lower, upper }) => (lower === null || upper === null ? null : (lower + upper) / 2);

/** A filled shape, given in the data's coordinates. @param {number[][]} corners @param {string} fill @param {number} opacity @returns {Option} */
function area(corners, fill, opacity) {
  /** @param {unknown} _ @param {Option} api */
  const renderItem = (_, api) => ({
    type: "polygon",
    shape: { points: corners.map((at) => api.coord(at)) },
    style: { fill, opacity },
  });
  return { type: "custom", silent: true, clip: true, renderItem, data: corners.slice(0, 1) };
}

/** @param {Look} look @param {Sensitivity} sensitivity @param {string} best @returns {Option} */
function option(look, sensitivity, best) {
  const { axis, values, chosen, plausible, bands } = sensitivity;
  const across = values.map(Math.log10);
  const [bottom, top] = verticalRange(sensitivity);
  const longest = Math.floor((look.width - 3 * look.rem) / (0.55 * look.fontSize));
  /** @param {string} label @param {number} i ECharts merges series of one name, so cut labels keep a number */
  const named = (label, i) => (label.length > longest ? `${label.slice(0, longest - 5)}… (${i + 1})` : label);
  const names = [`${best} (best)`, ...bands.map(({ label }) => label)].map(named);
  const series = bands.flatMap(({ log_bayes_factor: factors }, i) => {
    const color = look.color(`series-${(i % 6) + 1}`);
    // An open end runs off the chart. Where both are open nothing is known, and nothing is drawn.
    const known = factors.flatMap((factor, j) => ((factor.lower ?? factor.upper) === null ? [] : { ...factor, j }));
    const lower = known.map((factor) => [across[factor.j], factor.lower ?? 2 * bottom - top]);
    const upper = known.map((factor) => [across[factor.j], factor.upper ?? 2 * top - bottom]);
    const data = factors.map((factor, j) => [across[j], middle(factor)]);
    return [
      area([...lower, ...upper.toReversed()], color, 0.28),
      { ...line(color, 0.75 * look.stroke, DASHES[i % DASHES.length]), name: names[i + 1], data },
    ];
  });
  const [from, to, used] = [plausible.lower, plausible.upper, chosen].map(Math.log10);
  const legend = legendOption(look, names);
  const { left, yAxis } = yAxisOver(look, [bottom, top]);
  const customValues = across;
  const formatter = (/** @type {number} */ value) => significant(10 ** value);
  return {
    legend: legend.legend,
    grid: { top: legend.top, left },
    xAxis: {
      min: across[0],
      max: across.at(-1),
      name: `${capitalised(axis)} (log scale)`,
      axisLabel: { customValues, formatter },
      axisTick: { customValues },
      splitLine: { show: false },
    },
    yAxis: { ...yAxis, name: "Log Bayes factor" },
    series: [
      area(
        [
          [from, bottom],
          [to, bottom],
          [to, top],
          [from, top],
        ],
        look.color("edge"),
        0.1,
      ),
      { ...line(look.color("edge"), 1, "dashed"), data: [bottom, top].map((y) => [used, y]) },
      { ...line(look.color("ink"), look.stroke), name: names[0], data: across.map((x) => [x, 0]) },
      ...series,
    ],
  };
}

/** @param {Sensitivity} sensitivity @param {string} best the best model's label */
export function sensitivityChart(sensitivity, best) {
  const { axis, values, bands, sentence } = sensitivity;
  const chart = new Chart({
    id: "sensitivity",
    title: "Does the prior matter?",
    height: (width, rem) => rem * (width < 34 * rem ? 17 + 1.5 * bands.length : 21),
  });
  chart.draw((look) => option(look, sensitivity, best));
  chart.say(
    `${sentence} Above 0, a rival is ahead. The plausible range is shaded, and the dashed upright is the prior that was used.`,
  );
  chart.probe((x) => {
    const distances = values.map((value) => Math.abs(Math.log10(value) - x));
    const j = distances.indexOf(Math.min(...distances));
    return tooltip(
      `${capitalised(axis)} ${significant(values[j])}`,
      bands.map((band) => [band.label, interval(band.log_bayes_factor[j])]),
    );
  });
  return chart.element;
}
