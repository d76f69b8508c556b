// The models that the form offers. The layout embeds the engine's own list.
import { byId } from "./dom.js";

/** @type {import("./types.js").Model[]} */
export const MODELS = JSON.parse(byId("model-list").textContent ?? "");

/** @param {string | undefined} name */
export const findModel = (name) => MODELS.find((model) => model.name === name?.toLowerCase());

/** @param {string | undefined} name */
export const modelTitle = (name) => findModel(name)?.title ?? name ?? "";

/** @type {[string, string][]} */
export const KERNELS = [
  ["se", "Squared exponential"],
  ["matern52", "Matérn 5/2"],
  ["matern32", "Matérn 3/2"],
  ["exponential", "Exponential"],
];
