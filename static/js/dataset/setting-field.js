// The control that a setting's declaration calls for.
import { el } from "../lib/dom.js";
import { checkField, checkList, field, pair, selectField, textField } from "../lib/fields.js";
import { capitalised } from "../lib/format.js";
import { asList } from "./draft.js";

/** @import { Choice } from "../lib/fields.js" */
/** @import { Setting } from "../lib/types.js" */
/** @import { Draft } from "./draft.js" */

/** @type {Choice[]} */
const ON_OR_OFF = [
  ["true", "On"],
  ["false", "Off"],
];

/** @param {Setting} setting @param {Draft[string]} value @param {Choice[]} [offered] */
function control({ name, type, label, help, default: blank, choices: declared }, value, offered) {
  const about = { name, label, hint: help };
  const threeWay = type === "switch" && blank ? ON_OR_OFF : undefined;
  const choices = offered ?? declared?.map((one) => /** @type {Choice} */ ([one.value, one.label])) ?? threeWay;
  const labels = new Map(choices?.map(pair));
  const placeholder = capitalised(blank?.replace(/\w+/g, (word) => labels.get(word) ?? word) ?? "");
  if (type === "columns" || type === "choices") {
    return checkList({ ...about, layout: "wide", choices: choices ?? [], value: asList(value) });
  }
  if (type === "list") return field(about, el("textarea", { rows: 1, spellcheck: "false" }, asList(value).join("\n")));
  if (choices) {
    const chosen = String(value || (blank && labels.has(blank) ? blank : ""));
    /** @type {Choice[]} */
    const unset = blank && labels.has(blank) ? [] : [["", blank ? "Automatic" : "None"]];
    const other = chosen && !labels.has(chosen) ? [chosen] : [];
    const hint = help && blank && unset.length > 0 ? `${help} Automatic: ${placeholder}.` : help;
    return selectField({ ...about, hint, choices: [...unset, ...choices, ...other], value: chosen });
  }
  if (type === "switch") return checkField({ ...about, layout: "wide", value: value === "true" });
  return textField({ ...about, value, placeholder });
}

/** @param {HTMLElement} made @param {Setting} setting */
function read(made, { type }) {
  const ticked = [...made.querySelectorAll("input")].filter((box) => box.checked).map((box) => box.value);
  if (type === "columns" || type === "choices") return ticked;
  const input = /** @type {HTMLInputElement} */ (made.querySelector("input, select, textarea"));
  if (input.type === "checkbox") return input.checked ? "true" : "";
  return type === "list" ? input.value.split("\n") : input.value;
}

/**
 * @param {Setting} setting
 * @param {Draft} draft
 * @param {(changes: Draft) => void} change
 * @param {Choice[]} [choices] those that depend on the data, such as its columns
 */
export function settingField(setting, draft, change, choices) {
  const made = control(setting, draft[setting.name], choices);
  const event = made.querySelector("[type=text], textarea") ? "input" : "change";
  made.addEventListener(event, () => change({ [setting.name]: read(made, setting) }));
  return made;
}
