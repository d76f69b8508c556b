// The controls beside the sandwich. A change starts a new run, whose page draws it over this one.
import { queueRun, request, runPath } from "../lib/api.js";
import { button, el, fill } from "../lib/dom.js";
import { field, onSettledChange, segmented, select } from "../lib/fields.js";
import { findModel, findSetting, MODELS } from "../lib/models.js";
import { ORDERS } from "./sweep.js";

/** @import { Result, Run, Settings } from "../lib/types.js" */

/** @type {[string, string][]} */
const PRESETS = [
  ["best", "Recommended"],
  ["paper", "The paper’s"],
];

export class Steering {
  element = el("fieldset", { id: "steer", class: "steer", "aria-label": "Run it another way", disabled: true });
  #run;
  /** @type {Result | undefined} */
  #result;
  /** @type {Settings} */
  #changes = {};
  /** @type {Promise<void> | undefined} */
  #checking;
  #setup = { model: "", order: 2 };

  /** @param {Run} run @param {() => unknown} sweep */
  constructor(run, sweep) {
    this.#run = run;
    this.sweep = button("Sweep n", sweep, "", `Sweep n over ${ORDERS.join(", ")}`);
    this.sweep.id = "sweep-start";
    onSettledChange(this.element, () => this.#start());
    // Only someone who reaches for the controls makes the server read the file again.
    for (const type of ["pointerenter", "focusin"]) {
      this.element.addEventListener(type, () => (this.#checking ??= this.#dropUnsuitableModels()));
    }
    // Back may bring the page out of the browser's cache, with a control still at its changed value.
    addEventListener("pageshow", (event) => event.persisted && location.reload());
  }

  /** @param {{model: string, order: number}} setup */
  show({ model, order }) {
    [this.#setup, this.#changes, this.#checking] = [{ model, order }, {}, undefined];
    const orders = [...new Set([...ORDERS, order])].sort((a, b) => a - b).map(String);
    const about = "The order of the χ bound. A higher n gives a higher CUBO and a wider posterior.";
    const orderSwitch = segmented(about, orders, String(order), (value) => (this.#changes.order = Number(value)));
    /** @type {[string, string][]} */
    const models = MODELS.filter(({ outcome }) => outcome === findModel(model)?.outcome).map((m) => [m.name, m.title]);
    /** @param {string} name @param {string} label @param {[string, string][]} choices @param {string} value */
    const picker = (name, label, choices, value) => {
      const control = select(choices, value);
      control.addEventListener("change", () => (this.#changes[name] = control.value));
      return field({ name, label, layout: "inline" }, control);
    };
    fill(
      this.element,
      el("div", { class: "actions", "data-field": "order", title: about }, el("var", {}, "n"), orderSwitch, this.sweep),
      models.length > 1 && picker("model", "Model", models, model),
      picker("preset", "Preset", PRESETS, String(this.#run.settings.preset ?? "best")),
    );
  }

  /** @param {Result | undefined} result @param {boolean} ended */
  update(result, ended) {
    this.#result = result;
    this.element.disabled = !ended;
    this.sweep.disabled = !result;
  }

  /** Gives the keyboard back the control that led to this page. @param {string} name */
  focus(name) {
    const control = this.element.querySelector(`[data-field=${name}] :is(select, input:checked)`);
    if (control instanceof HTMLElement && document.activeElement === document.body)
      control.focus({ preventScroll: true });
  }

  async #dropUnsuitableModels() {
    const { dataset, settings } = this.#run;
    /** A guest may not read the file, and then the list stays whole. @type {{models?: {name: string, suits: boolean}[]}} */
    const { models } = await request("POST", "/api/check", { ...settings, dataset }).catch(() => ({}));
    for (const option of this.element.querySelectorAll("option")) {
      if (!option.selected && models?.some(({ name, suits }) => name === option.value && !suits)) option.remove();
    }
  }

  async #start() {
    const { id, dataset, settings } = this.#run;
    // Another model might choose another column, so it is given the one that this run chose.
    const { response, model } = this.#result?.settings ?? {};
    const next = { ...settings, ...(settings.formula ? { model } : { model, response }), ...this.#changes };
    const applies = (/** @type {string} */ name) => findSetting(name)?.models?.includes(String(next.model)) ?? true;
    const kept = Object.fromEntries(Object.entries(next).filter(([name]) => !this.#changes.model || applies(name)));
    try {
      location.assign(`${runPath(await queueRun(dataset, kept))}?${new URLSearchParams({ over: id })}`);
    } catch (error) {
      this.show(this.#setup);
      throw error;
    }
  }
}
