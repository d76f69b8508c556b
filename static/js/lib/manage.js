// Renaming and deleting, with the dialogs that ask first. Each resolves to whether it was done.
import { forget } from "../dataset/storage.js";
import { datasetPath, request, runPath } from "./api.js";
import { ask } from "./dialog.js";
import { el } from "./dom.js";
import { textField } from "./fields.js";
import { plural } from "./format.js";

/** @import { DatasetSummary, Run } from "./types.js" */

/** @param {string} title @param {string} path @param {{name: string}} item takes the new name */
function rename(title, path, item) {
  const body = [textField({ name: "name", label: "Name", value: item.name })];
  return ask({ title, body, confirm: "Rename" }, async (data) => {
    item.name = (await request("PATCH", `/api${path}`, { name: data.get("name") })).name;
  });
}

/** @param {Run} run */
export const renameRun = (run) => rename("Rename the run", runPath(run.id), run);

/** @param {DatasetSummary} dataset */
export const renameDataset = (dataset) => rename("Rename the data set", datasetPath(dataset.id), dataset);

/** @param {string} title @param {string} path @param {string} consequence */
function remove(title, path, consequence) {
  const body = [el("p", {}, `${consequence} This cannot be undone.`)];
  return ask({ title, body, confirm: "Delete", danger: true }, () => request("DELETE", `/api${path}`));
}

/** @param {Run} run */
export function deleteRun(run) {
  return remove("Delete this run?", runPath(run.id), `“${run.name}” goes, with its result. Its data set stays.`);
}

/** @param {DatasetSummary} dataset */
export async function deleteDataset({ id }) {
  // The count on the page may be old, and this is the user's last look at it.
  const { name, runs } = await request("GET", `/api${datasetPath(id)}`);
  const others = runs > 0 ? `, and with it ${plural(runs, "run")} made from it` : ". No run has used it";
  const removed = await remove("Delete this data set?", datasetPath(id), `“${name}” goes${others}.`);
  if (removed) forget(id);
  return removed;
}
