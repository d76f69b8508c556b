// The form that starts a run, drawn from the settings' declarations.
import { startRun } from "../lib/api.js";
import { el, fill } from "../lib/dom.js";
import { onSubmit } from "../lib/fields.js";
import { findModel, MODELS, SETTINGS } from "../lib/models.js";
import { appliesTo, draftOf, findColumn, settingsOf } from "./draft.js";
import { fieldFor, playerPicker } from "./form-fields.js";
import { keep, recall } from "./storage.js";

/** @import { Column, Dataset, Setting, Settings } from "../lib/types.js" */
/** @import { Draft } from "./draft.js" */

/**
 * Turns the form to another use than one fit.
 * @typedef {object} Purpose
 * @property {string[]} leaveOut the names of fields that do not apply
 * @property {(fields: HTMLElement[]) => HTMLElement[]} arrange lays the fields out, with a submit button
 * @property {(settings: Settings) => unknown} start
 */

/** The settings in plain view. The rest fold away, by topic. */
const IN_VIEW = ["model", "response", "positive", "exposure", "predictors", "x", "y", "order"];

/** @type {Setting[]} */
const DECLARED = [
  ...SETTINGS.filter(({ name, topic, kind }) => topic !== "Reading" && !kind && name !== "map"),
  { name: "name", type: "text", label: "Name of the run", help: "", default: "automatic", topic: "Name" },
];

/** Starts from the file's suggestion, overridden by a sample's or an earlier run's settings. @param {Dataset} dataset @param {Settings} settings */
export function newDraft(dataset, settings) {
  return draftOf(dataset, DECLARED, {
    ...dataset.suggestion,
    ...(settings.model ? { exposure: null } : {}),
    ...settings,
  });
}

/** @param {Column} column @param {Draft} draft */
function modelFor({ kind, levels, whole, min = 0, max = 0, mean = 0 }, draft) {
  const looksCounted = whole && min >= 0 && min <= 1 && mean < max / 3;
  const outcome = kind !== "number" || levels ? "binary" : looksCounted ? "count" : "continuous";
  return [findModel(draft.model), ...MODELS].find((model) => model?.outcome === outcome)?.name;
}

export class RunForm {
  element = el("form", { class: "stack close run-form", id: "run-form", novalidate: true, autocomplete: "off" });
  /** @type {Draft} */
  draft;
  #main = el("div", { class: "fields" });
  #advanced = el("div", { class: "fields" });
  #dataset;
  #declared;
  /** Until the user picks a model, it follows the response. */
  #modelIsChosen = false;

  /** @param {Dataset} dataset @param {Settings} settings where it starts, unless a draft was kept @param {boolean} unfolded @param {Purpose} [purpose] */
  constructor(dataset, settings, unfolded, purpose) {
    this.#declared = DECLARED.filter(({ name }) => !purpose?.leaveOut.includes(name));
    this.#dataset = dataset;
    this.draft = recall(dataset).draft ?? newDraft(dataset, settings);
    const start = el("button", { type: "submit", class: "button primary large", id: "start" }, "Start");
    const fields = [
      this.#main,
      el("details", { class: "advanced", open: unfolded }, el("summary", {}, "Advanced settings"), this.#advanced),
    ];
    this.element.append(...(purpose?.arrange(fields) ?? [...fields, el("div", { class: "submit-row" }, start)]));
    onSubmit(this.element, () => {
      const shared = settingsOf(this.#declared, this.draft);
      return purpose ? purpose.start(shared) : startRun(dataset.id, shared);
    });
    this.#render();
  }

  /** @param {Draft} changes */
  #change = (changes) => {
    const { draft } = this;
    const before = findModel(draft.model)?.outcome;
    Object.assign(draft, changes);
    const response = findColumn(this.#dataset, String(changes.response));
    if (response) Object.assign(draft, { positive: "" }, this.#modelIsChosen || { model: modelFor(response, draft) });
    this.#modelIsChosen ||= "model" in changes;
    // A length on a map means nothing among scaled predictors.
    if (findModel(draft.model)?.outcome !== before) Object.assign(draft, { length_scale: "", signal_sd: "" });
    keep(this.#dataset, { draft });
    const name = ["model", "response", "exposure"].find((one) => one in changes);
    if (!name) return;
    this.#render();
    /** @type {HTMLElement} */ (this.element.querySelector(`select[name=${name}], [name=${name}]:checked`))?.focus();
  };

  #render() {
    const editing = { dataset: this.#dataset, draft: this.draft, change: this.#change };
    const shown = this.#declared.filter((setting) => appliesTo(setting, this.draft.model));
    const inView = IN_VIEW.flatMap((name) => shown.filter((setting) => setting.name === name));
    fill(
      this.#main,
      inView.map((setting) => fieldFor(setting, editing)),
      playerPicker(editing),
    );
    const folded = shown.filter((setting) => !inView.includes(setting));
    const fields = folded.flatMap((setting, i) => [
      setting.topic !== folded[i - 1]?.topic && el("h3", { class: "eyebrow wide" }, setting.topic),
      fieldFor(setting, editing),
    ]);
    fill(this.#advanced, fields);
  }
}
