// What a run found, in pictures: each term's effect, and whether the model fits.
import { plotFigure } from "../charts/plot.js";
import { el } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { passBadge } from "../lib/widgets.js";
import { adviceOf, remedyButton, withoutFlags } from "./advice.js";

/** @import { FitCheck, Plot, Result, Run } from "../lib/types.js" */

/** Two rows of plots. The rest fold away. */
const MOST_PLOTS = 6;

/** @param {Plot[]} plots @param {HTMLElement[]} [before] */
const plotGrid = (plots, before = []) =>
  el(
    "div",
    { class: "columns plots" },
    before,
    plots.map((plot) => plotFigure(plot)),
  );

/** Plots that are drawn only when they are unfolded. @param {string} label @param {Plot[]} plots */
function foldedPlots(label, plots) {
  const fold = el("details", {}, el("summary", {}, label));
  fold.addEventListener("toggle", () => fold.append(plotGrid(plots)), { once: true });
  return plots.length > 0 && fold;
}

/** @param {Result} result */
export function effectPlots({ plots, findings }) {
  if (!plots?.length) return null;
  const rest = plots.slice(MOST_PLOTS);
  return el(
    "section",
    { id: "effect-plots", class: "stack" },
    el("h2", {}, "What was found"),
    findings &&
      findings.length > 1 &&
      el(
        "ul",
        { class: "findings" },
        findings.map((finding) => el("li", {}, finding)),
      ),
    plotGrid(plots.slice(0, MOST_PLOTS)),
    foldedPlots(plural(rest.length, "more plot"), rest),
  );
}

/** @param {Run} run @param {Result} result @param {FitCheck} check */
function checkRow(run, result, { name, title, passed, sentence }) {
  const remedy = !passed && adviceOf(result).find(({ text }) => text.startsWith(sentence))?.remedy;
  return el(
    "li",
    { class: "stack close", "data-check": name },
    el("div", { class: "page-head" }, el("h3", {}, title), passBadge(passed)),
    el("p", { class: "hint" }, withoutFlags(sentence)),
    remedy && el("p", {}, remedyButton(run, remedy)),
  );
}

/** @param {Run} run @param {Result} result */
export function fitChecks(run, result) {
  const { replicates } = result;
  const checks = result.checks ?? [];
  if (checks.length === 0 && !replicates) return null;
  const [failed, passed] = [false, true].map((outcome) => checks.filter((check) => check.passed === outcome));
  const plotsOf = (/** @type {FitCheck[]} */ some) => some.flatMap(({ plot }) => plot ?? []);
  const rows = [...failed, ...passed].map((check) => checkRow(run, result, check));
  const about =
    "The status says how well the evidence was measured, not whether the model is any good. For that, data simulated from the fitted model are set against the real data.";
  return el(
    "section",
    { id: "fit-checks", class: "stack" },
    el("div", {}, el("h2", {}, "Does the model fit?"), el("p", { class: "hint prose" }, about)),
    plotGrid(
      [replicates ?? [], plotsOf(failed)].flat(),
      rows.length > 0 ? [el("ul", { class: "card checks" }, rows)] : [],
    ),
    foldedPlots("The plots of the checks that pass", plotsOf(passed)),
  );
}
