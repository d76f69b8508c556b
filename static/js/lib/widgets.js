// Small pieces that several pages show.
import { button, byId, el, fill } from "./dom.js";
import { capitalised } from "./format.js";

/** @import { Child } from "./dom.js" */

/** A mark as well as a colour, by status or state. @type {Record<string, [string, string]>} */
const BADGES = {
  tight: ["good", "✓"],
  loose: ["warning", "↔"],
  unreliable: ["bad", "!"],
  decided: ["good", "✓"],
  "too close to call": ["warning", "≈"],
  inconclusive: ["warning", "≈"],
  "positive evidence": ["good", "✓"],
  "strong evidence": ["good", "✓"],
  "very strong evidence": ["good", "✓"],
  open: ["warning", "?"],
  failed: ["bad", "×"],
  running: ["busy", ""],
};

/** @param {string} status an evidence's status or a run's state @param {string} [caveat] keeps a good status from looking clean */
export function badge(status, caveat = "") {
  const [usual, ownMark] = BADGES[status] ?? ["", ""];
  const [look, mark] = caveat && usual === "good" ? ["warning", "!"] : [usual, ownMark];
  const sign = mark && el("span", { "aria-hidden": "true" }, mark);
  return el("span", { class: `badge ${look}`, "data-status": status }, sign, capitalised(status) + caveat);
}

/** @param {boolean} passed */
export const passBadge = (passed) =>
  el("span", { class: `badge ${passed ? "good" : "bad"}` }, passed ? "Passes" : "Fails");

/** @param {string} text @param {"" | "good" | "warning" | "bad"} [look] */
export function notice(text, look = "") {
  return el("p", { class: `notice ${look}` }, text);
}

/** @param {string[] | null | undefined} notes */
export function noteList(notes) {
  const items = (notes ?? []).map((note) => el("li", {}, note));
  return items.length > 0 ? el("ul", { class: "notes" }, items) : null;
}

/**
 * A table that scrolls sideways when it must. Each row's first cell is its heading.
 * @param {string} label
 * @param {{title: Child, numeric?: boolean, hint?: string}[]} columns
 * @param {(Child | Child[])[][]} rows
 */
export function table(label, columns, rows) {
  /** @param {number} i */
  const align = (i) => (columns[i]?.numeric ? "numeric" : null);
  const head = columns.map(({ title, hint }, i) => el("th", { scope: "col", class: align(i), title: hint }, title));
  /** @param {Child | Child[]} content @param {number} i */
  const cell = (content, i) => el(i ? "td" : "th", { scope: i ? null : "row", class: align(i) }, content);
  const body = rows.map((cells) => el("tr", {}, cells.map(cell)));
  return el(
    "div",
    { class: "table-scroll", role: "group", "aria-label": label, tabindex: 0 },
    el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, body)),
  );
}

/** A shell command with a Copy button. @param {string} command */
export function commandLine(command) {
  const code = el(
    "code",
    {},
    command.split(/( )/).map((word) => (word === " " ? word : el("span", {}, word))),
  );
  return el(
    "div",
    { class: "command" },
    code,
    copyButton("Copy", () => command),
  );
}

/** @param {string} label @param {() => string} text @param {string} [look] */
export function copyButton(label, text, look = "") {
  const copy = button(
    label,
    async () => {
      await copyText(text());
      copy.focus();
      fill(copy, "Copied");
      setTimeout(() => fill(copy, label), 1500);
    },
    look,
  );
  copy.ariaLive = "polite";
  return copy;
}

/** @param {string} text */
async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // The clipboard is out of reach on a plain-HTTP class link, where only a selection can be copied.
    const holder = document.body.appendChild(el("textarea", { class: "visually-hidden" }, text));
    holder.select();
    const copied = document.execCommand("copy");
    holder.remove();
    if (!copied) throw new Error(`This browser does not let the page copy. Select this and copy it: ${text}`);
  }
}

/** Replaces the page with word that what it shows cannot be had. @param {string} title @param {string} detail */
export function showUnavailable(title, detail) {
  const links = [el("a", { class: "button primary", href: "/" }, "Go to the home page")];
  links.push(el("a", { class: "button", href: "/runs" }, "See the runs"));
  const parts = [el("h1", {}, title), el("p", {}, detail), el("p", { class: "actions" }, links)];
  fill(byId("main"), byId("page-error"), el("div", { class: "empty" }, parts));
}

/** @param {string} title */
export function setPageTitle(title) {
  document.title = `${title} · Sandwich`;
}
