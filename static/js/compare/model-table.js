// Every model's figures, a page at a time.
import { button, el, fill } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { badge, noteList, table } from "../lib/widgets.js";
import { intervalWriter, percentOf, percentRange, stateOf } from "./wording.js";

/** @import { RankedModel } from "./types.js" */

const FIRST = 10;
const MORE = 50;
/** A result of the first release has nothing for this one. */
const FACTOR_COLUMN = 2;
const COLUMNS = [
  { title: "Model" },
  { title: "Log evidence", numeric: true, hint: "How probable the data are under the model. Higher is better." },
  { title: "The best beats it by", numeric: true, hint: "The Bayes factor of the best model against this one." },
  { title: "Log Bayes factor", numeric: true, hint: "This model minus the best." },
  { title: "Probability", numeric: true, hint: "Among these models." },
  { title: "Max. entropy", numeric: true, hint: "The most even probabilities that the intervals allow." },
  { title: "Bounds", numeric: true },
];

/** @param {RankedModel} model @param {number} place @param {RankedModel[]} models */
function cellsOf(model, place, models) {
  const interval = intervalWriter(models);
  return [
    [el("span", { class: "place" }, count(place + 1)), model.label],
    interval(model.evidence),
    model.against_best ?? "–",
    place === 0 ? "0" : interval(model.log_bayes_factor),
    percentRange(model.probability),
    percentOf(model.max_entropy),
    badge(stateOf(model)),
  ];
}

/** @param {RankedModel[]} models */
export function modelTable(models) {
  const rows = el("div", { class: "stack close" });
  let shown = 0;
  /** @param {number} more */
  const extend = (more) => {
    shown += more;
    const page = models.slice(0, shown);
    const doubts = page
      .filter((model) => stateOf(model) === "unreliable")
      .map(({ label, evidence }) => `“${label}”: ${evidence.reason}`);
    /** @template Cell @param {Cell[]} cells */
    const held = (cells) => cells.filter((_, i) => i !== FACTOR_COLUMN || models.some((one) => one.against_best));
    fill(rows, table("The models, best first", held(COLUMNS), page.map(cellsOf).map(held)), noteList(doubts));
    fill(extender, `Show more (${count(models.length - shown)} left)`).hidden = shown >= models.length;
  };
  const extender = button("", () => extend(MORE));
  extend(FIRST);
  return [rows, el("p", { class: "actions" }, extender)];
}
