// Small controls that the builder's parts share.
import { el } from "../lib/dom.js";
import { count, plural, significant } from "../lib/format.js";

/** @import { Column } from "../lib/types.js" */
/** @import { Term } from "./types.js" */

/** A term as the builder names it. @param {Term} term */
export const termLabel = (term) => term.map((one) => (one.function ? one.text : one.column || one.text)).join(" × ");

/** A tick drawn as a chip. @param {string} name @param {string} value @param {string} label @param {boolean} checked @param {(checked: boolean) => void} change */
export function chip(name, value, label, checked, change) {
  const box = el("input", { type: "checkbox", name, value, checked });
  box.addEventListener("change", () => change(box.checked));
  return el("label", { class: "chip" }, box, label);
}

/** Calls back with the value of the list that an element is or holds. @template {HTMLElement} E @param {E} element @param {(value: string) => void} change */
export function onPick(element, change) {
  element.addEventListener("change", ({ target }) => change(/** @type {HTMLSelectElement} */ (target).value));
  return element;
}

/** A column's values in two or three words. @param {Column} column */
export function gist({ kind, levels, distinct, min, max }) {
  if (kind !== "number") return plural(distinct ?? levels?.length ?? 0, kind === "category" ? "level" : "value");
  if (min === undefined) return "no values";
  return levels ? `${count(levels.length)} values` : `${significant(min)} to ${significant(max)}`;
}

/** A column by its name, and its label if the file gave one. @param {Column} column @returns {[string, string]} */
export const columnChoice = ({ name, label }) => [name, label ? `${name}: ${label}` : name];
