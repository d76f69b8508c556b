// The effects in the file's own units, the model's spreads, and the baselines that the effects are stated against.
import { startRun } from "../lib/api.js";
import { button, el, fill } from "../lib/dom.js";
import { field, onSettledChange, select } from "../lib/fields.js";
import { capitalised, count, estimateAndInterval } from "../lib/format.js";
import { notice, table } from "../lib/widgets.js";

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

/** @param {Num} estimate @param {{lower: Num, upper: Num}} ends @param {boolean} [strong] */
function figure(estimate, { lower, upper }, strong = false) {
  const [value, range] = estimateAndInterval(estimate, lower, upper);
  return [el(strong ? "strong" : "span", {}, value), " ", el("span", { class: "hint" }, range)];
}

/** @param {string} name @param {string | undefined} note */
const term = (name, note) => [el("span", {}, name), " ", note && el("span", { class: "hint" }, note)];

/** @param {Effect[]} effects @param {string | undefined} ratioName */
function effectTable(effects, ratioName) {
  const ratios = ratioName && effects.some(({ ratio }) => ratio);
  const titles = ["Effect", ...(ratios ? [capitalised(ratioName)] : [])];
  const rows = effects.map((effect) => {
    const { name, against, mean, ratio } = effect;
    const cells = [term(name, against && `against ${against}`), figure(mean, effect, excludesZero(effect))];
    return ratios ? [...cells, ratio ? figure(ratio.estimate, ratio, excludesZero(effect)) : "–"] : cells;
  });
  return table("Effects", [{ title: "Term" }, ...titles.map((title) => ({ title, numeric: true }))], rows);
}

/** @param {Run} run @param {Category[]} categories */
function baselinePickers(run, categories) {
  const pickers = categories.map(({ levels, baseline }) => select(levels, baseline));
  const fields = categories.map(({ column }, i) =>
    field({ name: "baseline", label: column, layout: "inline" }, pickers[i]),
  );
  const row = el("div", { class: "actions baselines" }, fields);
  onSettledChange(row, () => {
    const baseline = categories.map(({ column }, i) => `${column}=${pickers[i].value}`);
    return startRun(run.dataset, { ...run.settings, baseline });
  });
  const summary = el("summary", { class: "hint" }, "Baselines: the level that the others are compared with");
  return el("details", { open: categories.length <= MOST_PICKERS }, summary, row);
}

/** @param {Run} run @param {Result} result */
export function effectsCard(run, result) {
  const { effect_scale, ratio_name, evidence } = result;
  const [effects, spreads, categories] = [result.effects ?? [], result.spreads ?? [], result.categories ?? []];
  const many = effects.length > MOST_ROWS + 1;
  const rows = el("div", {}, effectTable(many ? clearest(effects) : effects, ratio_name));
  let all = false;
  const labels = [`These are the ${MOST_ROWS} clearest. Show all ${count(effects.length)}`, "Show only the clearest"];
  const toggle = button(
    labels[0],
    () => {
      all = !all;
      fill(rows, effectTable(all ? effects : clearest(effects), ratio_name));
      fill(toggle, labels[Number(all)]);
    },
    "quiet",
  );
  const spreadRows = spreads.map((spread) => [term(spread.name, spread.about), figure(spread.mean, spread)]);
  const about = `The change in ${effect_scale} for one unit of a number, or for a level against its baseline. Each has its 95% interval, and is bold if that excludes zero.`;
  return el(
    "section",
    { id: "effects", class: "card stack close effects", "aria-labelledby": "effects-title" },
    el("h2", { id: "effects-title" }, "What matters, and by how much"),
    evidence.status === "unreliable" &&
      notice("These come from draws that failed their checks, and may be far off.", "bad"),
    el("p", { class: "hint" }, about),
    effects.length > 0 && rows,
    many && toggle,
    categories.length > 0 && baselinePickers(run, categories),
    spreads.length > 0 && table("Spreads", [{ title: "Spread" }, { title: "Estimate", numeric: true }], spreadRows),
  );
}
