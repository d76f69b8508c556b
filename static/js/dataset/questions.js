// What the data set page can start: one fit, or a comparison that answers a common question.
import { startRun } from "../lib/api.js";
import { el, setText } from "../lib/dom.js";
import { plural } from "../lib/format.js";

/** @import { Settings } from "../lib/types.js" */
/** @import { Editor } from "./editor.js" */

/** Each is a comparison, by the setting that asks for it. */
export const QUESTIONS = /** @type {const} */ ([
  {
    name: "all_terms",
    title: "Which terms matter?",
    about: "with and without each term",
    otherwise: "There are no terms to weigh, or too many.",
  },
  {
    name: "all_models",
    title: "Which kind of model fits?",
    about: "one of each kind that suits the response",
    otherwise: "No other kind of model suits these data.",
  },
]);

/** The settings of a fit that a comparison has no use for. */
export const FIT_ONLY = ["order", "baselines"];

/** @param {Editor} editor */
export function startButtons(editor) {
  const questions = QUESTIONS.map((question) => {
    const hint = el("span", { class: "hint" });
    const ask = el("button", { type: "submit", class: "button question", value: question.name }, question.title, hint);
    const update = () => {
      const size = editor.check?.candidates?.[question.name] ?? 0;
      const words = size > 1 ? `Compares ${plural(size, "model")}, ${question.about}.` : question.otherwise;
      setText(hint, editor.check?.error ? "" : words);
      ask.disabled = size < 2;
      ask.hidden = !editor.applying("response") && ask.disabled;
    };
    editor.watchers.push(update);
    update();
    return ask;
  });
  const start = el("button", { type: "submit", class: "button primary large", id: "start" }, "Start");
  return el("div", { class: "stack close start-buttons" }, start, questions);
}

/** @param {string} dataset @param {Settings} settings @param {string} question blank for one fit */
export function startFor(dataset, settings, question) {
  if (!question) return startRun(dataset, settings);
  const shared = Object.entries(settings).filter(([name]) => !FIT_ONLY.includes(name));
  return startRun(dataset, { ...Object.fromEntries(shared), kind: "compare", [question]: true });
}
