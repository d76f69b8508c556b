// Opens a data set's draft: the one that was kept, an earlier run's, a sample's, or a new one.
import { request } from "../lib/api.js";
import { SETTINGS } from "../lib/models.js";
import { draftOf } from "./draft.js";
import { Editor } from "./editor.js";
import { keep, recall } from "./storage.js";

/** @import { Dataset, Setting, Settings } from "../lib/types.js" */

/** @type {Setting[]} */
const DECLARED = [
  ...SETTINGS.filter(({ name, kind }) => !kind && name !== "map"),
  { name: "name", type: "text", label: "Name of the run", help: "", default: "automatic", topic: "Name" },
];

/** @param {Dataset} dataset @param {Settings} settings */
function exactly(dataset, settings) {
  /** @type {Settings} */
  const options = { ...dataset.options };
  // The data set keeps its own reading, so the draft needs only what differs.
  const own = DECLARED.filter(({ name }) => JSON.stringify(settings[name]) !== JSON.stringify(options[name]));
  return { draft: draftOf(dataset, own, settings), exact: true };
}

/**
 * @param {Dataset} dataset
 * @param {Settings | undefined} earlier the settings of a run to make again, which replace the kept draft
 * @param {Settings | undefined} [sample] where a sample starts
 */
export async function openEditor(dataset, earlier, sample = dataset.sample?.settings) {
  const fresh = sample ? exactly(dataset, sample) : { draft: {}, exact: false };
  const editor = new Editor(
    dataset,
    DECLARED,
    earlier ? exactly(dataset, earlier) : (recall(dataset).state ?? fresh),
    (settings) => request("POST", "/api/check", { ...settings, dataset: dataset.id }),
    (state) => keep(dataset, { state }),
  );
  await editor.settled();
  // A formula brings another default prior, and a change of terms alone must leave the evidences comparable.
  if (earlier) editor.replace({ prior: editor.check?.prior ?? editor.draft.prior });
  return editor;
}
