// The form's steps for a point pattern: its coordinates and region, its groups, and its covariates.
import { chip } from "../builder/controls.js";
import { mainEffectOf, variableOf } from "../builder/formula.js";
import { fieldFor } from "../dataset/form-fields.js";
import { Region } from "../dataset/region.js";
import { el } from "../lib/dom.js";
import { fieldGroup } from "../lib/fields.js";
import { datasetOf, fileField } from "./file-field.js";
import { groupFields } from "./group-fields.js";
import { RegionEditor } from "./region-editor.js";

/** @import { Formula } from "../builder/types.js" */
/** @import { Editor } from "../dataset/editor.js" */
/** @import { Dataset } from "../lib/types.js" */

/** The settings that these steps edit. */
export const POINT_SETTINGS = ["x", "y", "region", "by", "covariates"];

/** A tick for each column of the covariates. @param {Editor} editor @param {Formula} formula @param {Dataset} covariates */
function covariateChips(editor, formula, { columns, suggestion }) {
  const coordinates = [editor.shown.x, editor.shown.y, suggestion.x, suggestion.y].map((name) =>
    String(name).toLowerCase(),
  );
  const chips = columns
    .filter(({ name }) => !coordinates.includes(name.toLowerCase()))
    .map(({ name }) =>
      chip("covariate", name, name, Boolean(mainEffectOf(formula, name)), (wanted) => {
        const others = formula.terms.filter((term) => !term.some(({ column }) => column === name));
        editor.edit({ ...formula, terms: wanted ? [...formula.terms, [variableOf(name)]] : others });
      }),
    );
  return fieldGroup({ name: "covariate", label: "Use these" }, el("div", { class: "chips" }, chips));
}

export class PointSteps {
  #coordinates = new Region("fields");
  #groups = new Region("fields");
  #file = new Region();
  #terms = new Region();
  /** @type {Dataset | undefined} */
  #covariates;
  #region;
  #editor;

  /** @param {Editor} editor @param {(question: string, ...content: HTMLElement[]) => HTMLElement} step */
  constructor(editor, step) {
    this.#editor = editor;
    this.#region = new RegionEditor(editor);
    this.elements = [
      step("Which groups do you want to compare?", this.#groups.element),
      step("Where are the points?", this.#coordinates.element, this.#region.element),
      step("What might explain where they are?", this.#file.element, this.#terms.element),
    ];
  }

  update() {
    const editor = this.#editor;
    const { draft, shown, formula } = editor;
    const applies = !editor.applying("response");
    for (const step of this.elements) step.hidden = !applies;
    if (!applies) return;
    const coordinates = editor.declared.filter(({ name }) => name === "x" || name === "y");
    this.#coordinates.show([shown.x, shown.y], () => coordinates.map((setting) => fieldFor(setting, editor)));
    this.#region.update();
    this.#groups.show([shown.x, shown.y, draft.by, draft.where], () => groupFields(editor));
    this.elements[0].hidden = this.#groups.element.childElementCount === 0;

    const id = String(draft.covariates ?? "");
    const hint = "A second table, with coordinates like the points’ and values there, such as the elevation.";
    // A blank formula takes every covariate.
    const choose = (/** @type {string} */ covariates) =>
      editor.change({ covariates, formula: covariates ? "" : "~ 1" }, 0);
    this.#file.show([id], () => {
      this.#fetchCovariates(id);
      return fileField({ name: "covariates", label: "Covariates", hint }, id, choose);
    });
    const covariates = this.#covariates?.id === id && this.#covariates;
    this.#terms.show(
      [covariates && id, formula],
      () => covariates && formula && covariateChips(editor, formula, covariates),
    );
  }

  /** @param {string} id */
  async #fetchCovariates(id) {
    // The file's field says so if this fails.
    this.#covariates = id ? await datasetOf(id).catch(() => undefined) : undefined;
    if (id) this.update();
  }
}
