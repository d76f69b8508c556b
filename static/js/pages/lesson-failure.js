import { Chart } from "../charts/chart.js";
import { SandwichChart } from "../charts/sandwich.js";
import { exactAxis } from "../charts/scale.js";
import { framed, level, tall } from "../lessons/drawing.js";
import { Lesson } from "../lessons/lesson.js";
import { request } from "../lib/api.js";
import { count, fixed, interval, plural, significant } from "../lib/format.js";
import { badge } from "../lib/widgets.js";

/** @import { Reading } from "../lessons/lesson.js" */
/** @import { Failure } from "../lessons/types.js" */
/** @import { Check } from "../lib/types.js" */

/** @type {Record<string, [label: string, rule: string]>} */
const CHECKS = {
  ess: ["Effective sample size", "at least"],
  khat: ["Weights’ tail (Pareto k)", "under"],
  gap: ["Their CUBO − ELBO", "under"],
};

const sandwich = new SandwichChart({ id: "sandwich", height: tall(20) });
const shares = new Chart({ id: "shares", title: "Who carries the weight?", height: tall(12) });
for (const { element } of [sandwich, shares]) element.classList.add("wide");

/** @param {Check} check @returns {Reading} */
function checkReading({ name, value, limit, passed }) {
  const [label, rule] = CHECKS[name];
  const flat = name === "khat" && passed && !((value ?? limit) < limit);
  const reason = flat ? "the weights are nearly equal" : `it should be ${rule} ${limit}`;
  return {
    id: name,
    label,
    value: name === "ess" ? count(value) : significant(value, 2),
    note: `${passed ? "✓ Passes" : "× Fails"}: ${reason}.`,
    tone: passed ? "good" : "bad",
  };
}

/** @param {Failure} answer */
function inWords({ cubo, truth, evidence, stages }) {
  const over = (cubo ?? Number.NaN) - (truth.estimate ?? Number.NaN);
  if (evidence.status !== "unreliable") {
    const how = stages > 0 ? `After ${plural(stages, "stage")} of annealing` : "With no annealing";
    return `${how} the checks pass, and the log evidence is bounded: ${interval(evidence)}.`;
  }
  return over < 0
    ? `The “upper bound” is ${significant(-over)} nats below the truth. The checks catch it, and Sandwich withholds it.`
    : `The CUBO is ${significant(over, 2)} nats above the truth this time, but the checks fail, so Sandwich withholds it.`;
}

/** @param {Failure} answer */
function drawShares({ shares: heaviest, draws, half }) {
  const data = heaviest.map((share, i) => [i + 1, 100 * share]);
  const ends = [0.4, heaviest.length + 0.6];
  shares.draw((look) =>
    framed(look, "0.05", {
      xAxis: {
        name: `The ${heaviest.length} heaviest draws`,
        ...exactAxis([ends[0], ends[1]]),
        splitLine: { show: false },
      },
      yAxis: { name: "Share (%)", min: 0, max: 5 * Math.ceil(20 * heaviest[0]) },
      series: [
        {
          type: "bar",
          name: "Share of all the weight",
          color: look.color("chivi"),
          data,
          barWidth: "75%",
          silent: true,
        },
        level(look, "If all were equal", 100 / draws, ends),
      ],
    }),
  );
  shares.say(
    `Half of the weight is in ${count(half)} of the ${count(draws)} draws. The heaviest alone has ${significant(100 * heaviest[0], 2)}%.`,
  );
}

const verdict = document.createElement("span");
verdict.id = "verdict";
sandwich.chart.controls.prepend(verdict);

let prefetched = false;

/** @param {Failure} answer */
function show(answer) {
  const { points, evidence, truth, cubo, checks } = answer;
  lesson.say(inWords(answer));
  lesson.read([
    {
      id: "cubo",
      label: "Sampled CUBO",
      method: "chivi",
      value: fixed(cubo),
      note: `From ${plural(answer.draws, "draw")}.`,
    },
    { id: "truth", label: "Truth", value: fixed(truth.estimate), note: `A tight run: ${interval(truth)}.` },
    ...checks.map(checkReading),
  ]);
  verdict.replaceChildren(badge(evidence.status));
  sandwich.show({ points, evidence, exact: truth.estimate, exactLabel: "Truth" });
  drawShares(answer);
  if (!prefetched) prefetch();
  prefetched = true;
}

/** These runs take up to seconds and the server remembers them, so they are begun, one by one, while the reader reads. */
async function prefetch() {
  for (const bands of [...values].reverse()) {
    for (const method of ["annealed", "best", "paper"]) {
      // A failure can wait until the reader asks for that setting.
      await request("GET", lesson.apiAddress({ method, bands: String(bands) })).catch(() => {});
    }
  }
}

const lesson = new Lesson(show);
lesson.waitingWords = () =>
  lesson.settings.method === "annealed" ? "Annealing from so poor a q takes many stages. One moment…" : "Fitting…";
lesson.choice({
  name: "method",
  label: "Method",
  choices: [
    ["paper", "Paper’s preset"],
    ["annealed", "+ annealing"],
    ["best", "+ a better q"],
  ],
});
const values = [2, 5, 10, 15, 20, 30, 60];
lesson.slider({ name: "bands", label: "Bands used", values, initial: 60, format: (n) => `${n} of 60` });
lesson.start(sandwich, shares);
