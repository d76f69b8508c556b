// What to compare: the part of the comparison form that stands beside the model builder.
import { chip, termLabel } from "../builder/controls.js";
import { termText } from "../builder/formula.js";
import { asList, draftOf, settingsOf } from "../dataset/draft.js";
import { Region } from "../dataset/region.js";
import { settingField } from "../dataset/setting-field.js";
import { keep, recall } from "../dataset/storage.js";
import { ApiError, startRun } from "../lib/api.js";
import { button, el, setText } from "../lib/dom.js";
import { checkbox, clearErrors, fieldGroup } from "../lib/fields.js";
import { plural } from "../lib/format.js";
import { findModel, SETTINGS } from "../lib/models.js";
import { candidateRow } from "./candidate-row.js";
import { BASELINE, candidateText, parseCandidate, termsWithout } from "./candidates.js";
import { RECIPES } from "./recipes.js";

/** @import { Draft } from "../dataset/draft.js" */
/** @import { Editor } from "../dataset/editor.js" */
/** @import { Dataset, Settings } from "../lib/types.js" */
/** @import { Candidate } from "./candidates.js" */

/**
 * What is kept between visits.
 * @typedef {object} Choices
 * @property {string} recipe
 * @property {Record<string, Candidate[]>} lists each recipe's candidates, kept while another is looked at
 * @property {boolean} baseline
 * @property {Draft} options the comparison's own settings
 * @property {string} [outcome] what the lists were made for
 */

const OWN = SETTINGS.filter(({ own }) => own);
const OPTIONS = SETTINGS.filter(({ name }) => ["keep", "model_prior", "sensitivity"].includes(name));

/** @param {Dataset} dataset @param {Settings} settings an earlier comparison's */
const candidatesOf = (dataset, settings) =>
  asList(settings.candidate)
    .filter((text) => text !== BASELINE)
    .map((text) => parseCandidate(dataset, OWN, text));

/** Shared settings that cover an earlier comparison's candidates. @param {Dataset} dataset @param {Settings} settings */
export function sharedBy(dataset, settings) {
  const list = candidatesOf(dataset, settings);
  const named =
    list.length > 0 && list.every((one) => one.predictors) ? list.flatMap((one) => one.predictors ?? []) : undefined;
  const { model, formula } = list[0]?.settings ?? {};
  return { model, formula, predictors: named, ...settings };
}

/** @param {Editor} editor @param {Settings} settings an earlier comparison's @returns {Choices} */
function resumed({ dataset, formula }, settings) {
  const list = candidatesOf(dataset, settings).map((one) => ({
    settings: one.settings,
    without: termsWithout(formula, one.predictors),
  }));
  const edited = list.flatMap((one) => [...Object.keys(one.settings), ...(one.without.length > 0 ? ["terms"] : [])]);
  const asked = RECIPES.find(({ name }) => settings[name] || (settings.all_subsets && name === "all_terms"));
  const covering = RECIPES.find(({ edits }) => edits.length > 0 && edited.every((name) => edits.includes(name)));
  const recipe = (asked ?? covering)?.name ?? "mixed";
  const baseline = Boolean(asked) || asList(settings.candidate).includes(BASELINE);
  return { recipe, lists: asked ? {} : { [recipe]: list }, baseline, options: draftOf(dataset, OPTIONS, settings) };
}

export class CandidatePicker {
  #recipes = new Region("options compact");
  #list = new Region();
  #start = el("button", { type: "submit", class: "button primary large", id: "start" });
  element = el(
    "div",
    { class: "stack comparing" },
    el("h2", {}, "What to compare"),
    this.#recipes.element,
    this.#list.element,
    this.#start,
  );
  #editor;
  /** @type {Choices} */
  #choices;

