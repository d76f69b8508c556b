// The form that fitting and comparing share: the model builder, and beside it the formula and what the server found.
import { FormulaBox } from "../builder/formula-box.js";
import { groupList } from "../builder/groups.js";
import { modelPicker } from "../builder/models.js";
import { responseFields } from "../builder/response.js";
import { interactionList, predictorList } from "../builder/terms.js";
import { button, el, setText } from "../lib/dom.js";
import { clearErrors, onSubmit } from "../lib/fields.js";
import { findModel } from "../lib/models.js";
import { POINT_SETTINGS, PointSteps } from "../maps/steps.js";
import { findings } from "./findings.js";
import { fieldFor } from "./form-fields.js";
import { Region } from "./region.js";
import { RowFilter } from "./row-filter.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Settings } from "../lib/types.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Correct } from "./reading.js" */

/**
 * What the form is for.
 * @typedef {object} Purpose
 * @property {Child[]} actions they stand below the formula, and hold the submit buttons
 * @property {(settings: Settings, pressed: string) => unknown} start takes the pressed button's value too
 * @property {() => unknown} afresh forgets the draft
 * @property {string[]} [leaveOut] the names of settings that do not apply
 * @property {boolean} [unfolded] whether the advanced settings start open
 * @property {Correct} [correct]
 */

/** The settings that the builder and the row filter edit. */
const BUILT = ["formula", "response", "predictors", "exposure", "positive", "levels", "model", "where"];
/** The one setting of the method that stays in plain view. */
const ORDER = "order";

/** @param {string} question @param {...Child} content */
const step = (question, ...content) =>
  el("section", { class: "step" }, el("h3", {}, question), el("div", { class: "stack" }, content));

export class RunForm {
  element = el("form", { class: "run-form", id: "run-form", novalidate: true, autocomplete: "off" });
  #response = new Region();
  #terms = new Region("stack");
  #groups = new Region();
  #models = new Region();
  #order = new Region();
  #advanced = new Region("fields");
  #findings = new Region("stack close findings");
  #steps = {
    response: step("What do you want to explain?", this.#response.element),
    terms: step("What might explain it?", this.#terms.element),
    groups: step("Are the rows grouped?", this.#groups.element),
  };
  #spoken = el("p", { class: "visually-hidden", role: "status" });
  #editor;
  #purpose;
  #formula;
  #filter;
  #points;

  /** @param {Editor} editor @param {Purpose} purpose */
  constructor(editor, purpose) {
    this.#editor = editor;
    this.#purpose = purpose;
    this.#formula = new FormulaBox(editor);
    this.#filter = new RowFilter(editor);
    this.#points = new PointSteps(editor, step);
    const afresh = button("Start afresh", purpose.afresh, "quiet", "Start afresh, from the suggestion");
    afresh.id = "afresh";
    const builder = el(
      "section",
      { class: "card builder", "aria-label": "The model" },
      el("div", { class: "card-head" }, el("h2", {}, "Build the model"), afresh),
      Object.values(this.#steps),
      this.#points.elements,
      step("What kind of model?", this.#models.element),
      step("Which rows?", this.#filter.element),
      el(
        "details",
        { class: "advanced", open: purpose.unfolded },
        el("summary", {}, "Advanced settings"),
        this.#advanced.element,
      ),
    );
    const aside = el(
      "section",
      { class: "card launch", "aria-label": "Check and start" },
      this.#formula.element,
      this.#findings.element,
      this.#spoken,
      purpose.actions,
      this.#order.element,
    );
    this.element.append(builder, aside);
    onSubmit(this.element, async (_, pressed) => purpose.start(await this.#settings(), pressed));
    editor.watchers.push(() => this.#update());
    this.#update();
  }

  async #settings() {
    const settings = await this.#editor.settings();
    for (const name of this.#purpose.leaveOut ?? []) delete settings[name];
    return settings;
  }

  #update() {
    const editor = this.#editor;
    const { check, busy } = editor;
    if (busy) clearErrors(this.element);
    this.element.dataset.checked = String(!busy);
    this.#showBuilder();
    this.#showSettings();
    this.#filter.update();
    this.#points.update();
    this.#formula.update();
    this.#findings.show([check], () => findings(editor, this.#purpose.correct, this.#findings.unfolded));
    setText(this.#spoken, check?.error?.error ?? check?.advice?.map(({ text }) => text).join(" ") ?? "");
  }

  #showBuilder() {
    const editor = this.#editor;
    const { formula, shown, check } = editor;
    const explains = Boolean(editor.applying("response"));
    const grouped = formula && (formula.groups.length > 0 || findModel(shown.model)?.groups);
    const { response, terms, groups } = this.#steps;
    response.hidden = !explains;
    terms.hidden = !explains || !formula;
    groups.hidden = terms.hidden || !grouped;
    this.#models.show([check?.models, shown.model], () => modelPicker(editor, this.#models.unfolded));
    const typing = document.activeElement?.matches("input[name=positive]");
    this.#response.show([formula, shown.model, shown.response, shown.levels, typing || shown.positive], () =>
      explains ? responseFields(editor, this.#response.unfolded) : [],
    );
    if (!formula || !explains) return;
    const paired = /** @type {HTMLSelectElement | null} */ (this.element.querySelector("[name=pair]"))?.value ?? "";
    this.#terms.show([formula, shown.model], () => [
      predictorList(editor, formula),
      interactionList(editor, formula, paired),
    ]);
    this.#groups.show([formula], () => groupList(editor, formula));
  }

  #showSettings() {
    const editor = this.#editor;
    const { draft } = editor;
    const settings = editor.declared.filter(
      ({ name, topic }) =>
        editor.applying(name) &&
        ![...BUILT, ...(this.#purpose.leaveOut ?? [])].includes(name) &&
        (topic !== "Reading" || draft[name] !== undefined),
    );
    const folded = settings.filter(({ name }) => name !== ORDER && !POINT_SETTINGS.includes(name));
    const named = (/** @type {string[]} */ names) => settings.filter(({ name }) => names.includes(name));
    const fields = (/** @type {string[]} */ names) => named(names).map((setting) => fieldFor(setting, editor));
    // What the user types into a field is already in it. Only a change from elsewhere calls for a new one.
    const inputs = [settings.map(({ name }) => name), editor.replaced];
    this.#order.show(inputs, () => fields([ORDER]));
    this.#advanced.show([inputs, editor.formula?.terms], () =>
      folded.flatMap((setting, i) => [
        setting.topic !== folded[i - 1]?.topic && el("h3", { class: "eyebrow wide" }, setting.topic),
        fieldFor(setting, editor),
      ]),
    );
  }
}
