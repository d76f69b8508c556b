// The predictors, how each is treated, and their interactions.
import { button, el, fill } from "../lib/dom.js";
import { fieldGroup, select } from "../lib/fields.js";
import { chip, gist, onPick, termLabel } from "./controls.js";
import {
  interactionsWith,
  mainEffectOf,
  otherColumns,
  pairable,
  SMOOTH,
  termText,
  treated,
  variableOf,
  withoutColumn,
  withoutTerm,
  withTerms,
} from "./formula.js";

/** @import { Editor } from "../dataset/editor.js" */
/** @import { Column } from "../lib/types.js" */
/** @import { Formula, Term, Variable } from "./types.js" */

/** Up to this many predictors, every pair is on offer: that is ten. With more, the user picks one to pair. */
const MOST_PAIRED_AT_SIGHT = 5;

/** @param {Editor} editor @param {Formula} formula @param {Column} column @param {Variable} variable */
function treatment(editor, formula, { name, min = 0 }, variable) {
  const ways = new Map([
    ["", "a line"],
    [SMOOTH, "a curve"],
    ["factor", "a category"],
  ]);
  if (min > 0) ways.set("log", "its log");
  if (!ways.has(variable.function)) ways.set(variable.function, variable.function);
  const picker = select(
    [...ways].map(([call, words]) => [call, `as ${words}`]),
    variable.function,
  );
  Object.assign(picker, { name: "treatment", ariaLabel: `How to treat ${name}` });
  return onPick(picker, (call) => editor.edit(treated(formula, variable, call)));
}

/** @param {Editor} editor @param {Formula} formula @param {Column} column */
function predictor(editor, formula, column) {
  const { name, label, left_out } = column;
  const variable = mainEffectOf(formula, name);
  const onchange = () =>
    editor.edit(variable ? withoutColumn(formula, name) : withTerms(formula, [[variableOf(name)]]));
  const box = el("input", { type: "checkbox", name: "predictors", value: name, checked: Boolean(variable), onchange });
  const treatable = column.kind === "number" && !column.levels && editor.applying("formula");
  return el(
    "div",
    { class: "predictor", title: left_out && `Left out at first: ${left_out}` },
    el("label", { class: "check" }, box, el("span", {}, name, label && el("span", { class: "hint" }, label))),
    variable && treatable ? treatment(editor, formula, column, variable) : el("span", { class: "hint" }, gist(column)),
  );
}

/** @param {Editor} editor @param {Formula} formula */
export function predictorList(editor, formula) {
  const taken = otherColumns(formula);
  const columns = editor.dataset.columns.filter(({ name }) => !taken.includes(name) || mainEffectOf(formula, name));
  const usable = columns.filter(({ name, left_out }) => !left_out && !mainEffectOf(formula, name));
  const all = () =>
    editor.edit(
      withTerms(
        formula,
        usable.map(({ name }) => [variableOf(name)]),
      ),
    );
  const none = () => editor.edit(formula.terms.reduce(withoutTerm, formula));
  const hint = formula.terms.length === 0 ? "With none ticked, the model has only its overall level." : "";
  return fieldGroup(
    { name: "predictors", label: "Predictors", hint },
    el(
      "div",
      { class: "predictors scrolls" },
      columns.map((column) => predictor(editor, formula, column)),
    ),
    el(
      "div",
      { class: "shortcuts", hidden: columns.length < 4 },
      button("All", all, "quiet"),
      button("None", none, "quiet"),
    ),
  );
}

/** The terms that are more than one ticked column, and the interactions that could join them. @param {Editor} editor @param {Formula} formula @param {string} paired the variable that was picked to pair */
export function interactionList(editor, formula, paired) {
  const variables = editor.applying("formula") ? pairable(formula) : [];
  const present = formula.terms.filter((term) => term.length > 1 || mainEffectOf(formula, term[0].column) !== term[0]);
  if (present.length === 0 && variables.length < 2) return null;
  const order = variables.map(({ text }) => text);
  const rank = (/** @type {Term} */ term) => term.map(({ text }) => order.indexOf(text)).sort((a, b) => a - b);
  /** So that a chip keeps its place when it is ticked. @param {Term} a @param {Term} b */
  const inOrder = (a, b) =>
    a.length - b.length ||
    (rank(a)
      .map((at, i) => at - rank(b)[i])
      .find(Boolean) ??
      0);

  const chips = el("div", { class: "chips scrolls" });
  /** @param {Variable[]} chosen */
  const offer = (chosen) => {
    const offers = chosen.flatMap((variable) => interactionsWith(formula, variable));
    const terms = [...new Map([...offers, ...present].map((term) => [termText(term), term])).values()].sort(inOrder);
    const ticks = terms.map((term) =>
      chip("interaction", termText(term), termLabel(term), present.includes(term), (ticked) =>
        editor.edit(ticked ? withTerms(formula, [term]) : withoutTerm(formula, term)),
      ),
    );
    fill(chips, ticks).hidden = ticks.length === 0;
  };
  const about = {
    name: "interactions",
    label: "Interactions",
    hint: "Tick a pair if the effect of one may depend on the other.",
  };
  if (variables.length <= MOST_PAIRED_AT_SIGHT) {
    offer(variables);
    return fieldGroup(about, chips);
  }
  const pair = (/** @type {string} */ text) => offer(variables.filter((variable) => variable.text === text));
  /** @type {[string, string][]} */
  const choices = variables.map((one) => [one.text, termLabel([one])]);
  const picker = select([["", "Pair a predictor…"], ...choices], paired);
  Object.assign(picker, { name: "pair", ariaLabel: "The predictor to pair" });
  pair(paired);
  return fieldGroup(about, onPick(picker, pair), chips);
}
