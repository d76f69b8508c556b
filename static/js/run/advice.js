// A run's warnings, and the buttons that mend them.
import { startRun } from "../lib/api.js";
import { button, el } from "../lib/dom.js";
import { plural } from "../lib/format.js";

/** @import { Advice, FitCheck, Remedy, Run } from "../lib/types.js" */

/** More warnings than this would push the chart off the first screen, so the rest fold away. */
const MOST_IN_VIEW = 2;

/** The flags and commands in brackets are for the terminal. Here buttons do their work. @param {string} text */
export const withoutFlags = (text) => text.replace(/ \((?:--|sandwich )(?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)/g, "");

/** A warning's text beside its button, which need not be said twice. @param {Advice} advice */
export function besideButton({ text, remedy }) {
  if (!remedy) return text;
  const [plain, ending] = [withoutFlags(text), ` ${remedy.label}.`];
  return plain.endsWith(`.${ending}`) ? plain.slice(0, -ending.length) : plain;
}

/** Warnings of a bad fit come first. A run of the first release has only their text. @param {{advice?: Advice[], warnings?: string[] | null, checks?: FitCheck[]}} [source] @returns {Advice[]} */
export function adviceOf(source) {
  /** @type {Advice[]} */
  const all = source?.advice ?? (source?.warnings ?? []).map((text) => ({ text }));
  // The status says that the fit is bad and the button what to try, so the check's own sentence is enough.
  const briefly = (/** @type {Advice} */ one) => {
    const check = one.remedy && source?.checks?.find(({ sentence }) => one.text.startsWith(sentence));
    return { ...one, text: check ? check.sentence : one.text };
  };
  return all.map(briefly).sort((a, b) => Number(b.topic === "fit") - Number(a.topic === "fit"));
}

/** What must be said with the status, so that a tight interval is not taken for a good model. @param {{topic?: string}[]} advice */
export function caveatOf(advice) {
  if (advice.some(({ topic }) => topic === "fit")) return ", but the model fits badly";
  return advice.length > 0 ? `, with ${plural(advice.length, "warning")}` : "";
}

/** @param {Run} run @param {Remedy} remedy @param {string} [look] */
export function remedyButton(run, { label, kind = run.kind, settings }, look = "") {
  return button(label, () => startRun(run.dataset, { ...settings, kind }), look);
}

/** @param {Run} run @param {Advice[]} advice */
export function warningList(run, advice) {
  const notices = advice.map((one) =>
    el(
      "p",
      { class: "notice warning advice" },
      el("span", {}, besideButton(one)),
      one.remedy && remedyButton(run, one.remedy),
    ),
  );
  if (notices.length <= MOST_IN_VIEW) return notices;
  const rest = notices.splice(MOST_IN_VIEW);
  const summary = el("summary", { class: "hint" }, plural(rest.length, "more warning"));
  return [...notices, el("details", {}, summary, el("div", { class: "stack close" }, rest))];
}
