// The engine's models and the declarations of its settings. The layout embeds both lists.
import { byId } from "./dom.js";

/** @type {import("./types.js").Model[]} */
export const MODELS = JSON.parse(byId("model-list").textContent ?? "");

/** @type {import("./types.js").Setting[]} */
export const SETTINGS = JSON.parse(byId("setting-list").textContent ?? "");

/** @param {unknown} name */
export const findModel = (name) => MODELS.find((model) => model.name === String(name).toLowerCase());

/** @param {string | undefined} name */
export const modelTitle = (name) => findModel(name)?.title ?? name ?? "";

/** @param {string} name */
export const findSetting = (name) => SETTINGS.find((setting) => setting.name === name);
