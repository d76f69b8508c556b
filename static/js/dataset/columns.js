// A data set's columns and first rows.

import { ask } from "../lib/dialog.js";
import { button, el, fill, showPageError } from "../lib/dom.js";
import { select, textField } from "../lib/fields.js";
import { capitalised, count, plural, significant } from "../lib/format.js";
import { table } from "../lib/widgets.js";
import { listedValues } from "./reading-form.js";

/** @import { Column, Dataset } from "../lib/types.js" */
/** @import { Correct } from "./reading.js" */

const LISTED_AT_FIRST = 16;
const PREVIEWED = 100;
const MOST_BARS = 20;

/** @param {Column} column */
function histogram(column) {
  const inOrder = column.order?.map((level) => column.counts?.[column.levels?.indexOf(level) ?? -1] ?? 0);
  const counts = (
    column.histogram ??
    inOrder ??
    column.counts ??
    column.common?.map((entry) => entry.count) ??
    []
  ).slice(0, MOST_BARS);
  const tallest = Math.max(1, ...counts);
  const bars = counts.map((size) => {
    const bar = el("span");
    bar.style.height = size > 0 ? `max(1px, ${(100 * size) / tallest}%)` : "0";
    return bar;
  });
  return el("span", { class: "spark", role: "img", "aria-label": `Counts: ${counts.join(", ")}` }, bars);
}

/** @param {Column} column */
function valuesInWords(column) {
  if (column.kind === "number" && !column.levels) {
    if (column.min === undefined) return "No values";
    if (column.min === column.max) return `Always ${significant(column.min, 6)}`;
    return `${significant(column.min, 4)} to ${significant(column.max, 4)}, mean ${significant(column.mean)}`;
  }
  const levels = (column.order ?? column.levels ?? column.common?.map((entry) => entry.level) ?? []).slice(0, 3);
  const more = (column.distinct ?? levels.length) - levels.length;
  return levels.join(", ") + (more > 0 ? ` and ${count(more)} more` : "");
}

/** @param {Dataset} dataset @param {Column} column @param {number} index @param {Correct} correct */
function kindPicker(dataset, column, index, correct) {
  if (!correct) return capitalised(column.kind);
  const options = dataset.options ?? {};
  const isForced = [options.categories, options.numbers].some((names) => names?.includes(column.name));
  const kinds = [...new Set([column.kind, "number", "category", ...(isForced ? ["detect"] : [])])];
  const picker = select(
    kinds.map((kind) => [kind, capitalised(kind)]),
    column.kind,
  );
  picker.id = `kind-${index}`;
  picker.ariaLabel = `Kind of ${column.name}`;
  picker.addEventListener("change", async () => {
    /** @param {string[] | undefined} names @param {string} kind */
    const forced = (names, kind) => [
      ...(names ?? []).filter((name) => name !== column.name),
      ...(picker.value === kind ? [column.name] : []),
    ];
    try {
      await correct({
        ...options,
        categories: forced(options.categories, "category"),
        numbers: forced(options.numbers, "number"),
      });
    } catch (error) {
      picker.value = column.kind;
      showPageError(error);
    }
  });
  return picker;
}

/** Asks which of a column's values are codes for “missing”. @param {Dataset} dataset @param {Column} column @param {number} index @param {NonNullable<Correct>} correct */
function codesButton(dataset, { name }, index, correct) {
  const prefix = `${name}=`;
  const all = dataset.options?.missing ?? [];
  const codes = all.flatMap((entry) => (entry.startsWith(prefix) ? entry.slice(prefix.length) : []));
  const hint = "Such as 98; 99 or don’t know, with semicolons between. They count as missing in this column only.";
  const open = () => {
    const body = [textField({ name: "missing", label: "Values that mean missing", value: codes.join("; "), hint })];
    return ask({ title: `Missing values of ${name}`, body, confirm: "Read the file again" }, (data) => {
      const own = listedValues(String(data.get("missing"))).map((code) => prefix + code);
      return correct({ ...dataset.options, missing: [...all.filter((entry) => !entry.startsWith(prefix)), ...own] });
    }).then(() => document.getElementById(id)?.focus());
  };
  const id = `codes-${index}`;
  const label = codes.length > 0 ? `Codes: ${codes.join("; ")}` : "Codes…";
  return Object.assign(button(label, open, "quiet", `${label} that mean missing in ${name}`), { id });
}

/** @param {HTMLElement} place @param {Dataset} dataset @param {Correct} correct */
export function showColumns(place, dataset, correct) {
  const { columns } = dataset;
  const all = place.dataset.all === "true" || columns.length <= 1.5 * LISTED_AT_FIRST;
  const rows = (all ? columns : columns.slice(0, LISTED_AT_FIRST)).map((column, index) => [
    [
      column.name,
      column.label && el("p", { class: "hint" }, column.label),
      column.left_out && el("p", { class: "hint" }, `Left out: ${column.left_out}`),
    ],
    kindPicker(dataset, column, index, correct),
    histogram(column),
    el("span", { class: "column-values", title: valuesInWords(column) }, valuesInWords(column)),
    [
      el("span", { class: column.missing > 0 ? null : "muted" }, count(column.missing)),
      correct && codesButton(dataset, column, index, correct),
    ],
  ]);
  const head = [
    { title: "Name" },
    { title: "Kind" },
    { title: "Shape" },
    { title: "Values" },
    { title: "Missing", numeric: true },
  ];
  const showAll = () => {
    place.dataset.all = "true";
    showColumns(place, dataset, correct);
  };
  fill(
    place,
    table("Columns", head, rows),
    !all && el("p", {}, button(`Show all ${count(columns.length)} columns`, showAll)),
  );
}

/** @param {Dataset} dataset */
export function previewTable({ columns, preview }) {
  const head = columns.slice(0, PREVIEWED).map(({ name, kind }) => ({ title: name, numeric: kind === "number" }));
  const rows = preview.map((cells, row) => [
    el("span", { class: "muted" }, String(row + 1)),
    ...cells.slice(0, PREVIEWED).map((cell) => cell || el("em", { class: "muted" }, "missing")),
  ]);
  const hidden = columns.length - head.length;
  return [
    table("First rows", [{ title: "Row" }, ...head], rows),
    hidden > 0 && el("p", { class: "hint" }, `And ${plural(hidden, "more column")}.`),
  ];
}
