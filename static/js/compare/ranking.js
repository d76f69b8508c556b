// The ranking: each model's interval on a shared axis, and beside it how strong the lead is.
import { extent, padded } from "../charts/scale.js";
import { byId, el, fill, setText } from "../lib/dom.js";
import { segmented } from "../lib/fields.js";
import { capitalised, count, interval, isFiniteNumber } from "../lib/format.js";
import { RangeChart } from "./range-chart.js";
import { GRADES, intervalWriter, leadOf, percentRange, stateOf } from "./wording.js";

/** @import { Leaders, RankedModel } from "./types.js" */

const MOST_ROWS = 12;
/** The close view leaves out models more than this many nats behind, which would squeeze the leaders together. */
const NEAR = 12;

/** @param {RankedModel} model @returns {[string, string][]} */
function detailsOf(model) {
  return [
    ["Log evidence", interval(model.evidence)],
    ["Log Bayes factor", interval(model.log_bayes_factor)],
    ["Probability", percentRange(model.probability)],
    ["Status", capitalised(stateOf(model))],
  ];
}

/** @param {RankedModel[]} models */
const endsOf = (models) => models.flatMap(({ evidence }) => [evidence.lower, evidence.upper]);

export class RankingChart {
  #chart = new RangeChart("ranking", "The ranking");
  element = this.#chart.element;
  #view = "near";
  #views;
  /** @type {[Leaders, number] | undefined} */
  #last;

  constructor() {
    /** @type {[string, string][]} */
    const choices = [
      ["near", "Leaders"],
      ["all", "Whole range"],
    ];
    this.#views = segmented("How much of the axis to show", choices, this.#view, (view) => {
      this.#view = view;
      if (this.#last) this.show(...this.#last);
    });
    this.#views.hidden = true;
    this.#chart.controls.append(this.#views);
  }

  /** @param {Leaders} leaders @param {number} total */
  show(leaders, total) {
    this.#last = [leaders, total];
    const models = leaders.models.slice(0, MOST_ROWS);
    const bounded = models.filter(({ evidence }) => isFiniteNumber(evidence.lower));
    const bar = Math.max(...bounded.map(({ evidence }) => evidence.lower ?? 0));
    const near = bounded.filter(({ evidence: { lower, upper } }, i) => i < 2 || (upper ?? lower ?? 0) > bar - NEAR);
    this.#views.hidden = near.length === bounded.length;
    const range = padded(extent(endsOf(this.#view === "near" ? near : bounded)) ?? [-1, 0], 0.06, 1e-6);
    const written = intervalWriter(models);
    const rows = models.map((model, i) => ({
      label: model.label,
      lower: model.evidence.lower,
      upper: model.evidence.upper,
      figure: isFiniteNumber(model.evidence.lower)
        ? `${model.fitting ? "so far " : ""}${written(model.evidence)}`
        : capitalised(stateOf(model)),
      strong: i === 0 && bounded.length > 0,
      faint: model.fitting,
      details: detailsOf(model),
    }));
    const zones = bounded.length > 0 ? GRADES.map(({ from, short }) => ({ at: bar - from, label: short })) : [];
    this.#chart.show({ rows, range, zones, leastRows: 8, axis: "Log evidence (nats): further right is better" });
    const shown = total > models.length ? `The best ${models.length} of ${count(total)} models. ` : "";
    this.#chart.say(
      `${shown}Each interval runs from its lower bound, in blue, to its upper bound, in orange. ` +
        "The shading grades the evidence against a model by how far it lies behind the best one’s lower bound.",
    );
  }
}

/** Fills the figures beside the ranking. @param {Leaders} leaders @param {boolean} final */
export function showLead(leaders, final) {
  const [best, second] = leaders.models;
  const { factor, grade } = leadOf(leaders);
  const known = factor && isFiniteNumber(second?.evidence.lower) && !best.fitting && !second.fitting;
  setText(byId("factor"), known ? factor.text : "–");
  const logs = known ? ` Its log is ${intervalWriter([best, second])(factor)}.` : "";
  const pair = known ? `“${best.label}” against “${factor.against}”` : "the best model against its nearest rival";
  setText(byId("factor-note"), `For ${pair}.${logs}`);
  setText(byId("probability"), known ? percentRange(best.probability) : "–");
  const grades = GRADES.map(({ name, short, odds }) =>
    el("li", { "aria-current": final && name === grade && "true" }, el("span", {}, short), el("span", {}, odds)),
  );
  fill(byId("grades"), grades);
}
