// The controls of one candidate. They edit it in place.
import { chip, termLabel } from "../builder/controls.js";
import { formulaText, groupText, holds, termText } from "../builder/formula.js";
import { appliesTo } from "../dataset/draft.js";
import { Region } from "../dataset/region.js";
import { settingField } from "../dataset/setting-field.js";
import { button, el } from "../lib/dom.js";
import { SETTINGS } from "../lib/models.js";
import { reduced } from "./candidates.js";
import { peersOf } from "./recipes.js";

/** @import { Formula } from "../builder/types.js" */
/** @import { Draft } from "../dataset/draft.js" */
/** @import { Editor } from "../dataset/editor.js" */
/** @import { Choice } from "../lib/fields.js" */
/** @import { Candidate } from "./candidates.js" */

/** An interaction needs its lower terms, so ticks follow one another. @param {Candidate} candidate @param {Formula} formula @param {() => void} redraw */
function termChips(candidate, formula, redraw) {
  const kept = reduced(formula, candidate.without);
  /** @param {string} text @param {string} label @param {boolean} ticked @param {string[]} needs */
  const tick = (text, label, ticked, needs) =>
    chip("term", text, label, ticked, (on) => {
      candidate.without = on
        ? candidate.without.filter((other) => !needs.includes(other))
        : [...candidate.without, text];
      redraw();
    });
  const terms = formula.terms.map((term) => {
    const needs = formula.terms.filter((other) => holds(term, other)).map(termText);
    return tick(termText(term), termLabel(term), kept.terms.includes(term), needs);
  });
  const groups = formula.groups.map((group) =>
    tick(groupText(group), groupText(group), kept.groups.includes(group), [groupText(group)]),
  );
  return el("div", { class: "chips scrolls" }, terms, groups);
}

/** @param {Candidate} candidate @param {number} index @param {Editor} editor @param {string[]} edits @param {() => void} remove */
export function candidateRow(candidate, index, editor, edits, remove) {
  const { settings } = candidate;
  const { shown, formula } = editor;
  const controls = new Region("candidate-controls");
  /** @type {Choice[]} */
  const peers = peersOf(editor).map(({ name, title }) => [name, title]);
  /** @param {Draft} changes */
  const change = (changes) => {
    Object.assign(settings, changes);
    redraw();
  };
  const draw = () => {
    const isTyped = settings.formula !== undefined;
    const own = SETTINGS.filter(
      (one) =>
        (edits.includes(one.name) || settings[one.name]) &&
        appliesTo(one, settings.model || shown.model) &&
        (one.name !== "formula" || isTyped),
    );
    const fields = own.map((one) => {
      const inherited = String(shown[one.name] || (one.name === "prior" && editor.check?.prior) || (one.default ?? ""));
      return settingField(
        { ...one, help: "", default: inherited },
        settings,
        change,
        one.name === "model" ? peers : undefined,
      );
    });
    if (isTyped || !formula || !edits.includes("terms") || !editor.applying("response")) return fields;
    const type = () => change({ formula: formulaText(reduced(formula, candidate.without)) });
    const chips = termChips(candidate, formula, redraw);
    if (shown.formula) chips.append(button("Type it", type, "quiet", `Type it: the formula of candidate ${index + 1}`));
    return [...fields, chips];
  };
  const redraw = () => controls.show([settings.model, candidate.without, settings.formula === undefined], draw);
  redraw();
  return el(
    "div",
    { class: "candidate", role: "group", "aria-label": `Candidate ${index + 1}` },
    el("span", { class: "candidate-number", "aria-hidden": "true" }, String(index + 1)),
    controls.element,
    button("Remove", remove, "quiet", `Remove candidate ${index + 1}`),
  );
}
