// A data set's draft while it is edited. The draft holds only what the user chose.
// After each change the server checks it, and suggests what was left blank.
import { formulaOf, formulaText, withResponse } from "../builder/formula.js";
import { appliesTo, draftOf, settingOf, settingsOf } from "./draft.js";

/** @import { Check, Formula } from "../builder/types.js" */
/** @import { Dataset, Setting, Settings } from "../lib/types.js" */
/** @import { Draft } from "./draft.js" */

/**
 * What is kept between visits.
 * @typedef {object} State
 * @property {Draft} draft
 * @property {boolean} exact the draft is a sample's or an earlier run's, so its blanks mean defaults and not suggestions
 * @property {string} [otherFormula] a regression's formula while a map is set up, or the reverse
 */

/** The blanks that the form shows filled in, and starts a run with. */
const FILLED = ["model", "response", "positive", "levels", "x", "y"];
/** These say in short what a formula says. */
const SHORT_FORM = ["response", "predictors", "exposure"];
/** The pause in typing after which a draft is checked. */
const PAUSE_MS = 200;

/** @param {string[]} names @returns {Draft} */
const blank = (names) => Object.fromEntries(names.map((name) => [name, undefined]));

export class Editor {
  /** The server's last word on the draft. @type {Check | undefined} */
  check;
  /** The formula's parts. While its text has a fault, they are the last that could be read. @type {Formula | undefined} */
  formula;
  /** Whether a check is under way. */
  busy = false;
  /** Counts the changes that came from elsewhere than the settings' own fields, which must then be drawn again. */
  replaced = 0;
  /** Called after each change, and after each check. @type {(() => void)[]} */
  watchers = [];
  #ask;
  #save;
  #pending = Promise.resolve();
  #changes = 0;

  /**
   * @param {Dataset} dataset
   * @param {Setting[]} declared
   * @param {State} state
   * @param {(settings: Settings) => Promise<Check>} ask
   * @param {(state: State) => void} save
   */
  constructor(dataset, declared, state, ask, save) {
    this.dataset = dataset;
    this.declared = declared;
    this.state = state;
    this.#ask = ask;
    this.#save = save;
    this.#recheck(0);
  }

  get draft() {
    return this.state.draft;
  }

  /** The draft with the server's suggestions in its blanks. @returns {Draft} */
  get shown() {
    const names = this.state.exact ? FILLED : [...FILLED, ...SHORT_FORM, "formula"];
    const filled = this.declared.filter((one) => names.includes(one.name) && !settingOf(one, this.draft[one.name]));
    return { ...this.draft, ...draftOf(this.dataset, filled, this.check?.settings ?? {}) };
  }

  get formulaText() {
    const typed = String(this.draft.formula ?? "");
    return typed.trim() || !this.formula ? typed : formulaText(this.formula);
  }

  get error() {
    return this.busy ? undefined : this.check?.error;
  }

  /** A setting's declaration, if the model uses it. @param {string} name @param {unknown} [model] */
  applying(name, model = this.draft.model || this.check?.settings.model) {
    return this.declared.find((setting) => setting.name === name && appliesTo(setting, model));
  }

  /** Resolves once the draft as it stands has been checked. */
  async settled() {
    while (this.busy) await this.#pending;
  }

  /** What to start a run with. */
  async settings() {
    await this.settled();
    return this.#settingsOf(this.shown);
  }

  /** @param {Draft} changes @param {number} [delay] */
  change = (changes, delay = PAUSE_MS) => {
    Object.assign(this.draft, changes);
    this.#save(this.state);
    this.#recheck(delay);
    this.#tell();
  };

  /** @param {Draft} changes made on the user's behalf, as by a remedy */
  replace(changes) {
    this.replaced++;
    this.change(changes, 0);
  }

  /** Takes a formula that the builder changed. @param {Formula} formula */
  edit(formula) {
    this.formula = formula;
    this.change(this.#spelled(formula), 0);
  }

  /** @param {string} text */
  typeFormula(text) {
    this.change({ formula: text });
  }

  /** The user's own terms stay. Otherwise the server suggests them afresh. @param {string} name */
  chooseResponse(name) {
    const ownTerms = Boolean(this.draft.formula) || (!this.state.exact && this.draft.predictors);
    this.formula &&= withResponse(this.formula, name);
    this.state.exact = false;
    const terms = ownTerms && this.formula ? this.#spelled(this.formula) : { formula: "", ...blank(SHORT_FORM) };
    this.change({ ...terms, ...blank(["positive", "levels"]), response: name }, 0);
  }

  /** @param {string} model */
  chooseModel(model) {
    const { draft, state, formula } = this;
    /** @type {Draft} */
    let changes = {};
    if (Boolean(this.applying("response")) !== Boolean(this.applying("response", model))) {
      // A length on a map means nothing among scaled predictors.
      changes = { formula: state.otherFormula, ...blank(["length_scale", "signal_sd"]) };
      state.otherFormula = String(draft.formula ?? "");
      this.formula = undefined;
    } else if (formula && draft.formula && !this.applying("formula", model)) {
      changes = this.#spelled(formula, model);
    }
    this.replace({ ...changes, model });
  }

  /** What a remedy's settings change. @param {Settings} settings */
  differences(settings) {
    const before = this.check?.settings ?? {};
    const changed = this.declared.filter(({ name }) => JSON.stringify(settings[name]) !== JSON.stringify(before[name]));
    return { ...blank(changed.map(({ name }) => name)), ...draftOf(this.dataset, changed, settings) };
  }

  /** The settings that say a formula, in short for a model that takes none. @param {Formula} formula @param {unknown} [model] @returns {Draft} */
  #spelled(formula, model) {
    const response = formula.response.value?.column;
    if (this.applying("formula", model)) return { ...blank(SHORT_FORM), response, formula: formulaText(formula) };
    const predictors = [...new Set(formula.terms.flat().flatMap(({ column }) => column || []))];
    return { formula: "", response, predictors };
  }

  /** @param {Draft} draft */
  #settingsOf(draft) {
    const settings = settingsOf(this.declared, draft);
    if (settings.formula) for (const name of SHORT_FORM) delete settings[name];
    return settings;
  }

  #tell() {
    for (const watcher of this.watchers) watcher();
  }

  /** @param {number} delay */
  #recheck(delay) {
    const turn = ++this.#changes;
    this.busy = true;
    // One check at a time, so that quick clicks on a large table do not pile up on the server.
    const waited = Promise.all([this.#pending, new Promise((resolve) => setTimeout(resolve, delay))]);
    this.#pending = waited.then(async () => {
      if (turn !== this.#changes) return;
      const check = await this.#ask({ ...this.#settingsOf(this.draft), suggest: !this.state.exact }).catch((error) => ({
        ...(this.check ?? { settings: {} }),
        formula: undefined,
        error: { error: error.message },
      }));
      if (turn === this.#changes) this.#take(check);
    });
  }

  /** @param {Check} check */
  #take(check) {
    const { model } = this.draft;
    const before = this.check?.settings.model === model ? this.check?.formula?.left : undefined;
    const isNewResponse = before && check.formula && check.formula.left !== before;
    const suits = check.models?.find(({ name }) => name === model)?.suits ?? !check.error;
    // A model that was chosen for another response gives way to the suggestion.
    if (model && isNewResponse && !suits) return this.change({ model: "" }, 0);
    const isBuilt = this.formula && this.draft.formula === formulaText(this.formula);
    if (check.formula && !isBuilt) this.formula = formulaOf(check.formula);
    this.check = check;
    this.busy = false;
    this.#tell();
  }
}
