// Which terms matter: each one's inclusion Bayes factor, in words.
import { startRun } from "../lib/api.js";
import { button, el } from "../lib/dom.js";
import { findSetting } from "../lib/models.js";
import { table } from "../lib/widgets.js";
import { inclusionVerdict, percentRange } from "./wording.js";

/** @import { Run } from "../lib/types.js" */
/** @import { Inclusion } from "./types.js" */

const COLUMNS = [
  { title: "Term" },
  { title: "Does it matter?" },
  { title: "Inclusion Bayes factor", numeric: true },
  { title: "Probability", numeric: true, hint: "The total probability of the models that hold it." },
];
const LOOKS = { in: "good", out: "", open: "warning" };

/** @param {Inclusion[]} inclusion */
export function termTable(inclusion) {
  const strength = (/** @type {Inclusion} */ one) => one.log_bayes_factor?.lower ?? Number.NEGATIVE_INFINITY;
  const rows = inclusion
    .toSorted((a, b) => strength(b) - strength(a))
    .map((one) => {
      const { side, words } = inclusionVerdict(one);
      const verdict = el("span", { class: `badge ${LOOKS[side]}` }, words);
      return [one.predictor, verdict, one.factor, percentRange(one.probability)];
    });
  return table("The terms, by their evidence", COLUMNS, rows);
}

/** Names the prior over the models, and offers the others. @param {Run} run */
export function modelPriorChoice(run) {
  const { choices = [], default: usual, help } = findSetting("model_prior") ?? {};
  const used = choices.find(({ value }) => value === (run.settings.model_prior ?? usual));
  const others = choices
    .filter((choice) => choice !== used)
    .map(({ value, label }) =>
      button(`Use the ${label.toLowerCase()} prior`, () =>
        startRun(run.dataset, { ...run.settings, kind: run.kind, model_prior: value }),
      ),
    );
  return [
    el("p", { class: "hint" }, el("strong", {}, `Prior over the models: ${used?.label.toLowerCase()}. `), help),
    ...others,
  ];
}
