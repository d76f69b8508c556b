import { Chart } from "../charts/chart.js";
import { line, tickLabel } from "../charts/look.js";
import { SandwichChart } from "../charts/sandwich.js";
import { exactAxis, extent, padded } from "../charts/scale.js";
import { framed, level, tall } from "../lessons/drawing.js";
import { Lesson } from "../lessons/lesson.js";
import { button, el, fill } from "../lib/dom.js";
import { count, fixed, significant } from "../lib/format.js";
import { table } from "../lib/widgets.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { Order, Trial } from "../lessons/types.js" */

const MOST_SEED = 1_000_000;
/** Half the width of an order's column of dots, in units of n. */
const SPREAD = 0.14;

const clouds = new Chart({ id: "clouds", title: "Estimates at every order", height: tall(22) });
const sandwich = new SandwichChart({ id: "sandwich", title: "This order’s sandwich", height: tall(20) });
const summary = { element: el("div", { class: "card wide", id: "orders" }) };

/** @param {Trial} trial @param {number} truth */
const misses = ({ estimates }, truth) => estimates.filter((estimate) => estimate < truth).length;
/** @param {Trial} trial @param {number} truth */
const slack = ({ exact }, truth) => (exact === null ? "∞" : fixed(exact - truth));

/** @param {Look} look @param {Order} answer @returns {Option} */
function cloudsOption(look, { trials, chosen, truth }) {
  const points = trials.flatMap(({ order, estimates }, i) =>
    estimates.map((estimate, k) => ({
      value: [order + SPREAD * ((2 * k) / (estimates.length - 1) - 1), estimate],
      itemStyle: { opacity: i === chosen ? 0.95 : 0.4 },
    })),
  );
  const scatter = { type: "scatter", symbolSize: 0.36 * look.rem, silent: true };
  const bars = trials.flatMap(({ order, exact }) => [
    [order - 1.3 * SPREAD, exact],
    [order + 1.3 * SPREAD, exact],
    null,
  ]);
  const values = trials.flatMap(({ estimates, exact }) => [...estimates, exact]);
  // The frame holds still unless a dot would leave it, so that more draws visibly shrink the clouds.
  const range = padded(extent([truth - 0.25, truth + 1, ...values]) ?? [0, 1], 0.03, 0);
  const customValues = trials.map(({ order }) => order);
  const { order } = trials[chosen];
  const markArea = {
    silent: true,
    itemStyle: { color: look.color("band"), opacity: 0.18 },
    data: [[{ xAxis: order - 1.4 * SPREAD }, { xAxis: order + 1.4 * SPREAD }]],
  };
  const [above, below] = [false, true].map((low) => points.filter(({ value }) => value[1] < truth === low));
  return framed(look, fixed(truth, 1), {
    xAxis: {
      name: "Order n",
      min: 0.85,
      max: 4.25,
      splitLine: { show: false },
      axisLabel: { customValues, formatter: tickLabel },
      axisTick: { customValues },
    },
    yAxis: { name: "Log evidence (nats)", ...exactAxis(range) },
    series: [
      { ...scatter, name: "Estimate", color: look.color("chivi"), data: above, markArea },
      {
        ...scatter,
        name: "Below truth",
        color: look.color("ink"),
        data: below,
      },
      { ...line(look.color("series-1"), 1.4 * look.stroke), name: "Exact CUBO", data: bars, z: 4 },
      level(look, "Truth", truth, [0.85, 4.25]),
    ],
  });
}

/** @param {Order} answer */
function summaryTable({ trials, truth, draws }) {
  const titles = [
    "Exact CUBO − truth",
    "Noise (sd)",
    `Draws that count, of ${count(draws)}`,
    "Below the truth",
    "Width of q (sd)",
  ];
  const rows = trials.map((trial) => [
    String(trial.order),
    slack(trial, truth),
    fixed(trial.noise, 3),
    count(trial.counting),
    `${misses(trial, truth)} of ${trial.estimates.length}`,
    fixed(trial.width, 3),
  ]);
  return table("Every order", [{ title: "Order n" }, ...titles.map((title) => ({ title, numeric: true }))], rows);
}

/** @param {Order} answer */
function show(answer) {
  const { truth, draws, trials, chosen, points } = answer;
  const trial = trials[chosen];
  const repeats = trial.estimates.length;
  const height = trial.exact === null ? "is infinite" : `is ${slack(trial, truth)} nats above the truth`;
  lesson.say(
    `At n = ${trial.order} the exact bound ${height}. Estimates scatter by ${significant(trial.noise, 2)}, and ${misses(trial, truth) || "none"} of ${repeats} fell below the truth.`,
  );
  lesson.read([
    {
      id: "cubo",
      label: "Exact CUBO",
      method: "chivi",
      value: trial.exact === null ? "∞" : fixed(trial.exact),
      note: "Of the q that CHIVI fitted.",
    },
    { id: "truth", label: "True log evidence", value: fixed(truth), note: "In closed form." },
    { id: "noise", label: "Noise", value: fixed(trial.noise, 3), note: "The sd of the estimates, in nats." },
    {
      id: "counting",
      label: "Draws that count",
      value: `${count(trial.counting)} of ${count(draws)}`,
      note: "The effective sample size of wⁿ.",
    },
  ]);
  clouds.draw((look) => cloudsOption(look, answer));
  clouds.say(
    `Each dot is one estimate of the CUBO, from ${count(draws)} fresh draws. There are ${repeats} for each order.`,
  );
  sandwich.show({ points, exact: truth, exactLabel: "Truth" });
  fill(summary.element, summaryTable(answer));
}

const lesson = new Lesson(show);
lesson.choice({
  name: "order",
  label: "Order n",
  choices: ["1.1", "1.5", "2", "3", "4"].map((n) => [n, n]),
  initial: "2",
});
const values = [10, 20, 30, 50, 100, 200, 300, 500, 1000];
lesson.slider({ name: "draws", label: "Draws", values, initial: 200, format: count });
lesson.setting("seed", "1", (given) => (/^[1-9]\d{0,5}$/.test(given) ? given : undefined));
const drawAgain = () => lesson.set({ seed: (Number(lesson.settings.seed) % (MOST_SEED - 1)) + 1 });
lesson.add(Object.assign(button("Draw again", drawAgain), { id: "again" }));
lesson.start(clouds, sandwich, summary);
