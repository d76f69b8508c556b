// The run form's values, apart from its elements: where they start, and the settings that they make.
import { typedNumber } from "../lib/fields.js";
import { findModel, MODELS } from "../lib/models.js";

/** @import { Column, Dataset, Settings } from "../lib/types.js" */

/**
 * What the form holds, as typed. It keeps the values of fields that the present model hides.
 * @typedef {object} Draft
 * @property {Record<string, string>} values by field name; a ticked box is "on"
 * @property {string[] | undefined} predictors undefined means all the usable ones
 * @property {string[]} baselines
 */

const NUMBERS = new Set(
  "prior_sd prior_mean length_scale signal_sd mean order batch_size iterations tolerance seed".split(" "),
);
const COLUMN_SETTINGS = ["response", "exposure", "x", "y"];

/** @param {unknown} setting */
const asList = (setting) => [setting ?? []].flat().map(String);

/** Finds a column as the engine does: by name, or else by number from 1. @param {Dataset} dataset @param {string} ref */
export function findColumn({ columns }, ref) {
  return (
    columns.find(({ name }) => name === ref) ??
    columns.find(({ name }) => name.toLowerCase() === ref?.trim().toLowerCase()) ??
    /** @type {Column | undefined} */ (columns[Number(ref) - 1])
  );
}

/** The column that a shot chart's player picker offers. @param {Dataset} dataset */
export function playerColumn(dataset) {
  const column = dataset.suggestion.shot_chart ? findColumn(dataset, "PLAYER_NAME") : undefined;
  return (column?.levels?.length ?? 0) > 1 ? column : undefined;
}

/** @param {Draft} draft */
export const modelOf = (draft) => findModel(draft.values.model) ?? MODELS[0];

/** Starts from the file's suggestion, overridden by a sample's or an earlier run's settings. @param {Dataset} dataset @param {Settings} settings @returns {Draft} */
export function newDraft(dataset, settings) {
  const { model, response, exposure, x, y } = dataset.suggestion;
  /** @type {Record<string, string>} */
  const values = { model, response, x, y, exposure: settings.model ? "" : exposure };
  for (const [name, value] of Object.entries(settings)) {
    values[name] = asList(value).join(name === "grid" ? "x" : ", ");
  }
  for (const name of COLUMN_SETTINGS) values[name] = findColumn(dataset, values[name])?.name ?? "";
  values.no_standardize = settings.no_standardize ? "on" : "";

  const filters = asList(settings.where);
  const prefix = `${playerColumn(dataset)?.name}=`;
  const player = filters.find((filter) => filter.startsWith(prefix));
  values.player = player?.slice(prefix.length) ?? "";
  values.where = filters.filter((filter) => filter !== player).join("\n");

  const predictors = asList(settings.predictors)
    .flatMap((entry) => (findColumn(dataset, entry) ? entry : entry.split(",")))
    .flatMap((ref) => findColumn(dataset, ref)?.name ?? []);
  const baselines = asList(settings.baselines).flatMap((entry) => entry.split(/[, ]+/));
  return { values, predictors: settings.predictors ? predictors : undefined, baselines };
}

/** The columns that could be predictors. @param {Dataset} dataset @param {Draft} draft */
export function candidates({ columns }, draft) {
  const { response, exposure } = draft.values;
  const taken = [response, modelOf(draft).outcome === "count" ? exposure : ""];
  return columns.filter(({ name }) => !taken.includes(name));
}

/** @param {Dataset} dataset @param {Draft} draft */
export function chosenPredictors(dataset, draft) {
  return candidates(dataset, draft)
    .filter(({ name, left_out }) => draft.predictors?.includes(name) ?? !left_out)
    .map(({ name }) => name);
}

/** The values that could count as positive, or undefined when there are too many to list. @param {Column} column */
export function levelsOf({ levels, whole, histogram, min = 0, max = 0 }) {
  if (levels) return levels;
  const oneBinEach = whole && histogram?.length === max - min + 1;
  return oneBinEach ? histogram.flatMap((size, i) => (size > 0 ? String(min + i) : [])) : undefined;
}

/** The model for a response that the user has just picked. @param {Column} column @param {Draft} draft */
export function modelFor({ kind, levels, whole, min = 0, max = 0, mean = 0 }, draft) {
  const looksCounted = whole && min >= 0 && min <= 1 && mean < max / 3;
  const outcome = kind !== "number" || levels ? "binary" : looksCounted ? "count" : "continuous";
  return [modelOf(draft), ...MODELS].find((model) => model.outcome === outcome)?.name ?? draft.values.model;
}

/** The settings of the fields that the form shows. @param {Dataset} dataset @param {Draft} draft @param {string[]} shown @returns {Settings} */
export function settingsOf(dataset, draft, shown) {
  const { values } = draft;
  /** @type {Settings} */
  const settings = {};
  for (const name of shown) {
    if (values[name]?.trim()) settings[name] = NUMBERS.has(name) ? typedNumber(values[name]) : values[name];
  }
  const { player, no_standardize, tighten, ...plain } = settings;
  const filters = values.where.split("\n").filter((filter) => filter.trim());
  if (player) filters.push(`${playerColumn(dataset)?.name}=${player}`);
  const predictors = chosenPredictors(dataset, draft);
  const named = shown.includes("predictors") && draft.predictors;
  return {
    // The usual name would be the same for every player.
    name: player && `${player}: ${modelOf(draft).name}`,
    ...plain,
    no_standardize: no_standardize ? true : undefined,
    tighten: tighten ? tighten === "true" : undefined,
    where: filters.length > 0 ? filters : undefined,
    predictors: named ? (predictors.length > 0 ? predictors : ["none"]) : undefined,
    baselines: draft.baselines.length > 0 ? draft.baselines : undefined,
  };
}
