// Every method's own figures, with its error against HMC when that ran.
import { el } from "../lib/dom.js";
import { count, fixed, interval, isFiniteNumber, significant } from "../lib/format.js";
import { METHODS, methodLabel, methodsIn } from "../lib/methods.js";
import { notice, table } from "../lib/widgets.js";

/** @import { Method, Num, Result } from "../lib/types.js" */

/** @type {{key: keyof Method, title: string, about: string, format: (value: Num) => string}[]} */
const COLUMNS = [
  { key: "elbo", title: "ELBO", about: "", format: fixed },
  { key: "cubo", title: "CUBO", about: "", format: fixed },
  {
    key: "log_evidence",
    title: "Own estimate",
    about: "An own estimate of the log evidence has an unknown error.",
    format: fixed,
  },
  { key: "khat", title: "k̂", about: "A method whose k̂ is over 0.7 gives no upper bound by itself.", format: fixed },
  { key: "ess", title: "Effective draws", about: "", format: count },
  { key: "rhat", title: "R̂", about: "R̂ near 1 means that HMC’s chains agree.", format: (value) => fixed(value, 3) },
  {
    key: "mean_error",
    title: "Error in mean",
    about: "Errors are mean absolute differences from HMC’s posterior.",
    format: (value) => significant(value, 2),
  },
  { key: "sd_error", title: "Error in sd", about: "", format: (value) => significant(value, 2) },
];

/** @param {string} label @param {string | undefined} problem */
function problemNotice(label, problem) {
  return problem && notice(problem.includes(label) ? problem : `${label}: ${problem}`, "warning");
}

/** @param {Result} result */
export function methodTable({ methods, plain, diagnostics }) {
  const names = methodsIn(methods);
  /** @param {string} method @param {keyof Method} key */
  const figure = (method, key) => /** @type {Num} */ (methods[method][key]);
  const columns = COLUMNS.filter(({ key }) => names.some((method) => isFiniteNumber(figure(method, key))));
  const rows = names.map((method) => [
    [methodLabel(method), el("p", { class: "hint method-about" }, METHODS[method].about)],
    ...columns.map(({ key, format }) => format(figure(method, key))),
  ]);
  const tightened = diagnostics.stages > 0 || Boolean(diagnostics.averaged);
  const stage = `These figures are from an earlier stage, before tightening, and are not the run’s verdict. On their own, BBVI and CHIVI gave ${interval(plain)}.`;
  /** @param {{key: keyof Method, title: string}} column */
  const heading = ({ key, title }) => ({
    title: tightened && key === "khat" ? `${title} before tightening` : title,
    numeric: true,
  });
  return el(
    "div",
    { class: "card stack close" },
    tightened && notice(stage),
    table("Methods", [{ title: "Method" }, ...columns.map(heading)], rows),
    names.map((method) => problemNotice(METHODS[method].label, methods[method].problem)),
    el("p", { class: "hint" }, columns.map(({ about }) => about).join(" ")),
  );
}
