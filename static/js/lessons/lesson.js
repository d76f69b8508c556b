// What every lesson does: keeps its settings in the address and in its controls, and asks the server about them.
import { button, byId, el, fill, idFromPath, messageOf, setText } from "../lib/dom.js";
import { fieldGroup, segmented } from "../lib/fields.js";
import { Asker } from "./asker.js";

/** @typedef {{id: string, label: string, value: string, note: string, method?: string, tone?: "good" | "bad"}} Reading */

/** An answer that takes longer than this many milliseconds is shown to be on its way. */
const SLOW = 400;
/** Browsers limit how often the address may change, so it waits for a pause in a drag. */
const ADDRESS_DELAY = 150;

/** @template Answer */
export class Lesson {
  /** @type {Record<string, string>} */
  settings = {};
  /** Words for a wait that the user should expect. */
  waitingWords = () => "";
  /** @type {Record<string, string>} */
  #defaults = {};
  /** Each makes a control show its setting. @type {(() => void)[]} */
  #refreshers = [];
  #given = new URLSearchParams(location.search);
  #slowTimer = 0;
  #addressTimer = 0;
  #asker;

  /** @param {(answer: Answer) => void} show */
  constructor(show) {
    this.#asker = new Asker(show, (error) => this.#settle(error));
    addEventListener("resize", () => byId("answer").style.removeProperty("min-height"));
  }

  /**
   * Declares a setting. `tidy` turns whatever the address holds into a value that the server takes.
   * @param {string} name @param {string} initial @param {(given: string) => string | undefined} tidy
   */
  setting(name, initial, tidy) {
    const given = this.#given.get(name);
    this.#defaults[name] = initial;
    this.settings[name] = (given === null ? initial : tidy(given)) ?? initial;
  }

  /** Declares a setting that is one of a list of numbers. @param {string} name @param {number} initial @param {number[]} values */
  number(name, initial, values) {
    this.setting(name, String(initial), (given) =>
      given.trim() && Number.isFinite(Number(given)) ? String(nearest(values, Number(given))) : undefined,
    );
  }

  /** @param {{name: string, label: string, values: number[], initial: number, format?: (value: number) => string, also?: Record<string, string>}} about `also` is set with each move */
  slider({ name, label, values, initial, format = String, also }) {
    this.number(name, initial, values);
    const input = el("input", { type: "range", id: `set-${name}`, max: values.length - 1 });
    const shown = el("span", { "aria-hidden": "true" });
    input.addEventListener("input", () => this.set({ ...also, [name]: values[input.valueAsNumber] }));
    this.#refreshers.push(() => {
      const value = Number(this.settings[name]);
      input.valueAsNumber = values.indexOf(value);
      input.ariaValueText = shown.textContent = format(value);
    });
    const head = el("div", { class: "slider-head" }, el("label", { for: input.id }, label), shown);
    this.add(el("div", { class: "field slider" }, head, input));
  }

  /** @param {{name: string, label: string, choices: [string, string][], initial?: string}} about */
  choice({ name, label, choices, initial = choices[0][0] }) {
    this.setting(name, initial, (given) => choices.find(([value]) => value === given)?.[0]);
    const options = segmented(label, choices, this.settings[name], (value) => this.set({ [name]: value }));
    this.#refreshers.push(() => {
      for (const radio of options.querySelectorAll("input")) radio.checked = radio.value === this.settings[name];
    });
    this.add(fieldGroup({ name, label }, options));
  }

  /** Puts something in the bar of controls. @param {HTMLElement} control */
  add(control) {
    byId("controls").append(control);
  }

  /** Runs `refresh` at the start and on every change, before the server has answered. @param {() => void} refresh */
  follow(refresh) {
    this.#refreshers.push(refresh);
  }

  /** Shows the pictures, and asks for the first answer. @param {...{element: HTMLElement}} pictures */
  start(...pictures) {
    byId("pictures").append(...pictures.map(({ element }) => element));
    this.#ask();
  }

  /** @param {Record<string, string | number>} changes */
  set(changes) {
    const before = this.apiAddress();
    for (const [name, value] of Object.entries(changes)) this.settings[name] = String(value);
    if (this.apiAddress() === before) return;
    this.#ask();
    clearTimeout(this.#addressTimer);
    this.#addressTimer = window.setTimeout(() => {
      const changed = Object.entries(this.settings).filter(([name, value]) => value !== this.#defaults[name]);
      history.replaceState(null, "", changed.length > 0 ? `?${new URLSearchParams(changed)}` : location.pathname);
    }, ADDRESS_DELAY);
  }

  /** Where the answer to the settings, or to a variant of them, comes from. @param {Record<string, string>} [changes] */
  apiAddress(changes) {
    return `/api/lessons/${idFromPath()}?${new URLSearchParams({ ...this.settings, ...changes })}`;
  }

  /** Gives the result in words. @param {string} sentence */
  say(sentence) {
    const answer = byId("answer");
    setText(answer, sentence);
    // Its box never shrinks, or the pictures would jump about under a dragging finger.
    answer.style.minHeight = `${answer.getBoundingClientRect().height}px`;
  }

  /** Gives the result in numbers. @param {Reading[]} readings */
  read(readings) {
    const items = readings.map(({ id, label, value, note, method, tone }) =>
      el(
        "div",
        { "data-method": method },
        el("dt", {}, label),
        el("dd", { class: "value", id }, value),
        el("dd", { class: `hint ${tone ?? ""}`, id: `${id}-note` }, note),
      ),
    );
    fill(byId("readings"), items);
  }

  #ask() {
    for (const refresh of this.#refreshers) refresh();
    const bench = byId("bench").dataset;
    if (bench.state !== "slow") bench.state = "working";
    clearTimeout(this.#slowTimer);
    this.#slowTimer = window.setTimeout(() => {
      bench.state = "slow";
      if (this.waitingWords()) this.say(this.waitingWords());
    }, SLOW);
    this.#asker.ask(this.apiAddress());
  }

  /** @param {unknown} error */
  #settle(error) {
    clearTimeout(this.#slowTimer);
    byId("bench").dataset.state = error ? "failed" : "ready";
    const retry = button("Try again", () => this.#ask());
    fill(byId("page-error"), error ? el("p", { class: "notice bad" }, messageOf(error), retry) : null);
  }
}

/** Evenly spaced numbers, free of rounding noise. @param {number} from @param {number} to @param {number} step */
export function steps(from, to, step) {
  return Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => Number((from + i * step).toFixed(6)));
}

/** @param {number[]} values @param {number} target */
export function nearest(values, target) {
  return values.reduce((best, value) => (Math.abs(value - target) < Math.abs(best - target) ? value : best));
}

/** The families of q, as a choice. @type {[string, string][]} */
export const FAMILIES = [
  ["meanfield", "Mean field"],
  ["full", "Full covariance"],
];
