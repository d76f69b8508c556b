// The controls of one candidate. They edit it in place.
import { button, el, fill } from "../lib/dom.js";
import { select } from "../lib/fields.js";
import { findModel, KERNELS } from "../lib/models.js";
import { peersOf } from "./candidates.js";

/** @import { Choice } from "../lib/fields.js" */
/** @import { Model } from "../lib/types.js" */
/** @import { Candidate } from "./candidates.js" */

/**
 * What the rows share.
 * @typedef {object} Context
 * @property {string[]} edits
 * @property {Model} model
 * @property {string[]} ticked
 * @property {Record<string, string>} shared the form's other values, by field name
 */

/** A flag's label, whether it belongs to a kernel, and its default. @type {Record<string, [string, boolean, string]>} */
const FIELDS = {
  kernel: ["Kernel", true, "se"],
  "length-scale": ["Length scale", true, "By evidence"],
  "signal-sd": ["Signal sd", true, "By evidence"],
  "prior-sd": ["Prior sd", false, "1"],
  "prior-mean": ["Prior mean", false, "0"],
};

/** @param {Candidate} candidate @param {string} flag @param {string} label @param {HTMLInputElement | HTMLSelectElement} control */
function bound(candidate, flag, label, control) {
  control.dataset.flag = flag;
  control.addEventListener("input", () => {
    candidate.settings[flag] = control.value;
  });
  return el("label", { class: "own-setting" }, el("span", { class: "hint" }, label), control);
}

/** @param {Candidate} candidate @param {Context} context */
function priorControls(candidate, { edits, model, shared }) {
  const { settings } = candidate;
  const kernel = Boolean((findModel(settings.model) ?? model).kernel);
  return Object.entries(FIELDS)
    .filter(([flag, [, ofKernel]]) => edits.includes(flag) && ofKernel === kernel)
    .map(([flag, [label, , otherwise]]) => {
      const inherited = shared[flag.replace("-", "_")] || otherwise;
      const control =
        flag === "kernel"
          ? select(KERNELS, settings.kernel || inherited)
          : el("input", { type: "text", value: settings[flag], placeholder: inherited, autocomplete: "off" });
      return bound(candidate, flag, label, control);
    });
}

/** @param {Candidate} candidate @param {Context} context */
function settingControls(candidate, context) {
  const priors = el("div", { class: "own-priors" }, priorControls(candidate, context));
  /** @type {Choice[]} */
  const peers = peersOf(context.model).map(({ name, title }) => [name, title]);
  if (!context.edits.includes("model") || peers.length < 2) return [priors];
  const picker = select(peers, candidate.settings.model ?? context.model.name);
  const labelled = bound(candidate, "model", "Model", picker);
  picker.addEventListener("input", () => fill(priors, priorControls(candidate, context)));
  return [labelled, priors];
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
