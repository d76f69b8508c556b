// What a run found, in pictures: each term's effect, and whether the model fits.
import { PlotChart, plotFigure } from "../charts/plot.js";
import { el } from "../lib/dom.js";
import { checkbox } from "../lib/fields.js";
import { plural } from "../lib/format.js";
import { passBadge } from "../lib/widgets.js";
import { adviceOf, remedyButton, withoutFlags } from "./advice.js";

/** @import { FitCheck, Result, Run } from "../lib/types.js" */

/** Two rows of plots. The rest fold away. */
const MOST_PLOTS = 6;

/** @param {HTMLElement[]} figures */
const grid = (figures) => el("div", { class: "columns plots" }, figures);

/** Figures that are drawn only when they are unfolded. @param {string} label @param {HTMLElement[]} figures */
function folded(label, figures) {
  const fold = el("details", {}, el("summary", {}, label));
  fold.addEventListener("toggle", () => fold.append(grid(figures)), { once: true });
  return figures.length > 0 && fold;
}

/** @param {Result} result */
export function effectPlots({ plots, findings }) {
  if (!plots?.length) return null;
  const charts = plots.map((plot) => new PlotChart(plot));
  const figures = charts.map(({ element }) => element);
  const rest = figures.splice(MOST_PLOTS);
  const withData = checkbox("with-data", "on", "Show the data", true);
  withData.addEventListener("change", () => {
    for (const chart of charts) chart.showData(Boolean(withData.querySelector(":checked")));
  });
  const sentences = (findings ?? []).map((finding) => el("li", {}, finding));
  return el(
    "section",
    { id: "effect-plots", class: "stack" },
    el("div", { class: "page-head" }, el("h2", {}, "What was found"), withData),
    sentences.length > 1 && el("ul", { class: "findings" }, sentences),
    grid(figures),
    folded(plural(rest.length, "more plot"), rest),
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
  const plotsOf = (/** @type {FitCheck[]} */ some) => some.flatMap(({ plot }) => plot ?? []).map(plotFigure);
  const rows = [...failed, ...passed].map((check) => checkRow(run, result, check));
  const list = rows.length > 0 ? [el("ul", { class: "card checks" }, rows)] : [];
  const about =
    "The status says how well the evidence was measured, not whether the model is any good. For that, data simulated from the fitted model are set against the real data.";
  return el(
    "section",
    { id: "fit-checks", class: "stack" },
    el("div", {}, el("h2", {}, "Does the model fit?"), el("p", { class: "hint prose" }, about)),
    grid([...list, ...(replicates ? [plotFigure(replicates)] : []), ...plotsOf(failed)]),
    folded("The plots of the checks that pass", plotsOf(passed)),
  );
}
