// The candidates of the comparison form, apart from its elements.
import { findColumn, settingsOf } from "../dataset/draft.js";
import { findSetting, MODELS, SETTINGS } from "../lib/models.js";

/** @import { Dataset, Model } from "../lib/types.js" */

/**
 * @typedef {object} Candidate
 * @property {string[]} [predictors] absent means all that are ticked
 * @property {import("../dataset/draft.js").Draft} settings one that is blank is the shared one
 */

/**
 * A way to compare.
 * @typedef {object} Recipe
 * @property {string} name
 * @property {string} title
 * @property {string} about
 * @property {string[]} edits what its candidates differ in: the names of settings
 * @property {(model: Model) => boolean} suits
 * @property {(model: Model, predictors: string[]) => Candidate[]} start
 */

export const MOST_SUBSET_PREDICTORS = 12;

/** The models whose evidence compares with this one's. @param {Model} model */
export const peersOf = (model) => MODELS.filter(({ outcome }) => outcome === model.outcome);

/** @param {string} name @param {string[]} values @returns {Candidate[]} */
const varying = (name, values) => values.map((value) => ({ settings: { [name]: value } }));

/** @param {Model} model */
const hasPredictors = (model) => model.outcome !== "points";

/** @type {Recipe[]} */
export const RECIPES = [
  {
    name: "subsets",
    title: "Every subset",
    about: "Which of the ticked predictors belong?",
    edits: [],
    suits: hasPredictors,
    start: () => [],
  },
  {
    name: "sets",
    title: "Sets of predictors",
    about: "A few sets that you choose.",
    edits: ["predictors"],
    suits: hasPredictors,
    start: (_, predictors) => [{ settings: {} }, { predictors: predictors.slice(0, -1), settings: {} }],
  },
  {
    name: "models",
    title: "Links and boundaries",
    about: "Probit or logit, straight or curved?",
    edits: ["model"],
    suits: (model) => peersOf(model).length > 1,
    start: (model) =>
      varying(
        "model",
        peersOf(model).map(({ name }) => name),
      ),
  },
  {
    name: "priors",
    title: "Priors",
    about: "Narrow or wide, for the same model.",
    edits: ["prior_sd", "prior_mean"],
    suits: (model) => !model.kernel,
    start: () => varying("prior_sd", ["0.3", "1", "3", "10"]),
  },
  {
    name: "kernels",
    title: "Kernels",
    about: "How smooth is the surface?",
    edits: ["kernel", "length_scale", "signal_sd"],
    suits: (model) => Boolean(model.kernel),
    start: () => varying("kernel", findSetting("kernel")?.choices?.map(({ value }) => value) ?? []),
  },
  {
    name: "mixed",
    title: "Any mix of models",
    about: "Each model with its own settings.",
    edits: ["predictors", "model", "prior_sd", "prior_mean", "kernel", "length_scale", "signal_sd"],
    suits: () => true,
    start: () => [{ settings: {} }, { settings: {} }],
  },
];

const OWN = SETTINGS.filter(({ own }) => own);

/** A candidate as --candidate takes it. @param {Candidate} candidate @param {Model} model @param {string[]} ticked */
export function candidateText({ predictors, settings }, model, ticked) {
  const chosen = ticked.filter((name) => predictors?.includes(name) ?? true);
  const given = settingsOf(OWN, settings, settings.model || model.name);
  const own = Object.entries(given).map(([name, value]) => `${name.replaceAll("_", "-")}=${value}`);
  const listed = hasPredictors(model) && (predictors || own.length === 0);
  return [...(listed ? [chosen.join(",") || "none"] : []), ...own].join("; ") || `model=${model.name}`;
}

/** The inverse of candidateText, for a comparison that is run again. @param {Dataset} dataset @param {string} text @returns {Candidate} */
export function parseCandidate(dataset, text) {
  /** @type {Record<string, string>} */
  const settings = {};
  const rest = text.split(";").filter((piece) => {
    const [key, ...value] = piece.trim().split("=");
    const flag = key.trim().replaceAll("-", "_");
    if (OWN.some(({ name }) => name === flag) && value.length > 0) settings[flag] = value.join("=").trim();
    return !(flag in settings && value.length > 0);
  });
  const list = rest.join(";").trim();
  if (!list) return { settings };
  // A name may hold commas, so whole names are looked for as well as the pieces between commas.
  const whole = dataset.columns.filter(({ name }) => `,${list},`.includes(`,${name},`));
  const pieces = list.split(",").flatMap((ref) => findColumn(dataset, ref) ?? []);
  return { predictors: [...new Set([...whole, ...pieces])].map(({ name }) => name), settings };
}
