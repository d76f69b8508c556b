// Keeps one draft a data set in the browser, so that fitting and comparing share it and Back or a reload loses nothing.

/** @import { Dataset } from "../lib/types.js" */

/** @param {string} id */
const keyOf = (id) => `draft:${id}`;

/** @param {Dataset} dataset */
const columnsOf = ({ columns }) => JSON.stringify(columns.map(({ name }) => name));

/** The parts that were kept. With other columns they would mean nothing. @param {Dataset} dataset @returns {Record<string, any>} */
export function recall(dataset) {
  try {
    const { columns, parts } = JSON.parse(localStorage.getItem(keyOf(dataset.id)) ?? "{}");
    return columns === columnsOf(dataset) ? parts : {};
  } catch {
    return {};
  }
}

/** Replaces some parts of the draft, and leaves the others. @param {Dataset} dataset @param {Record<string, unknown>} parts */
export function keep(dataset, parts) {
  const stored = { columns: columnsOf(dataset), parts: { ...recall(dataset), ...parts } };
  try {
    localStorage.setItem(keyOf(dataset.id), JSON.stringify(stored));
  } catch {
    // Storage is full or turned off, and the form works without it.
  }
}

/** @param {string} id a data set's */
export function forget(id) {
  try {
    localStorage.removeItem(keyOf(id));
  } catch {
    // Then nothing was kept either.
  }
}

/** Back may restore a page as it was left, though its draft has since been changed on another. */
export function reloadAfterBack() {
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
}
