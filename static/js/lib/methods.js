// A method keeps one colour, line style and symbol everywhere. The colours are in tokens.css.
import { el } from "./dom.js";

/** `dash` is in line widths. @type {Record<string, {label: string, about: string, dash: number[], symbol: string}>} */
export const METHODS = {
  bbvi: { label: "BBVI", about: "raises the ELBO, and tends to be too sure", dash: [], symbol: "circle" },
  chivi: { label: "CHIVI", about: "lowers the CUBO, and tends to cover more", dash: [4, 1.2], symbol: "diamond" },
  laplace: { label: "Laplace", about: "a Gaussian at the posterior’s mode", dash: [1, 1.2], symbol: "triangle" },
  ep: { label: "EP", about: "expectation propagation", dash: [4, 1.2, 1, 1.2], symbol: "rect" },
  hmc: { label: "HMC", about: "slow, near-exact sampling, the yardstick", dash: [8, 1.2], symbol: "emptyCircle" },
};

/** The methods that an object has a key for, in their usual order. @param {Record<string, unknown>} byMethod */
export function methodsIn(byMethod) {
  return Object.keys(METHODS).filter((method) => method in byMethod);
}

/** A method's name, or other text, after its line. @param {string} method @param {string} [text] */
export function methodLabel(method, text = METHODS[method].label) {
  return el("span", { class: "method", "data-method": method }, text);
}
