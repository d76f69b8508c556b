// How a file was read, what is doubtful in it, and the ways to correct it.
import { button, el, showPageError } from "../lib/dom.js";
import { field, fieldGroup, onSettledChange, onSubmit, select } from "../lib/fields.js";
import { capitalised } from "../lib/format.js";
import { findSetting } from "../lib/models.js";
import { noteList } from "../lib/widgets.js";
import { asList } from "./draft.js";
import { finding } from "./findings.js";
import { readingFields } from "./reading-form.js";

/** @import { Dataset, Doubt, Reading, ReadingOptions } from "../lib/types.js" */
/** @import { Editor } from "./editor.js" */
/** Reads the data set again, if the user may. @typedef {((options: ReadingOptions) => Promise<void>) | undefined} Correct */

/** @type {Record<string, string>} */
const FORMATS = {
  delimited: "Delimited text",
  aligned: "Aligned text",
  xlsx: "Excel workbook",
  xls: "Old Excel workbook",
  ods: "OpenDocument workbook",
  spss: "SPSS",
  stata: "Stata",
  parquet: "Parquet",
  arff: "ARFF",
  libsvm: "LIBSVM",
  json: "JSON records",
  jsonl: "JSON Lines",
  geojson: "GeoJSON points",
  nba: "NBA shot chart",
};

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

/** A remedy to the reading corrects the data set where the user may, and otherwise joins the draft. @param {Editor} editor @param {NonNullable<Doubt["remedy"]>} remedy @param {Correct} correct */
function remedyButton(editor, { label, setting, value }, correct) {
  const options = editor.dataset.options ?? {};
  if (correct && findSetting(setting)?.topic === "Reading") {
    return button(label, () => correct({ ...options, [setting]: value ? [...asList(options[setting]), value] : true }));
  }
  const applied = button(label, () => {
    const before = asList(editor.draft[setting] ?? options[setting]);
    editor.replace({ [setting]: value ? [...new Set([...before, value])] : "true" });
    applied.textContent = `${label}: set in the form above`;
  });
  return applied;
}

/** The likeliest encodings, each with some of the file's words. @param {Dataset} dataset @param {NonNullable<Reading["encoding_candidates"]>} candidates @param {NonNullable<Correct>} correct */
export function encodingPicker({ reading, options }, candidates, correct) {
  const choices = candidates.map(({ encoding, preview }) => {
    const radio = {
      type: "radio",
      name: "candidate-encoding",
      id: `encoding-${encoding}`,
      checked: encoding === reading.encoding,
    };
    const onchange = () => correct({ ...options, encoding }).catch(showPageError);
    return el(
      "label",
      {},
      el("input", { ...radio, onchange }),
      el("span", {}, preview, el("span", { class: "hint" }, encoding)),
    );
  });
  const about = {
    name: "encodings",
    label: "Which of these reads right?",
    hint: "The file does not say how its letters are encoded.",
  };
  return el("div", { class: "card" }, fieldGroup(about, el("div", { class: "options" }, choices)));
}

/** A workbook's other sheets are a click away. What was corrected belongs to the sheet that is left. @param {Reading} reading @param {NonNullable<Correct>} correct */
export function sheetPicker({ sheet, sheets = [] }, correct) {
  if (sheets.length < 2) return null;
  const picker = select(sheets, sheet);
  const made = field({ name: "sheet", label: "Sheet", layout: "inline" }, picker);
  onSettledChange(made, () =>
    correct({ sheet: picker.value }).catch((error) => {
      picker.value = sheet ?? "";
      throw error;
    }),
  );
  return made;
}

/** @param {Editor} editor @param {Correct} correct @param {boolean} unfolded */
export function readingPanel(editor, correct, unfolded) {
  const { dataset } = editor;
  const doubts = dataset.doubts ?? [];
  const parts = [
    understood(dataset.reading),
    ...doubts.map(({ text, remedy }) => finding("warning", text, remedy && remedyButton(editor, remedy, correct))),
    noteList(dataset.notes.filter((note) => doubts.every(({ text }) => text !== note))),
  ];
  if (!correct) return parts;
  const options = dataset.options ?? {};
  const fields = readingFields(options, dataset.reading);
  const form = el(
    "form",
    { class: "stack", id: "reading-form" },
    fields.element,
    el(
      "p",
      { class: "actions" },
      el("button", { type: "submit", class: "button", id: "read-again" }, "Read the file again"),
      el("span", { class: "hint" }, "The file itself and past runs stay as they are."),
    ),
  );
  onSubmit(form, (data) => {
    const next = fields.read(data);
    // Another layout has other columns, so the kinds that were forced on these no longer apply.
    const layout = /** @type {const} */ (["sheet", "separator", "header_line"]);
    return correct(layout.every((key) => next[key] === options[key]) ? { ...options, ...next } : next);
  });
  return [...parts, el("details", { open: unfolded }, el("summary", {}, "Correct the reading"), form)];
}
