// The fields that the run form shows for a draft.
import { el } from "../lib/dom.js";
import { checkField, checkList, field, fieldGroup, selectField, textField } from "../lib/fields.js";
import { count, plural } from "../lib/format.js";
import { METHODS } from "../lib/methods.js";
import { KERNELS, MODELS } from "../lib/models.js";
import { candidates, chosenPredictors, findColumn, levelsOf, modelOf, playerColumn } from "./draft.js";

/** @import { Choice } from "../lib/fields.js" */
/** @import { Column, Dataset } from "../lib/types.js" */
/** @import { Draft } from "./draft.js" */

/** Makers of fields that show the draft's values. @param {Draft} draft */
function makers({ values }) {
  return {
    /** @param {string} name @param {string} label @param {string} placeholder @param {string} hint */
    text: (name, label, placeholder, hint) => textField({ name, label, placeholder, hint, value: values[name] }),
    /** @param {string} name @param {string} label @param {Choice[]} choices @param {string} hint */
    pick: (name, label, choices, hint) => selectField({ name, label, choices, hint, value: values[name] }),
  };
}

/** @param {Column[]} columns */
const names = (columns) => columns.map(({ name }) => name);

/** @param {Dataset} dataset */
const numberColumns = ({ columns }) => names(columns.filter(({ kind }) => kind === "number"));

/** @param {Draft} draft */
function modelPicker(draft) {
  const chosen = modelOf(draft);
  const options = MODELS.map(({ name, title, about }) =>
    el(
      "label",
      { title: about },
      el("input", { type: "radio", name: "model", value: name, checked: name === chosen.name }),
      title,
    ),
  );
  const about = { name: "model", label: "Model", hint: chosen.about, layout: /** @type {const} */ ("wide") };
  return fieldGroup(about, el("div", { class: "model-picker" }, options));
}

/** @param {Column | undefined} response @param {Draft} draft */
function positiveField(response, draft) {
  const about = { name: "positive", label: "Counts as positive" };
  const levels = response && levelsOf(response);
  if (!levels)
    return textField({ ...about, value: draft.values.positive, hint: "This value is set against all the others." });
  const several = levels.length > 2;
  const hint = several
    ? `It has ${levels.length} values: this one is set against the rest.`
    : "The model gives the probability of this value.";
  const value = levels.find((level) => level.toLowerCase() === draft.values.positive?.toLowerCase()) ?? levels.at(-1);
  /** @type {Choice[]} */
  const choices = levels.map((level, i) => [
    level,
    response.counts ? `${level} (${plural(response.counts[i], "row")})` : level,
  ]);
  return selectField({ ...about, choices, value, hint });
}

/** @param {Dataset} dataset @param {Draft} draft */
function regressionFields(dataset, draft) {
  const { pick } = makers(draft);
  const { outcome } = modelOf(draft);
  const { response } = draft.values;
  const exposures = numberColumns(dataset).filter((name) => name !== response);
  const value = chosenPredictors(dataset, draft);
  const hint = "What explains the response. With none, the model is the intercept alone.";
  return [
    pick("response", "Response", names(dataset.columns), "The column to explain."),
    outcome === "binary" && positiveField(findColumn(dataset, response), draft),
    outcome === "count" &&
      pick("exposure", "Exposure", [["", "None"], ...exposures], "The time or population behind each count."),
    checkList({
      name: "predictors",
      label: "Predictors",
      layout: "wide",
      choices: names(candidates(dataset, draft)),
      value,
      hint,
    }),
  ];
}

/** @param {Dataset} dataset @param {Draft} draft */
function pointFields(dataset, draft) {
  const { pick } = makers(draft);
  const { shot_chart, lon_lat } = dataset.suggestion;
  /** @type {Choice[]} */
  const choices = [["", "Choose a column"], ...numberColumns(dataset)];
  const special = shot_chart
    ? "Tenths of a foot, drawn on a half court."
    : lon_lat
      ? "Degrees are projected to kilometres."
      : "";
  return [
    pick("x", "Across (x)", choices, special || "Each row is one point."),
    pick("y", "Up (y)", choices, special ? "" : "In the same unit as x."),
  ];
}

/** @param {Dataset} dataset @param {Draft} draft */
function playerPicker(dataset, draft) {
  const players = playerColumn(dataset);
  if (!players?.levels) return null;
  /** @type {Choice[]} */
  const choices = players.levels.map((name, i) => [name, `${name} (${count(players.counts?.[i])} shots)`]);
  choices.unshift(["", `All ${count(choices.length)} players together`]);
  const hint = "Type the start of a name to jump to it.";
  return selectField({ name: "player", label: "Player", layout: "wide", choices, value: draft.values.player, hint });
}

