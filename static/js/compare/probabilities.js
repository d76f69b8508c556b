// The probability of each model, and of each predictor's being in it.
import { count, isFiniteNumber, listed } from "../lib/format.js";
import { RangeChart } from "./range-chart.js";
import { percentOf, percentRange } from "./wording.js";

/** @import { Num } from "../lib/types.js" */
/** @import { Row } from "./range-chart.js" */
/** @import { Bounds, Inclusion, Leaders } from "./types.js" */

const LEAST_MODELS = 7;
const KEY = "The bar reaches the least that the intervals allow, and its yellow tip the most.";

/** @param {string} label @param {{probability: Bounds, max_entropy: Num}} figures @returns {Row} */
function rowOf(label, { probability, max_entropy }) {
  const figure = percentRange(probability);
  /** @type {[string, string][]} */
  const details = [
    ["Probability", figure],
    ["Maximum-entropy choice", percentOf(max_entropy)],
  ];
  return { label, figure, ...probability, mark: max_entropy, details };
}

/** @param {Inclusion[]} inclusion */
function inclusionInWords(inclusion) {
  const likely = inclusion
    .filter(({ probability }) => (probability.lower ?? 0) > 0.5)
    .map(({ predictor }) => predictor);
  const finding =
    likely.length > 0 ? `More likely in than out: ${listed(likely)}.` : "None is known to be more likely in than out.";
  return `${finding} Each is the total probability of the subsets that hold the term.`;
}

export class ProbabilityCharts {
  #models = new RangeChart("probabilities", "How probable is each model?");
  #inclusion = new RangeChart("inclusion", "How probable is each term?");
  elements = [this.#models.element, this.#inclusion.element];

  /** @param {Leaders & {sensitivity?: unknown}} leaders @param {number} total */
  show({ models, inclusion, sensitivity }, total) {
    const fitted = models.filter(({ probability }) => isFiniteNumber(probability.lower));
    const rows = fitted
      .slice(0, Math.max(LEAST_MODELS, inclusion?.length ?? 0))
      .map((model) => rowOf(model.label, model));
    const leastRows = sensitivity && !inclusion ? 9 : 2;
    this.#models.show({ rows, leastRows, range: [0, 1], shares: true, axis: "Probability among these models" });
    const shown =
      total - (models.length - fitted.length) > rows.length ? `The best ${rows.length} of ${count(total)}. ` : "";
    this.#models.say(
      `${shown}${KEY} The diamond is the maximum-entropy choice: the most even probabilities that the intervals allow.`,
    );

    this.#inclusion.element.hidden = !inclusion;
    if (!inclusion) return;
    const ordered = inclusion.toSorted((a, b) => (b.max_entropy ?? 0) - (a.max_entropy ?? 0));
    const predictors = ordered.map((one) => rowOf(one.predictor, one));
    this.#inclusion.show({ rows: predictors, range: [0, 1], shares: true, axis: "Inclusion probability" });
    this.#inclusion.say(inclusionInWords(ordered));
  }
}