  /** @param {Editor} editor @param {Settings} [earlier] the settings of a comparison to make again */
  constructor(editor, earlier) {
    this.#editor = editor;
    const fresh = { recipe: "", lists: {}, baseline: true, options: {} };
    this.#choices = earlier ? resumed(editor, earlier) : (recall(editor.dataset).choices ?? fresh);
    Object.assign(this.#recipes.element, { role: "radiogroup", ariaLabel: "What to compare" });
    this.#list.element.dataset.field = "candidate";
    const save = () => keep(editor.dataset, { choices: this.#choices });
    for (const type of ["input", "change", "click"]) this.element.addEventListener(type, save);
    editor.watchers.push(() => this.#update());
    this.#update();
    if (earlier) save();
  }

  get #recipe() {
    const offered = RECIPES.filter(({ suits }) => suits(this.#editor));
    const possible = offered.find(({ name, start }) => start || this.#size(name) > 1) ?? offered[0];
    return offered.find(({ name }) => name === this.#choices.recipe) ?? possible;
  }

  /** How many candidates the server would list for a question. @param {string} name */
  #size(name) {
    /** @type {Record<string, number>} */
    const sizes = this.#editor.check?.candidates ?? {};
    return sizes[name] ?? 0;
  }

  /** @param {Partial<Choices>} changes */
  #change(changes) {
    Object.assign(this.#choices, changes);
    clearErrors(this.element);
    this.#update();
  }

  #update() {
    const [editor, choices] = [this.#editor, this.#choices];
    const outcome = `${findModel(editor.shown.model)?.outcome} ${editor.formula?.response.value?.column}`;
    // Candidates made for another response cannot be used.
    if (choices.outcome && outcome !== choices.outcome) choices.lists = {};
    choices.outcome = outcome;
    const recipe = this.#recipe;
    const offered = RECIPES.filter(({ suits }) => suits(editor));
    this.#recipes.show([offered, recipe], () =>
      offered.map(({ name, title, about }) => {
        const radio = { type: "radio", name: "comparing", value: name, checked: name === recipe.name };
        const onchange = () => this.#change({ recipe: name });
        return el(
          "label",
          {},
          el("input", { ...radio, onchange }),
          el("span", {}, title, el("span", { class: "hint" }, about)),
        );
      }),
    );
    if (!recipe.start) return this.#showQuestion(recipe.name);
    choices.lists[recipe.name] ??= recipe.start(editor);
    const list = choices.lists[recipe.name];
    this.#list.show([recipe, outcome, list.length, editor.formula, editor.check?.settings], () =>
      this.#rows(list, recipe.edits),
    );
    setText(this.#start, `Compare ${plural(list.length + Number(choices.baseline), "model")}`);
  }

  /** @param {string} name */
  #showQuestion(name) {
    const { formula } = this.#editor;
    const size = this.#size(name);
    const ofTerms = name === "all_terms";
    const kept = ofTerms ? this.#kept() : [];
    const about = ofTerms
      ? "Each interaction keeps its lower terms, and group terms stay in all. Every subset gets rough bounds, and those that could win are then fitted in full."
      : "Each kind gets the same terms and rows.";
    const none = ofTerms
      ? "There are no terms to weigh, or too many. Keep some in every model, untick some, or compare sets of terms instead."
      : "No other kind of model suits these data.";
    const doubtful = size < 2 && kept.length === 0;
    this.#list.show([name, doubtful, formula], () => [
      el("p", { class: doubtful ? "notice warning" : "hint", id: "question-note" }, doubtful ? none : about),
      ...(ofTerms ? this.#termOptions() : []),
    ]);
    setText(this.#start, size > 1 && kept.length === 0 ? `Compare ${plural(size, "model")}` : "Compare");
  }

  /** The terms to keep in every subset that the formula still has. */
  #kept() {
    const wanted = asList(this.#choices.options.keep).flatMap((entry) => [entry, ...entry.split(/\s*,\s*/)]);
    return (this.#editor.formula?.terms.map(termText) ?? []).filter((text) => wanted.includes(text));
  }

  #termOptions() {
    /** @param {Draft} changes */
    const change = (changes) => this.#change({ options: { ...this.#choices.options, ...changes } });
    const chips = (this.#editor.formula?.terms ?? []).map((term) => {
      const text = termText(term);
      const others = () => this.#kept().filter((other) => other !== text);
      return chip("keep", text, termLabel(term), this.#kept().includes(text), (on) =>
        change({ keep: on ? [...others(), text] : others() }),
      );
    });
    const about = {
      name: "keep",
      label: "Keep in every model",
      hint: "Terms that you want to adjust for, and not to test.",
    };
    const prior = OPTIONS.find(({ name }) => name === "model_prior");
    return [
      chips.length > 1 && fieldGroup(about, el("div", { class: "chips scrolls" }, chips)),
      prior && settingField(prior, this.#choices.options, change),
    ];
  }

  /** @param {Candidate[]} list @param {string[]} edits */
  #rows(list, edits) {
    /** @param {() => unknown} edit */
    const after = (edit) => () => {
      edit();
      this.#change({});
      document.getElementById("add-candidate")?.focus();
    };
    const rows = list.map((one, i) =>
      candidateRow(
        one,
        i,
        this.#editor,
        edits,
        after(() => list.splice(i, 1)),
      ),
    );
    const add = button(
      "Add a candidate",
      after(() => list.push(structuredClone(list.at(-1) ?? { without: [], settings: {} }))),
    );
    add.id = "add-candidate";
    const simplest = this.#editor.applying("response") ? "the intercept alone" : "a constant intensity";
    const baseline = checkbox("with-baseline", "on", `Include the baseline: ${simplest}`, this.#choices.baseline);
    baseline.addEventListener("change", () => this.#change({ baseline: !this.#choices.baseline }));
    return [el("div", {}, rows), el("div", { class: "page-head" }, baseline, add)];
  }

  /** @param {Settings} shared */
  start(shared) {
    const { dataset, formula } = this.#editor;
    const { name, start } = this.#recipe;
    const { lists, baseline, options } = this.#choices;
    const own = name === "all_terms" ? { ...options, keep: this.#kept() } : { sensitivity: options.sensitivity };
    const settings = { ...shared, ...settingsOf(OPTIONS, own), kind: "compare" };
    if (!start) return startRun(dataset.id, { ...settings, [name]: true });
    const terms = this.#editor.applying("response") && formula;
    const candidate = lists[name].map((one) => candidateText(one, OWN, shared, terms));
    if (baseline && !candidate.includes(BASELINE)) candidate.push(BASELINE);
    if (candidate.length < 2)
      throw new ApiError("A comparison needs at least two models. Add a candidate.", 0, "candidate");
    return startRun(dataset.id, { ...settings, candidate });
  }
}
