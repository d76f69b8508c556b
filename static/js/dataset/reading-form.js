// The fields that correct how a file is read.
import { el } from "../lib/dom.js";
import { selectField, textField, typedNumber } from "../lib/fields.js";
import { SETTINGS } from "../lib/models.js";
import { asList, settingOf } from "./draft.js";
import { settingField } from "./setting-field.js";

/** @import { Reading, ReadingOptions, Setting } from "../lib/types.js" */
/** @import { Draft } from "./draft.js" */

/** What to offer for the options that take any text. @type {Record<string, string[]>} */
const USUAL = {
  separator: ["comma", "semicolon", "tab", "bar", "space", "aligned", "none"],
  decimal: ["point", "comma"],
  encoding: "utf-8 utf-16le utf-16be windows-1252 windows-1250 windows-1251 macintosh shift_jis gbk euc-kr".split(" "),
};

/** The kinds of the columns are set in their table. */
const OPTIONS = SETTINGS.filter(({ topic, type }) => topic === "Reading" && type !== "columns");

/** Semicolons, since a value may hold a comma. @param {string} text */
export const listedValues = (text) => text.split(";").flatMap((value) => value.trim() || []);

/** @param {Setting} setting @param {ReadingOptions} options @param {Reading | undefined} reading @param {Draft} typed */
function optionField(setting, options, reading, typed) {
  const { name, label } = setting;
  const found = /** @type {Record<string, unknown> | undefined} */ (/** @type {unknown} */ (reading))?.[name];
  const usual = name === "sheet" ? reading && (reading.sheets ?? []) : USUAL[name];
  if ((usual || name === "header_line") && reading && !found) return null;
  if (usual) {
    const value = String(options[name] ?? "");
    const detect = reading && !value ? `Detect (${found})` : "Detect";
    return selectField({
      name,
      label,
      value,
      choices: [["", detect], ...new Set([...usual, ...(value ? [value] : [])])],
    });
  }
  if (name === "header_line") {
    const value = options.header_line === -1 ? "none" : options.header_line;
    return textField({
      name,
      label,
      value,
      placeholder: "Detect",
      hint: "The line that names the columns, or “none”.",
    });
  }
  if (name === "missing") {
    const hint = "With semicolons between: -200; unknown; age=98,99";
    return textField({ name, label, hint, value: options.missing?.join("; "), layout: "wide" });
  }
  typed[name] = setting.type === "list" ? asList(options[name]) : String(options[name] ?? "");
  const made = reading && settingField(setting, typed, (changes) => Object.assign(typed, changes));
  made?.classList.add("wide");
  return made;
}

/**
 * The fields, and a way to read them. Without a reading, as after a refused upload, it has all those of the layout.
 * @param {ReadingOptions} options
 * @param {Reading} [reading]
 */
export function readingFields(options, reading) {
  /** @type {Draft} */
  const typed = {};
  const fields = OPTIONS.map((setting) => optionField(setting, options, reading, typed));
  /** @param {FormData} data @returns {ReadingOptions} */
  const read = (data) => {
    const header = typedNumber(data.get("header_line"));
    const given = OPTIONS.map((one) => [one.name, settingOf(one, typed[one.name] ?? String(data.get(one.name) ?? ""))]);
    return {
      ...Object.fromEntries(given),
      header_line: header === 0 || /^no(ne)?$/i.test(String(header)) ? -1 : header,
      missing: listedValues(String(data.get("missing") ?? "")),
    };
  };
  return { element: el("div", { class: "fields" }, fields), read };
}
