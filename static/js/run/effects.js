// The effects in the file's own units, the model's spreads, and the baselines that the effects are stated against.
import { queueRun, runPath } from "../lib/api.js";
import { button, el, fill, setText } from "../lib/dom.js";
import { field, onSettledChange, segmented, select } from "../lib/fields.js";
import { capitalised, count, estimateAndInterval } from "../lib/format.js";
import { notice, table } from "../lib/widgets.js";
import { noteVisit } from "./visits.js";

/** @import { Category, Effect, Num, Result, Run } from "../lib/types.js" */

/** The first screen holds about this many rows. */
const MOST_ROWS = 8;
/** More baselines than this fold away. */
const MOST_PICKERS = 4;

/** @param {Effect} effect */
const isIntercept = ({ name }) => name.includes("(intercept)");

/** @param {Effect} effect */
const excludesZero = (effect) => !isIntercept(effect) && (effect.lower ?? 0) * (effect.upper ?? 0) > 0;

/** The effects furthest from zero in sds, in their own order. @param {Effect[]} effects */
function clearest(effects) {
  /** @param {Effect} effect */
  const score = (effect) => (isIntercept(effect) ? 0 : Math.abs((effect.mean ?? 0) / (effect.sd || 1)));
  const kept = new Set(effects.toSorted((a, b) => score(b) - score(a)).slice(0, MOST_ROWS));
  return effects.filter((effect) => kept.has(effect));
}

/** An estimate's two cells. @param {Num} estimate @param {{lower: Num, upper: Num}} ends @param {boolean} [strong] */
function figures(estimate, { lower, upper }, strong = false) {
  const [value, range] = estimateAndInterval(estimate, lower, upper);
  return [el(strong ? "strong" : "span", {}, value), el("span", { class: "hint" }, range)];
}

/** @param {string} name @param {string | undefined} note */
const term = (name, note) => [el("span", {}, name), " ", note && el("span", { class: "hint" }, note)];

/** @param {string} label @param {string} first @param {string} second @param {Parameters<typeof table>[2]} rows */
function estimates(label, first, second, rows) {
  const numbers = [second, "95% interval"].map((title) => ({ title, numeric: true }));
  return table(label, [{ title: first }, ...numbers], rows);
}

/** @param {Effect[]} effects @param {string} title @param {boolean} asRatios */
function effectTable(effects, title, asRatios) {
  const rows = effects.map((effect) => {
    const { name, against, mean, ratio } = effect;
    const [estimate, ends] = asRatios && ratio ? [ratio.estimate, ratio] : [mean, effect];
    return [term(name, against && `against ${against}`), ...figures(estimate, ends, excludesZero(effect))];
  });
  return estimates("Effects", "Term", title, rows);
}

/** The effects, as ratios first where the model has them, since few people think in logs. @param {Result} result */
function effectViews({ effects = [], effect_scale, ratio_name = "" }) {
  const ratios = ratio_name ? effects.filter(({ ratio }) => ratio) : [];
  const view = { asRatios: ratios.length > 0, all: false };
  const [about, rows] = [el("p", { class: "hint" }), el("div")];
  const more = button("", () => show({ all: !view.all }), "quiet");
  /** @param {Partial<typeof view>} changes */
  function show(changes) {
    const { asRatios, all } = Object.assign(view, changes);
    const listed = asRatios ? ratios : effects;
    const many = listed.length > MOST_ROWS + 1;
    const [title, scale, nothing] = asRatios
      ? [capitalised(ratio_name), `${capitalised(ratio_name)}s,`, "1"]
      : ["Effect", `In ${effect_scale},`, "zero"];
    const per = "for one unit more of a number, or for a level against its baseline";
    setText(about, `${scale} ${per}. Bold where the interval excludes ${nothing}.`);
    fill(rows, effectTable(many && !all ? clearest(listed) : listed, title, asRatios));
    setText(
      more,
      all ? "Show only the clearest" : `These are the ${MOST_ROWS} clearest. Show all ${count(listed.length)}`,
    );
    more.hidden = !many;
  }
  show({});
  /** @type {[string, string][]} */
  const scales = [
    ["ratio", "Ratios"],
    ["log", "Logs"],
  ];
  const choose = (/** @type {string} */ scale) => show({ asRatios: scale === "ratio" });
  return { scale: view.asRatios && segmented("The scale of the effects", scales, "ratio", choose), about, rows, more };
}

/** @param {Run} run @param {Category[]} categories */
function baselinePickers(run, categories) {
  const pickers = categories.map(({ levels, baseline }) => select(levels, baseline));
  const fields = categories.map(({ column }, i) =>
    field({ name: "baseline", label: `Baseline of ${column}`, layout: "inline" }, pickers[i]),
  );
  const row = el("div", { class: "actions baselines" }, fields);
  onSettledChange(row, async () => {
    const baseline = categories.map(({ column }, i) => `${column}=${pickers[i].value}`);
    const id = await queueRun(run.dataset, { ...run.settings, baseline });
    // Its curves are this run's over again, so they need not play in.
    noteVisit(id);
    location.assign(runPath(id));
  });
  if (categories.length <= MOST_PICKERS) return row;
  return el("details", {}, el("summary", { class: "hint" }, "Change the baselines"), row);
}

/** @param {Run} run @param {Result} result */
export function effectsCard(run, result) {
  const [spreads, categories] = [result.spreads ?? [], result.categories ?? []];
  const { scale, about, rows, more } = effectViews(result);
  const spreadRows = spreads.map((spread, i) => [
    term(spread.name, spread.about === spreads[i - 1]?.about ? undefined : spread.about),
    ...figures(spread.mean, spread),
  ]);
  return el(
    "section",
    { id: "effects", class: "card stack close effects", "aria-labelledby": "effects-title" },
    el("div", { class: "chart-head" }, el("h2", { id: "effects-title" }, "How much each matters"), scale),
    result.evidence.status === "unreliable" &&
      notice("These come from draws that failed their checks, and may be far off.", "bad"),
    about,
    rows,
    more,
    categories.length > 0 && baselinePickers(run, categories),
    spreads.length > 0 && estimates("Spreads", "Spread", "Estimate", spreadRows),
  );
}