/** The fields in plain view. @param {Dataset} dataset @param {Draft} draft */
export function mainFields(dataset, draft) {
  const { text } = makers(draft);
  const points = modelOf(draft).outcome === "points";
  return [
    modelPicker(draft),
    playerPicker(dataset, draft),
    ...(points ? pointFields(dataset, draft) : regressionFields(dataset, draft)),
    text("order", "χ order n", "2", "Any number above 1. Larger is more cautious, and noisier."),
  ];
}

/** @param {Draft} draft */
function priorFields(draft) {
  const { text, pick } = makers(draft);
  const { outcome, kernel } = modelOf(draft);
  const raw = {
    name: "no_standardize",
    label: "Keep the predictors’ own units",
    value: Boolean(draft.values.no_standardize),
  };
  const fields = kernel
    ? [
        pick("kernel", "Kernel", KERNELS, "How smooth the surface is, smoothest first."),
        text("length_scale", "Length scale", "By evidence", "The distance over which the surface changes."),
        text("signal_sd", "Signal sd", "By evidence", "How far the surface rises and falls."),
      ]
    : [
        text("prior_mean", "Prior mean", "0", "Each coefficient’s value before the data."),
        text("prior_sd", "Prior sd", "1", "How far a coefficient may be from that. The evidence depends on it."),
      ];
  if (outcome !== "points") {
    return [...fields, checkField({ ...raw, layout: "wide", hint: "Otherwise each is centred and scaled to sd 1." })];
  }
  return [
    ...fields,
    text("mean", "Mean log intensity", "From the points", "The level that the surface varies about."),
    text("window", "Window", "Bounding box", "The area that was searched: x0, x1, y0, y1."),
    text("grid", "Grid", "Automatic", "Cells across and up, such as 50x40."),
  ];
}

/** @param {Draft} draft */
function inferenceFields(draft) {
  const { text, pick } = makers(draft);
  /** @param {Record<string, string>} labels @returns {Choice[]} */
  const orPreset = (labels) => [["", "By preset"], ...Object.entries(labels)];
  /** @type {Choice[]} */
  const baselines = ["laplace", "ep", "hmc"].map((method) => [method, METHODS[method].label]);
  return [
    checkList({
      name: "baselines",
      label: "Baselines",
      layout: "wide",
      choices: baselines,
      value: draft.baselines,
      hint: "Other methods to show beside BBVI and CHIVI. HMC is slow, and near exact.",
    }),
    text("tolerance", "Tolerance (nats)", "0.2", "An interval this narrow counts as tight."),
    text("max_time", "Time limit", "60s", "The run then ends with the best that it has."),
    pick(
      "preset",
      "Preset",
      [
        ["", "Best"],
        ["paper", "As in the paper"],
      ],
      "The paper’s plain method can fail, and the verdict says so.",
    ),
    pick(
      "family",
      "Family",
      orPreset({ full: "Full covariance", meanfield: "Mean field" }),
      "Mean field ignores correlations.",
    ),
    pick("start", "Start", orPreset({ laplace: "Laplace (warm)", prior: "The prior (cold)" }), "Where the fit begins."),
    pick(
      "gradient",
      "CHIVI’s gradient",
      orPreset({ path: "Path", score: "Score", reparam: "Reparameterised" }),
      "The reparameterised one tends to diverge.",
    ),
    pick("tighten", "Tightening", orPreset({ true: "On", false: "Off" }), "Anneals until the interval is tight."),
    text("iterations", "Iterations", "Until it settles", "Steps of the fit."),
    text("batch_size", "Minibatch size", "All rows", "Rows in each step. The curves are then not bounds."),
    text("seed", "Seed", "1", "The same seed gives the same numbers."),
  ];
}

/** The fields that fold away. @param {Draft} draft */
export function advancedFields(draft) {
  const filter = { name: "where", label: "Keep only rows where", hint: "One COLUMN=VALUE on each line." };
  return [
    el("h3", { class: "eyebrow wide" }, "Prior"),
    ...priorFields(draft),
    el("h3", { class: "eyebrow wide" }, "Inference"),
    ...inferenceFields(draft),
    el("h3", { class: "eyebrow wide" }, "Rows and name"),
    field(filter, el("textarea", { rows: 1, spellcheck: "false" }, draft.values.where)),
    makers(draft).text("name", "Name of the run", "Automatic", ""),
  ];
}
