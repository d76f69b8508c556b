// The form that starts a comparison: the run form's fields, and beside them what to compare.
import { newDraft, RunForm } from "../dataset/form.js";
import { chosenPredictors } from "../dataset/form-fields.js";
import { keep, recall } from "../dataset/storage.js";
import { ApiError, request } from "../lib/api.js";
import { button, el, fill, setText } from "../lib/dom.js";
import { checkbox, clearErrors } from "../lib/fields.js";
import { count, plural } from "../lib/format.js";
import { findModel, MODELS } from "../lib/models.js";
import { candidateRow } from "./candidate-row.js";
import { candidateText, MOST_SUBSET_PREDICTORS, parseCandidate, RECIPES } from "./candidates.js";

/** @import { Dataset, Settings } from "../lib/types.js" */
/** @import { Candidate } from "./candidates.js" */

const BASELINE = "none";

export class CompareForm {
  element;
  #form;
  #dataset;
  #recipes = el("div", { class: "recipes", role: "radiogroup", "aria-label": "What to compare" });
  #list = el("div", { class: "stack close", "data-field": "candidate" });
  #start = el("button", { type: "submit", class: "button primary large", id: "start" });
  #recipe = "";
  /** Each recipe's candidates, kept while another is looked at. @type {Map<string, Candidate[]>} */
  #lists = new Map();
  #baseline = true;
  /** @type {string | undefined} */
  #outcome;

