// The form that starts a run.
import { startRun } from "../lib/api.js";
import { el, fill } from "../lib/dom.js";
import { onSubmit } from "../lib/fields.js";
import { findColumn, modelFor, modelOf, newDraft, settingsOf } from "./draft.js";
import { advancedFields, mainFields } from "./form-fields.js";
import { keep, recall } from "./storage.js";

/** @import { Dataset, Settings } from "../lib/types.js" */

/**
 * Turns the form to another use than one fit.
 * @typedef {object} Purpose
 * @property {string[]} leaveOut the names of fields that do not apply
 * @property {(fields: HTMLElement[]) => HTMLElement[]} arrange lays the fields out, with a submit button
 * @property {(settings: Settings) => unknown} start
 */

export class RunForm {
  element = el("form", { class: "stack close run-form", id: "run-form", novalidate: true, autocomplete: "off" });
  #main = el("div", { class: "fields" });
  #advanced = el("div", { class: "fields" });
  #dataset;
  #draft;
  #leaveOut;
  /** Until the user picks a model, it follows the response. */
  #modelIsChosen = false;

  /** @param {Dataset} dataset @param {Settings} settings where it starts, unless a draft was kept @param {boolean} unfolded @param {Purpose} [purpose] */
  constructor(dataset, settings, unfolded, purpose) {
    this.#leaveOut = purpose?.leaveOut ?? [];
    this.#dataset = dataset;
    this.#draft = recall(dataset).draft ?? newDraft(dataset, settings);
    const start = el("button", { type: "submit", class: "button primary large", id: "start" }, "Start");
    const fields = [
      this.#main,
      el("details", { class: "advanced", open: unfolded }, el("summary", {}, "Advanced settings"), this.#advanced),
    ];
    this.element.append(...(purpose?.arrange(fields) ?? [...fields, el("div", { class: "submit-row" }, start)]));
    this.element.addEventListener("change", ({ target }) => this.#changed(/** @type {HTMLInputElement} */ (target)));
    for (const type of ["input", "change"]) {
      this.element.addEventListener(type, () => {
        this.#read();
        keep(dataset, { draft: this.#draft });
      });
    }
    onSubmit(this.element, () => (purpose ? purpose.start(this.settings()) : startRun(dataset.id, this.settings())));
    this.#render();
  }

  /** The settings as they stand. */
  settings() {
    this.#read();
    return settingsOf(this.#dataset, this.#draft, this.#shown());
  }

  get draft() {
    return this.#draft;
  }

  #shown() {
    return [...this.element.querySelectorAll("[data-field]")].map((field) => field.getAttribute("data-field") ?? "");
  }

  #read() {
    const data = new FormData(this.element);
    for (const name of this.#shown()) this.#draft.values[name] = String(data.get(name) ?? "");
    this.#draft.baselines = data.getAll("baselines").map(String);
  }

  /** @param {HTMLInputElement} control */
  #changed({ name, value }) {
    const draft = this.#draft;
    const before = modelOf(draft);
    if (name === "predictors") draft.predictors = new FormData(this.element).getAll(name).map(String);
    if (!["model", "response", "exposure"].includes(name)) return;
    this.#read();
    const response = findColumn(this.#dataset, draft.values.response);
    if (name === "response") draft.values.positive = "";
    if (name === "response" && response && !this.#modelIsChosen) draft.values.model = modelFor(response, draft);
    this.#modelIsChosen ||= name === "model";
    // A length on a map means nothing among scaled predictors.
    if (modelOf(draft).outcome !== before.outcome) Object.assign(draft.values, { length_scale: "", signal_sd: "" });
    this.#render();
    const focus = name === "model" ? `[name=model][value="${CSS.escape(value)}"]` : `[name=${name}]`;
    /** @type {HTMLElement | null} */ (this.element.querySelector(focus))?.focus();
  }

  #render() {
    fill(this.#main, mainFields(this.#dataset, this.#draft));
    fill(this.#advanced, advancedFields(this.#draft));
    for (const name of this.#leaveOut) this.element.querySelector(`[data-field="${name}"]`)?.remove();
  }
}
