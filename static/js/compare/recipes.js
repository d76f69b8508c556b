// The ways to compare.
import { termText } from "../builder/formula.js";
import { QUESTIONS } from "../dataset/questions.js";
import { findModel, findSetting, MODELS } from "../lib/models.js";

/** @import { Editor } from "../dataset/editor.js" */
/** @import { Candidate } from "./candidates.js" */

/**
 * @typedef {object} Recipe
 * @property {string} name
 * @property {string} title
 * @property {string} about
 * @property {string[]} edits what its candidates differ in: "terms", or the names of settings. With none, the server lists the candidates.
 * @property {(editor: Editor) => unknown} suits
 * @property {(editor: Editor) => Candidate[]} [start]
 */

/** The models that suit the response, and whose evidence compares with the chosen one's. @param {Editor} editor */
export function peersOf({ check, shown }) {
  const unsuited = check?.models?.filter(({ suits }) => !suits).map(({ name }) => name) ?? [];
  const outcome = findModel(shown.model)?.outcome;
  const peers = MODELS.filter((model) => model.outcome === outcome && !unsuited.includes(model.name));
  return [...new Set([findModel(shown.model) ?? [], ...peers].flat())];
}

/** @param {string} name @param {string[]} values @returns {Candidate[]} */
const varying = (name, values) => values.map((value) => ({ without: [], settings: { [name]: value } }));

/** @param {string[]} without @returns {Candidate} */
const lacking = (without = []) => ({ without, settings: {} });

/** @param {Editor} editor */
const hasResponse = (editor) => editor.applying("response");

/** A map has terms only with covariates. @param {Editor} editor */
const hasTerms = (editor) => hasResponse(editor) || editor.formula?.terms.length;

const [TERMS, MODEL_KINDS] = QUESTIONS;

/** @type {Recipe[]} */
export const RECIPES = [
  { ...TERMS, about: "Every subset of the terms.", edits: [], suits: hasTerms },
  { ...MODEL_KINDS, about: "Every kind that suits the response.", edits: [], suits: hasResponse },
  {
    name: "sets",
    title: "Sets of terms",
    about: "A few formulas that you choose.",
    edits: ["terms", "formula"],
    suits: hasTerms,
    start: ({ formula }) => [lacking(), lacking(formula?.terms.slice(-1).map(termText))],
  },
  {
    name: "models",
    title: "Kinds of model",
    about: "A few kinds that you choose.",
    edits: ["model"],
    suits: (editor) => peersOf(editor).length > 1,
    start: (editor) =>
      varying(
        "model",
        peersOf(editor).map(({ name }) => name),
      ),
  },
  {
    name: "priors",
    title: "Priors",
    about: "Narrow or wide, for the same model.",
    edits: ["prior_sd"],
    suits: (editor) => editor.applying("prior_sd") && hasTerms(editor),
    start: () => varying("prior_sd", ["0.3", "1", "3", "10"]),
  },
  {
    name: "kernels",
    title: "Kernels",
    about: "How smooth is the surface?",
    edits: ["kernel", "length_scale", "signal_sd"],
    suits: (editor) => editor.applying("kernel"),
    start: () => varying("kernel", findSetting("kernel")?.choices?.map(({ value }) => value) ?? []),
  },
  {
    name: "mixed",
    title: "Any mix",
    about: "Each model with its own settings.",
    edits: ["terms", "formula", "model", "prior", "prior_sd", "prior_mean", "kernel", "length_scale", "signal_sd"],
    suits: () => true,
    start: () => [lacking(), lacking()],
  },
];
