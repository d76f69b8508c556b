// The run form's fields. A setting gets the control for its type, unless it has one of its own here.
import { el } from "../lib/dom.js";
import { fieldGroup, selectField } from "../lib/fields.js";
import { count, plural } from "../lib/format.js";
import { findModel, MODELS } from "../lib/models.js";
import { asList, findColumn, levelsOf } from "./draft.js";
import { settingField } from "./setting-field.js";

/** @import { Choice } from "../lib/fields.js" */
/** @import { Dataset, Setting } from "../lib/types.js" */
/** @import { Draft } from "./draft.js" */
/** @typedef {{dataset: Dataset, draft: Draft, change: (changes: Draft) => void}} Editing */

/** @type {Record<string, (setting: Setting, editing: Editing) => HTMLElement>} */
const OWN_CONTROLS = {
  model({ name, label }, { draft, change }) {
    const options = MODELS.map(({ name: value, title, about }) => {
      const radio = { type: "radio", name, value, checked: value === draft.model };
      return el("label", { title: about }, el("input", { ...radio, onchange: () => change({ model: value }) }), title);
    });
    const hint = findModel(draft.model)?.about;
    return fieldGroup({ name, label, hint, layout: "wide" }, el("div", { class: "model-picker" }, options));
  },
  response: (setting, { dataset, draft, change }) =>
    settingField(
      setting,
      draft,
      change,
      dataset.columns.map(({ name }) => name),
    ),
  positive(setting, { dataset, draft, change }) {
    const response = findColumn(dataset, String(draft.response));
    /** @type {Choice[] | undefined} */
    const choices = (response && levelsOf(response))?.map((level, i) => [
      level,
      response?.counts ? `${level} (${plural(response.counts[i], "row")})` : level,
    ]);
    return settingField(setting, draft, change, choices);
  },
  predictors(setting, { dataset, draft, change }) {
    const offered = predictorColumns(dataset, draft).map(({ name }) => name);
    return settingField(setting, { predictors: chosenPredictors(dataset, draft) }, change, offered);
  },
};

/** @param {Dataset} dataset @param {Draft} draft */
const predictorColumns = ({ columns }, { response, exposure }) =>
  columns.filter(({ name }) => name !== response && name !== exposure);

/** @param {Dataset} dataset @param {Draft} draft */
export function chosenPredictors(dataset, draft) {
  return predictorColumns(dataset, draft)
    .filter(({ name, left_out }) => draft.predictors?.includes(name) ?? !left_out)
    .map(({ name }) => name);
}

/** @param {Setting} setting @param {Editing} editing */
export function fieldFor(setting, editing) {
  const { dataset, draft, change } = editing;
  const numbers = dataset.columns.filter(({ kind }) => kind === "number").map(({ name }) => name);
  const choices = setting.type === "column" ? numbers : undefined;
  return OWN_CONTROLS[setting.name]?.(setting, editing) ?? settingField(setting, draft, change, choices);
}

/** For a shot chart of several players, a short way to keep one's rows. @param {Editing} editing */
export function playerPicker({ dataset, draft, change }) {
  const players = dataset.suggestion.shot_chart ? findColumn(dataset, "PLAYER_NAME") : undefined;
  if (!players?.levels || players.levels.length < 2) return null;
  const prefix = `${players.name}=`;
  /** @type {Choice[]} */
  const choices = players.levels.map((name, i) => [name, `${name} (${count(players.counts?.[i])} shots)`]);
  choices.unshift(["", `All ${count(choices.length)} players together`]);
  const value = asList(draft.where)
    .find((filter) => filter.startsWith(prefix))
    ?.slice(prefix.length);
  const hint = "Type the start of a name to jump to it.";
  const picker = selectField({ name: "player", label: "Player", layout: "wide", choices, value, hint });
  picker.addEventListener("change", ({ target }) => {
    const player = /** @type {HTMLSelectElement} */ (target).value;
    const others = asList(draft.where).filter((filter) => !filter.startsWith(prefix));
    change({ where: player ? [...others, prefix + player] : others });
  });
  return picker;
}
