// How a file was read, and the form that corrects it.
import { el } from "../lib/dom.js";
import { onSubmit, selectField, textField, typedNumber } from "../lib/fields.js";
import { capitalised } from "../lib/format.js";
import { noteList } from "../lib/widgets.js";

/** @import { Dataset, Reading, ReadingOptions } from "../lib/types.js" */

/** @type {Record<string, string>} */
const FORMATS = {
  delimited: "Delimited text",
  aligned: "Aligned text",
  xlsx: "Excel workbook",
  arff: "ARFF",
  libsvm: "LIBSVM",
  json: "JSON records",
  jsonl: "JSON Lines",
  geojson: "GeoJSON points",
  nba: "NBA shot chart",
};
const SEPARATORS = ["comma", "semicolon", "tab", "bar", "space", "aligned", "none"];
const ENCODINGS = [
  "utf-8",
  "utf-16le",
  "utf-16be",
  "windows-1252",
  "windows-1250",
  "windows-1251",
  "macintosh",
  "shift_jis",
  "gbk",
];

/**
 * The fields that correct a reading. Without a reading, as after a refused upload, it has them all.
 * @param {ReadingOptions} options
 * @param {Reading} [reading]
 */
export function readingFields(options, reading) {
  /** @param {"sheet" | "separator" | "decimal" | "encoding"} name @param {string} label @param {string[]} known */
  const choose = (name, label, known) => {
    if (reading && !reading[name]) return null;
    const value = options[name];
    const detect = reading && !value ? `Detect (${reading[name]})` : "Detect";
    return selectField({
      name,
      label,
      value,
      choices: [["", detect], ...new Set([...known, ...(value ? [value] : [])])],
    });
  };
  const headerLine = options.header_line === -1 ? "none" : options.header_line;
  return el(
    "div",
    { class: "fields" },
    reading
      ? choose("sheet", "Sheet", reading.sheets ?? [])
      : textField({ name: "sheet", label: "Sheet", value: options.sheet, hint: "For a workbook: a name or number." }),
    choose("separator", "Separator", SEPARATORS),
    choose("decimal", "Decimal mark", ["point", "comma"]),
    choose("encoding", "Encoding", ENCODINGS),
    (!reading || Boolean(reading.header_line)) &&
      textField({
        name: "header_line",
        label: "Header line",
        value: headerLine,
        placeholder: "Detect",
        hint: "The line that names the columns, or “none”.",
      }),
    textField({
      name: "missing",
      label: "Also means missing",
      value: options.missing?.join("; "),
      hint: "With semicolons between: -200; unknown",
    }),
  );
}

/** @param {FormData} data @returns {ReadingOptions} */
export function readOptions(data) {
  /** @param {string} name */
  const text = (name) => String(data.get(name) ?? "") || undefined;
  const header = typedNumber(data.get("header_line"));
  const missing = (text("missing") ?? "").split(";").map((value) => value.trim());
  return {
    sheet: text("sheet"),
    separator: text("separator"),
    decimal: text("decimal"),
    encoding: text("encoding"),
    header_line: header === 0 || /^no(ne)?$/i.test(String(header)) ? -1 : header,
    missing: missing.filter(Boolean),
  };
}

/** @param {Reading} reading */
function understood(reading) {
  const { format, compression, encoding, separator, decimal, header_line: header, sheet, sheets } = reading;
  const facts = {
    Format: [FORMATS[format] ?? format, compression].filter(Boolean).join(", "),
    Sheet: sheet && `${sheet}${sheets && sheets.length > 1 ? ` (one of ${sheets.length})` : ""}`,
    Encoding: encoding && `${encoding.toUpperCase()}${reading.encoding_guessed ? " (a guess)" : ""}`,
    Separator: separator && capitalised(separator),
    "Decimal mark": decimal && capitalised(decimal),
    Header: header && (header < 0 ? "None" : `Line ${header}`),
  };
  const items = Object.entries(facts).map(
    ([term, fact]) => fact !== 0 && fact && el("div", {}, el("dt", { class: "hint" }, term), el("dd", {}, fact)),
  );
  return el("dl", { class: "understood" }, items);
}

/** @param {Dataset} dataset @param {((options: ReadingOptions) => Promise<void>) | undefined} correct @param {boolean} unfolded */
export function readingPanel(dataset, correct, unfolded) {
  const parts = [understood(dataset.reading), noteList(dataset.notes)];
  if (!correct) return parts;
  const options = dataset.options ?? {};
  const form = el(
    "form",
    { class: "stack", id: "reading-form" },
    readingFields(options, dataset.reading),
    el(
      "p",
      { class: "actions" },
      el("button", { type: "submit", class: "button", id: "read-again" }, "Read the file again"),
      el("span", { class: "hint" }, "The file itself and past runs stay as they are."),
    ),
  );
  onSubmit(form, (data) => {
    const next = readOptions(data);
    // Another layout has other columns, so the kinds that were forced on these no longer apply.
    const layout = /** @type {const} */ (["sheet", "separator", "header_line"]);
    return correct(layout.every((key) => next[key] === options[key]) ? { ...options, ...next } : next);
  });
  return [...parts, el("details", { open: unfolded }, el("summary", {}, "Correct the reading"), form)];
}
