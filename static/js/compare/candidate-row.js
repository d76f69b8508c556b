// The controls of one candidate. They edit it in place.
import { appliesTo } from "../dataset/draft.js";
import { settingField } from "../dataset/setting-field.js";
import { button, el, fill } from "../lib/dom.js";
import { SETTINGS } from "../lib/models.js";
import { peersOf } from "./candidates.js";

/** @import { Draft } from "../dataset/draft.js" */
/** @import { Choice } from "../lib/fields.js" */
/** @import { Model } from "../lib/types.js" */
/** @import { Candidate } from "./candidates.js" */

/** What the rows share. @typedef {{edits: string[], model: Model, ticked: string[], shared: Draft}} Context */

/** @param {Candidate} candidate @param {Context} context */
function settingControls({ settings }, { edits, model, shared }) {
  const place = el("div", { class: "own-settings" });
  /** @type {Choice[]} */
  const peers = peersOf(model).map(({ name, title }) => [name, title]);
  /** @param {Draft} changes */
  const change = (changes) => {
    Object.assign(settings, changes);
    if (changes.model) draw().querySelector("select")?.focus();
  };
  const draw = () => {
    const own = SETTINGS.filter((one) => edits.includes(one.name) && appliesTo(one, settings.model || model.name));
    const fields = own.map((one) => {
      const inherited = { ...one, help: "", default: String(shared[one.name] || one.default) };
      return settingField(inherited, settings, change, one.name === "model" ? peers : undefined);
    });
    return fill(place, fields);
  };
  return draw();
}

/** @param {Candidate} candidate @param {string[]} ticked */
function predictorChips(candidate, ticked) {
  const chips = ticked.map((name) => {
    const box = el("input", { type: "checkbox", value: name, checked: candidate.predictors?.includes(name) ?? true });
    box.addEventListener("change", () => {
      const others = (candidate.predictors ?? ticked).filter((other) => other !== name);
      candidate.predictors = box.checked ? [...others, name] : others;
    });
    return el("label", { class: "chip" }, box, name);
  });
  return el("div", { class: "chips" }, chips);
}

/** @param {Candidate} candidate @param {number} index @param {Context} context @param {() => void} remove */
export function candidateRow(candidate, index, context, remove) {
  const name = `Candidate ${index + 1}`;
  const chips = context.edits.includes("predictors") && context.model.outcome !== "points";
  return el(
    "div",
    { class: "candidate", role: "group", "aria-label": name },
    el("span", { class: "candidate-number", "aria-hidden": "true" }, String(index + 1)),
    el(
      "div",
      { class: "candidate-controls" },
      settingControls(candidate, context),
      chips && predictorChips(candidate, context.ticked),
    ),
    button("Remove", remove, "quiet", `Remove candidate ${index + 1}`),
  );
}
