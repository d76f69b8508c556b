// The control of a setting that names a second file. It uploads one, and keeps the data set's id.
import { datasetPath, request, upload } from "../lib/api.js";
import { button, el, fill, messageOf } from "../lib/dom.js";
import { fieldGroup } from "../lib/fields.js";
import { plural } from "../lib/format.js";

/** @import { Dataset } from "../lib/types.js" */

/** @type {Map<string, Promise<Dataset>>} */
const known = new Map();

/** @param {string} id */
export function datasetOf(id) {
  const dataset = known.get(id) ?? request("GET", `/api${datasetPath(id)}`);
  known.set(id, dataset);
  return dataset;
}

/**
 * @param {{name: string, label: string, hint: string}} about
 * @param {string} id the data set that is chosen, if any
 * @param {(id: string) => void} choose
 */
export function fileField(about, id, choose) {
  const status = el("span", { class: "hint", role: "status" });
  const fail = (/** @type {unknown} */ error) => fill(status, el("span", { class: "field-error" }, messageOf(error)));
  const picker = el("input", { type: "file", name: `${about.name}-file`, hidden: true });
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    if (!file) return;
    picker.value = "";
    fill(status, `Reading ${file.name}…`);
    upload(file, {}, () => {}, new AbortController().signal).then((dataset) => choose(dataset.id), fail);
  });
  if (id) datasetOf(id).then(({ name, rows }) => fill(status, `${name}, ${plural(rows, "row")}`), fail);
  const pick = button(id ? "Choose another" : "Choose a file", () => picker.click());
  const remove = id && button("Remove", () => choose(""), "quiet", `Remove the ${about.name}`);
  return fieldGroup({ ...about, layout: "wide" }, el("div", { class: "actions" }, pick, picker, status, remove));
}
