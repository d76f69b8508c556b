// Cross-validation: the button on a fit's page, and the progress and scores of the run that it starts.
import { queueRun, request, runPath } from "../lib/api.js";
import { button, byId, el, fill, rememberInAddress, setText } from "../lib/dom.js";
import { field, onSubmit, select } from "../lib/fields.js";
import { capitalised, fixed, percent, plural, significant } from "../lib/format.js";
import { METHODS, methodLabel, methodsIn } from "../lib/methods.js";
import { noteList, notice, table } from "../lib/widgets.js";
import { followRecord, RunRecord } from "./record.js";
import { progressInWords } from "./verdict.js";

/** @import { CrossvalResult, Num, Run } from "../lib/types.js" */

const SCHEMES = {
  "10 folds": { folds: 10 },
  "5 folds": { folds: 5 },
  "50 random 90/10 splits": { splits: 50 },
};

/** @param {RunRecord} record */
export const scoresOf = (record) => /** @type {CrossvalResult | undefined} */ (/** @type {unknown} */ (record.result));

/** @param {CrossvalResult} scores @param {Num} error */
const errorText = ({ measure }, error) => (measure === "error rate" ? percent(error, 1) : significant(error));

/** @param {CrossvalResult} scores */
export function scoresSentence(scores) {
  const method = "chivi" in scores.methods ? "chivi" : methodsIn(scores.methods)[0];
  return `On held-out rows, ${METHODS[method].label}’s ${scores.measure} is ${errorText(scores, scores.methods[method].error)}.`;
}

/** @param {CrossvalResult} scores */
function scoresTable(scores) {
  const titles = [capitalised(scores.measure), "Its sd", "Log loss"];
  const rows = methodsIn(scores.methods).map((method) => {
    const { error, error_sd, log_loss } = scores.methods[method];
    return [methodLabel(method), errorText(scores, error), errorText(scores, error_sd), fixed(log_loss, 3)];
  });
  const about = `${capitalised(scores.scheme)} of ${plural(scores.rows, "row")}. Lower is better, and the sd is between splits. Log loss also punishes being sure and wrong.`;
  return [
    table("Scores on held-out rows", [{ title: "Method" }, ...titles.map((title) => ({ title, numeric: true }))], rows),
    el("p", { class: "hint" }, about),
    noteList(scores.notes),
  ];
}

/** A cross-validation's progress, and then its scores. */
export class CrossvalView {
  #bar = el("progress", { "aria-label": "Cross-validation" });
  #doing = el("span", { class: "hint" });
  #progress = el("div", { class: "actions" }, this.#bar, this.#doing);
  #outcome = el("div", { class: "stack close", id: "crossval-scores", "aria-live": "polite" });
  element = el("div", {}, this.#progress, this.#outcome);

  /** @param {RunRecord} record */
  update(record) {
    const { progress, state, active } = record;
    this.#progress.hidden = !active;
    if (progress?.total) this.#bar.value = (progress.done ?? 0) / progress.total;
    setText(this.#doing, progressInWords(record));
    const scores = scoresOf(record);
    const ending = state === "failed" ? notice(record.error ?? "It failed.", "bad") : notice("It was cancelled.");
    fill(this.#outcome, scores ? scoresTable(scores) : !active && ending);
  }
}

/** Shows a cross-validation run in place. @param {HTMLElement} place @param {string} id */
function follow(place, id) {
  const view = new CrossvalView();
  const cancel = button("Cancel", () => request("POST", `/api${runPath(id)}/cancel`), "quiet");
  const link = el("a", { class: "hint", href: runPath(id) }, "This cross-validation’s own page");
  const shown = el("div", { class: "stack close" }, view.element, el("p", { class: "actions" }, link, cancel));
  fill(place, shown).hidden = false;
  view.update(new RunRecord());
  followRecord(id, (record) => {
    view.update(record);
    cancel.hidden = !record.active;
  });
}

/** The form on a fit's page. The page's address keeps the cross-validation, so that a reload finds it. @param {Run} run */
export function crossvalPanel(run) {
  const place = el("div", { hidden: true });
  const scheme = select(Object.keys(SCHEMES));
  const form = el(
    "form",
    { class: "stack close" },
    el(
      "p",
      { class: "hint" },
      "The evidence judges the model on all the data. Cross-validation fits it to some rows and tests it on the others.",
    ),
    el(
      "div",
      { class: "actions" },
      field({ name: "folds", label: "Split into", layout: "inline" }, scheme),
      el("button", { type: "submit", class: "button", id: "crossval-start" }, "Cross-validate"),
    ),
  );
  onSubmit(form, async () => {
    // The settings as they were asked for: a kernel chosen on all the rows would have seen the test rows.
    const { folds: _folds, splits: _splits, ...settings } = run.settings;
    const split = Object.values(SCHEMES)[scheme.selectedIndex];
    const id = await queueRun(run.dataset, { ...settings, ...split, kind: "crossval" });
    rememberInAddress("crossval", id);
    follow(place, id);
  });
  const earlier = new URLSearchParams(location.search).get("crossval");
  if (earlier) {
    follow(place, earlier);
    byId("checked").setAttribute("open", "");
  }
  return el("div", { class: "card stack close" }, form, place);
}
