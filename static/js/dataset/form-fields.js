// The fields of the settings that the builder leaves. Each gets the control for its type, unless it has its own here.
import { columnChoice, onPick } from "../builder/controls.js";
import { el } from "../lib/dom.js";
import { fieldGroup, selectField } from "../lib/fields.js";
import { asList, levelsOf } from "./draft.js";
import { settingField } from "./setting-field.js";

/** @import { Setting } from "../lib/types.js" */
/** @import { Editor } from "./editor.js" */

/** By the setting's name. One that returns null is not shown. @type {Record<string, (setting: Setting, editor: Editor) => HTMLElement | null>} */
const OWN_CONTROLS = { x: coordinateField, y: coordinateField, baseline: baselineField };

/** @param {Setting} setting @param {Editor} editor */
function coordinateField(setting, { dataset, shown, change }) {
  const numbers = dataset.columns.filter(({ kind }) => kind === "number");
  return settingField(setting, shown, change, numbers.map(columnChoice));
}

/** A list of COLUMN=VALUE entries, with one column's replaced. @param {unknown} list @param {string} column @param {string} value */
function withEntry(list, column, value) {
  const others = asList(list).filter((entry) => !entry.startsWith(`${column}=`));
  return value ? [...others, `${column}=${value}`] : others;
}

/** @param {unknown} list @param {string} column */
const entryOf = (list, column) =>
  asList(list)
    .find((entry) => entry.startsWith(`${column}=`))
    ?.slice(column.length + 1);

/** A choice of level for each category among the terms. @param {Setting} setting @param {Editor} editor */
function baselineField({ name, label, help }, editor) {
  const variables = editor.formula?.terms.flat() ?? [];
  const pickers = editor.dataset.columns.flatMap((column) => {
    const value = entryOf(editor.draft[name], column.name);
    const isCategory = variables.some(
      (one) => one.column === column.name && (column.kind !== "number" || one.function === "factor"),
    );
    const levels = isCategory || value ? levelsOf(column) : undefined;
    if (!levels) return [];
    const picker = selectField({
      name: `${name}-${column.name}`,
      label: column.name,
      choices: [["", "The first"], ...levels],
      value,
    });
    return onPick(picker, (level) => editor.change({ [name]: withEntry(editor.draft[name], column.name, level) }));
  });
  return pickers.length > 0
    ? fieldGroup({ name, label, hint: help, layout: "wide" }, el("div", { class: "fields" }, pickers))
    : null;
}

/** @param {Setting} setting @param {Editor} editor */
export function fieldFor(setting, editor) {
  const own = OWN_CONTROLS[setting.name];
  if (own) return own(setting, editor);
  const columns = setting.type.startsWith("column") ? editor.dataset.columns.map(columnChoice) : undefined;
  return settingField(setting, editor.draft, editor.change, columns);
}
