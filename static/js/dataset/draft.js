// The run form's values, apart from its elements: from settings to what is typed, and back.
import { typedNumber } from "../lib/fields.js";

/** @import { Column, Dataset, Setting, Settings } from "../lib/types.js" */
/** Each setting as it was typed or ticked, even one that the present model has no use for. @typedef {Record<string, string | string[] | undefined>} Draft */

/** How the engine spells an empty list of columns, since leaving it out means all of them. */
const NONE = "none";

/** @param {unknown} setting */
export const asList = (setting) => [setting ?? []].flat().map(String);

/** Finds a column as the engine does: by name, or else by number from 1. @param {Dataset} dataset @param {string} ref */
export function findColumn({ columns }, ref) {
  return (
    columns.find(({ name }) => name === ref) ??
    columns.find(({ name }) => name.toLowerCase() === ref.trim().toLowerCase()) ??
    /** @type {Column | undefined} */ (columns[Number(ref) - 1])
  );
}

/** The values that a column takes, or undefined when there are too many to list. @param {Column} column */
export function levelsOf({ order, levels, whole, histogram, min = 0, max = 0 }) {
  if (levels) return order ?? levels;
  const oneBinEach = whole && histogram?.length === max - min + 1;
  return oneBinEach ? histogram.flatMap((size, i) => (size > 0 ? String(min + i) : [])) : undefined;
}

/** @param {Setting} setting @param {unknown} model */
export const appliesTo = ({ models }, model) => !model || (models?.includes(String(model)) ?? true);

/** @param {Dataset} dataset @param {Setting} setting @param {string[]} entries */
function typed(dataset, { type }, entries) {
  switch (type) {
    case "column":
      return findColumn(dataset, entries[0] ?? "")?.name;
    case "columns":
      return entries
        .flatMap((entry) => (findColumn(dataset, entry) ? entry : entry.split(",")))
        .flatMap((ref) => findColumn(dataset, ref)?.name ?? []);
    case "choices":
      return entries.flatMap((entry) => entry.split(/[, ]+/));
    default:
      return type === "list" ? entries : entries.join(", ");
  }
}

/** @param {Dataset} dataset @param {Setting[]} declared @param {Settings} settings @returns {Draft} */
export function draftOf(dataset, declared, settings) {
  const given = declared.filter(({ name }) => settings[name] != null);
  return Object.fromEntries(given.map((one) => [one.name, typed(dataset, one, asList(settings[one.name]))]));
}

/** A value as the API takes it, or undefined for the default. @param {Setting} setting @param {Draft[string]} value */
export function settingOf({ type, default: usual }, value) {
  if (Array.isArray(value)) {
    const entries = value.filter((entry) => entry.trim());
    if (entries.length > 0) return entries;
    return type === "columns" && usual ? [NONE] : undefined;
  }
  if (!value?.trim()) return undefined;
  if (type === "switch") return value === "true";
  return type === "number" || type === "integer" ? typedNumber(value) : value;
}

/** The settings that apply to a model. @param {Setting[]} declared @param {Draft} draft @returns {Settings} */
export function settingsOf(declared, draft, model = draft.model) {
  const entries = declared
    .filter((setting) => appliesTo(setting, model))
    .map((setting) => [setting.name, settingOf(setting, draft[setting.name])]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