  /** @param {Dataset} dataset @param {Settings} settings a sample's, or an earlier comparison's @param {boolean} again whether they replace the kept draft */
  constructor(dataset, { candidate, all_subsets, sensitivity, ...settings }, again) {
    this.#dataset = dataset;
    const texts = [candidate ?? []].flat().map(String);
    if (all_subsets) this.#recipe = "subsets";
    if (texts.length > 0) settings = this.#resume(texts, settings);
    if (again) keep(dataset, { draft: newDraft(dataset, settings), comparing: this.#kept() });
    const { recipe = "", lists = [], baseline = true, outcome } = recall(dataset).comparing ?? {};
    [this.#recipe, this.#lists, this.#baseline] = [recipe, new Map(lists), baseline];
    this.#form = new RunForm(dataset, settings, false, {
      leaveOut: ["order", "baselines"],
      arrange: (fields) => [
        el("section", { class: "card stack close" }, el("h2", {}, "The data and the model"), fields),
        el("section", { class: "card stack" }, el("h2", {}, "What to compare"), this.#recipes, this.#list, this.#start),
      ],
      start: (shared) => this.#submit({ ...shared, sensitivity }),
    });
    this.#outcome = outcome ?? this.#model.outcome;
    this.element = this.#form.element;
    this.element.className = "run-form workbench";
    this.element.addEventListener("change", (event) => this.#changed(event));
    for (const type of ["input", "change", "click"]) {
      this.element.addEventListener(type, () => keep(dataset, { comparing: this.#kept() }));
    }
    this.#render();
  }

  #kept() {
    return { recipe: this.#recipe, lists: [...this.#lists], baseline: this.#baseline, outcome: this.#outcome };
  }

  get #model() {
    return findModel(this.#form.draft.model) ?? MODELS[0];
  }

  get #ticked() {
    return chosenPredictors(this.#dataset, this.#form.draft);
  }

  /** Takes up an earlier comparison's candidates, and returns shared settings that cover them. @param {string[]} texts @param {Settings} settings */
  #resume(texts, settings) {
    const list = texts.filter((text) => text !== BASELINE).map((text) => parseCandidate(this.#dataset, text));
    const edited = list.flatMap((one) => [...Object.keys(one.settings), ...(one.predictors ? ["predictors"] : [])]);
    const covering = RECIPES.find(({ edits }) => edits.length > 0 && edited.every((name) => edits.includes(name)));
    this.#recipe = covering?.name ?? "mixed";
    this.#lists.set(this.#recipe, list);
    this.#baseline = texts.includes(BASELINE);
    const named = list.every((one) => one.predictors) ? list.flatMap((one) => one.predictors ?? []) : undefined;
    return { ...settings, model: settings.model ?? list[0]?.settings.model, predictors: settings.predictors ?? named };
  }

  /** @param {Event} event */
  #changed(event) {
    const { name, value, checked } = /** @type {HTMLInputElement} */ (event.target);
    // An earlier comparison's candidates may name a value of the response that it had.
    if (name === "response") for (const one of [...this.#lists.values()].flat()) one.settings.positive = "";
    if (name === "comparing") this.#recipe = value;
    if (name === "baseline") this.#baseline = checked;
    if (name === "comparing" || name === "baseline") this.#renderList();
    else if (!event.composedPath().includes(this.#list)) this.#render();
    if (name === "baseline") /** @type {HTMLElement} */ (this.#list.querySelector("[name=baseline]")).focus();
  }

  #render() {
    const model = this.#model;
    // Candidates made for another kind of response cannot be used.
    if (model.outcome !== this.#outcome) this.#lists.clear();
    this.#outcome = model.outcome;
    const offered = RECIPES.filter((recipe) => recipe.suits(model));
    if (!offered.some(({ name }) => name === this.#recipe)) this.#recipe = this.#firstRecipe();
    const options = offered.map(({ name, title, about }) => {
      const radio = el("input", { type: "radio", name: "comparing", value: name, checked: name === this.#recipe });
      return el("label", {}, radio, el("span", {}, title, el("span", { class: "hint" }, about)));
    });
    fill(this.#recipes, options);
    this.#renderList();
  }

  #firstRecipe() {
    const { outcome, kernel } = this.#model;
    if (kernel) return outcome === "points" ? "kernels" : "models";
    return this.#ticked.length > MOST_SUBSET_PREDICTORS ? "sets" : "subsets";
  }

  #renderList() {
    clearErrors(this.element);
    if (this.#recipe === "subsets") return this.#renderSubsets();
    const [model, ticked] = [this.#model, this.#ticked];
    const { edits, start } = RECIPES.find(({ name }) => name === this.#recipe) ?? RECIPES[0];
    const list = this.#lists.get(this.#recipe) ?? start(model, ticked);
    this.#lists.set(this.#recipe, list);
    /** @param {() => unknown} edit */
    const after = (edit) => () => {
      edit();
      this.#renderList();
      document.getElementById("add-candidate")?.focus();
    };
    const context = { edits, model, ticked, shared: this.#form.draft };
    const rows = list.map((one, i) =>
      candidateRow(
        one,
        i,
        context,
        after(() => list.splice(i, 1)),
      ),
    );
    const add = button(
      "Add a candidate",
      after(() => list.push(structuredClone(list.at(-1) ?? { settings: {} }))),
    );
    add.id = "add-candidate";
    const simplest = model.outcome === "points" ? "a constant intensity" : "the intercept alone";
    const baseline = checkbox("baseline", "on", `Include the baseline: ${simplest}`, this.#baseline);
    fill(this.#list, el("div", {}, rows), el("div", { class: "page-head" }, baseline, add));
    setText(this.#start, `Compare ${plural(list.length + Number(this.#baseline), "model")}`);
  }

  #renderSubsets() {
    const size = this.#ticked.length;
    const tooMany = size > MOST_SUBSET_PREDICTORS;
    const words = tooMany
      ? `${plural(size, "predictor")} are ticked, and the limit is ${MOST_SUBSET_PREDICTORS}. Untick ${count(size - MOST_SUBSET_PREDICTORS)}, or compare sets of predictors instead.`
      : `${plural(size, "predictor")} ${size === 1 ? "makes" : "make"} ${plural(2 ** size, "subset")}, from the intercept alone to the full model. Every one gets rough bounds, and those that could win are then fitted in full.`;
    fill(this.#list, el("p", { class: tooMany ? "notice warning" : "muted", id: "subset-count" }, words));
    setText(this.#start, tooMany ? "Compare" : `Compare ${plural(2 ** size, "model")}`);
  }

  /** @param {Settings} shared */
  async #submit(shared) {
    const list = this.#lists.get(this.#recipe) ?? [];
    const candidate = list.map((one) => candidateText(one, this.#model, this.#ticked));
    if (this.#baseline && !candidate.includes(BASELINE)) candidate.push(BASELINE);
    const subsets = this.#recipe === "subsets";
    if (!subsets && candidate.length < 2)
      throw new ApiError("A comparison needs at least two models. Add a candidate.", 0, "candidate");
    const what = subsets ? { all_subsets: true } : { candidate };
    const { title } = RECIPES.find(({ name }) => name === this.#recipe) ?? RECIPES[0];
    const name =
      shared.name ?? `${(this.#dataset.sample?.title ?? this.#dataset.name).slice(0, 150)}: ${title.toLowerCase()}`;
    const { id } = await request("POST", "/api/runs", {
      ...shared,
      ...what,
      name,
      kind: "compare",
      dataset: this.#dataset.id,
    });
    location.assign(`/compare/${encodeURIComponent(id)}`);
  }
}
