import { Chart } from "../charts/chart.js";
import { line, tooltip } from "../charts/look.js";
import { exactAxis } from "../charts/scale.js";
import { dots, framed, hill, level, tall } from "../lessons/drawing.js";
import { Lesson, steps } from "../lessons/lesson.js";
import { fixed, interval, plural, significant } from "../lib/format.js";

/** @import { Coin } from "../lessons/types.js" */

const PRIOR_SDS = [0.1, 1, 10]
  .flatMap((decade) =>
    [1, 1.2, 1.5, 1.7, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9].map((sd) => Number((decade * sd).toFixed(2))),
  )
  .filter((sd) => sd <= 30);
const BIAS_AXIS = { name: "Bias z (log odds of heads)", ...exactAxis([-5, 5]) };

const factors = new Chart({ id: "factors", title: "Prior and likelihood", height: tall(15) });
const product = new Chart({ id: "product", title: "Their product", height: tall(15) });
const bets = new Chart({ id: "bets", title: "What each model bet on", height: tall(15) });
const razor = new Chart({ id: "razor", title: "Occam’s razor", height: tall(15), base: "fixed" });

/** @param {number} probability */
const chance = (probability) => `${significant(100 * probability)}%`;

/** @param {Coin} coin */
function drawCurves({ z, prior, likelihood, tallest, predicted, heads, prior_sd }) {
  /** @param {number[]} values */
  const along = (values) => values.map((value, i) => [z[i], value]);
  const peak = Math.max(...prior);
  factors.draw((look) =>
    framed(look, "0.5", {
      xAxis: BIAS_AXIS,
      yAxis: { name: "Density or probability", min: 0, max: Math.max(...likelihood, peak) > 0.5 ? null : 0.5 },
      series: [
        { ...line(look.color("series-1"), look.stroke), name: "Prior", data: along(prior) },
        { ...line(look.color("series-2"), look.stroke, "dashed"), name: "Likelihood", data: along(likelihood) },
      ],
    }),
  );
  factors.say(`The prior’s area is always 1, so with an sd of ${prior_sd} its peak is ${significant(peak, 2)}.`);

  const joint = prior.map((value, i) => value * likelihood[i]);
  const inView = (joint.reduce((sum, value) => sum + value) * (z[1] - z[0])) / predicted[heads];
  product.draw((look) =>
    framed(look, "0.005", {
      xAxis: BIAS_AXIS,
      yAxis: { name: "Joint density", min: 0, max: 1.05 * tallest, axisLabel: { showMaxLabel: false } },
      series: [hill(look, "Prior × likelihood", along(joint))],
    }),
  );
  const beyond = inView < 0.98 ? ` About ${Math.round(100 * (1 - inView))}% of it lies beyond the frame.` : "";
  product.say(`The area is the evidence, ${significant(predicted[heads])}.${beyond}`);
}

/** @param {Coin} coin */
function drawBets({ predicted, fair, heads, tosses }) {
  bets.draw((look) => {
    const bars = predicted.map((value, count) => ({
      value: [count, value],
      itemStyle: { opacity: count === heads ? 1 : 0.4 },
    }));
    const data = fair.map((value, count) => [count, value]);
    return framed(look, "0.05", {
      xAxis: { name: `Heads in ${tosses} tosses`, ...exactAxis([-0.7, tosses + 0.7]), splitLine: { show: false } },
      yAxis: { name: "Probability", min: 0 },
      series: [
        { type: "bar", name: "Unknown bias", color: look.color("band"), data: bars, barWidth: "75%", silent: true },
        { ...line(look.color("ink"), 0.6 * look.stroke), name: "Fair coin", data },
      ],
      tooltip: {
        formatter: (/** @type {{dataIndex: number}[]} */ [{ dataIndex }]) =>
          tooltip(plural(dataIndex, "head"), [
            ["Unknown bias", chance(predicted[dataIndex])],
            ["Fair coin", chance(fair[dataIndex])],
          ]),
      },
    });
  });
  bets.say(`The bars add up to 1. The one at ${plural(heads, "head")} is the evidence again.`);
}

/** @param {Coin} coin */
function drawRazor({ razor: curve, predicted, fair, heads, prior_sd }) {
  const ends = [curve[0][0], curve[curve.length - 1][0]];
  razor.draw((look) =>
    framed(look, "0.005", {
      xAxis: { type: "log", name: "Prior sd (log scale)", min: 0.1, max: 30 },
      yAxis: { name: "Evidence", min: 0 },
      series: [
        { ...line(look.color("band"), 1.3 * look.stroke), name: "Unknown bias", data: curve },
        level(look, "Fair coin", fair[heads], ends),
        dots(look, look.color("ink"), [[prior_sd, predicted[heads]]]),
      ],
    }),
  );
  const [best] = curve.reduce((a, b) => (b[1] > a[1] ? b : a));
  const where = ends.includes(best)
    ? `for the ${best < 1 ? "narrowest" : "widest"} prior here`
    : `near an sd of ${significant(best, 2)}`;
  razor.say(`The dot is your prior. The evidence is highest ${where}.`);
}

/** @param {Coin} coin */
function show(coin) {
  const { heads, predicted, fair, sandwich } = coin;
  const factor = predicted[heads] / fair[heads];
  const odds = Number(Math.max(factor, 1 / factor).toPrecision(2)).toLocaleString("en");
  const winner = factor > 1 ? "an unknown bias" : "the fair coin";
  const ruling = odds === "1" ? "It is a tie with the fair coin" : `The data favour ${winner}, by ${odds} to 1`;
  lesson.say(`This model gave ${plural(heads, "head")} a chance of ${chance(predicted[heads])}. ${ruling}.`);
  lesson.read([
    { id: "evidence", label: "Evidence", value: significant(predicted[heads]), note: "The area, by quadrature." },
    { id: "fair", label: "A fair coin’s evidence", value: significant(fair[heads]), note: "It has nothing to tune." },
    { id: "factor", label: "Bayes factor", value: significant(factor), note: "The first over the second." },
    {
      id: "log-evidence",
      label: "Log evidence",
      value: fixed(Math.log(predicted[heads]), 3),
      note: `Sandwich’s bounds: ${interval(sandwich)}.`,
    },
  ]);
  drawCurves(coin);
  drawBets(coin);
  drawRazor(coin);
}

const lesson = new Lesson(show);
lesson.slider({ name: "prior_sd", label: "Prior width (sd)", values: PRIOR_SDS, initial: 1 });
lesson.slider({ name: "heads", label: "Heads", values: steps(0, 20, 1), initial: 15, format: (n) => `${n} of 20` });
lesson.start(factors, product, bets, razor);
