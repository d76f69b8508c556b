import { previewTable, showColumns } from "../dataset/columns.js";
import { finding } from "../dataset/findings.js";
import { RunForm } from "../dataset/form.js";
import { openEditor } from "../dataset/open.js";
import { startButtons, startFor } from "../dataset/questions.js";
import { encodingPicker, readingPanel, sheetPicker } from "../dataset/reading.js";
import { forget, reloadAfterBack } from "../dataset/storage.js";
import { datasetPath, request, runPath } from "../lib/api.js";
import { button, byId, el, fill, idFromPath, messageOf, showPageError } from "../lib/dom.js";
import { bytes, plural } from "../lib/format.js";
import { deleteDataset, renameDataset } from "../lib/manage.js";
import { setPageTitle, showUnavailable } from "../lib/widgets.js";

/** @import { Dataset, ReadingOptions, Run, Settings } from "../lib/types.js" */

const id = idFromPath();
/** Kept once one is picked, so that the user can pick another. @type {Dataset["reading"]["encoding_candidates"]} */
let encodings;

/** @param {Dataset} dataset */
function showHead(dataset) {
  const { sample, rows, columns, runs } = dataset;
  const name = sample?.title ?? dataset.name;
  setPageTitle(name);
  // A long file name may break after its punctuation.
  fill(
    byId("name"),
    name.split(/(?<=[_.])/).flatMap((part) => [part, el("wbr")]),
  );
  const shape = `${plural(rows, "row")} and ${plural(columns.length, "column")}`;
  fill(byId("facts"), sample ? `${shape}. ${sample.about} ${sample.credit}` : `${shape}, ${bytes(dataset.size)}.`);
  if (dataset.notes?.length) {
    byId("facts").append(
      " ",
      el("a", { href: "#reading-title" }, `${plural(dataset.notes.length, "note")} on how it was read`),
    );
  }
  const editable = dataset.mine && !sample;
  const query = new URLSearchParams({ dataset: id });
  fill(
    byId("dataset-actions"),
    runs > 0 && el("a", { class: "button", href: `/runs?${query}` }, plural(runs, "run")),
    el("a", { class: "button", href: `/compare?${query}` }, "Compare models"),
    editable && button("Rename", async () => (await renameDataset(dataset)) && showHead(dataset), "quiet"),
    editable && button("Delete", async () => (await deleteDataset(dataset)) && location.assign("/runs"), "quiet"),
  );
}

/** @param {Dataset} dataset @param {Settings} [earlier] the settings of a run to make again */
async function show(dataset, earlier) {
  /** @param {ReadingOptions} options */
  const reread = async (options) => {
    const focused = document.activeElement?.id;
    await show(await request("PATCH", `/api${datasetPath(id)}`, { options }));
    document.getElementById(focused ?? "")?.focus({ preventScroll: true });
  };
  const correct = dataset.mine && !dataset.sample ? reread : undefined;
  const editor = await openEditor(dataset, earlier);
  const form = new RunForm(editor, {
    actions: [startButtons(editor)],
    start: (settings, question) => startFor(id, settings, question),
    async afresh() {
      forget(id);
      await show(dataset);
      byId("afresh").focus();
    },
    unfolded: Boolean(earlier ?? byId("form").querySelector(".advanced[open]")),
    correct,
  });
  showHead(dataset);
  fill(byId("sheet"), correct && sheetPicker(dataset.reading, correct));
  encodings = dataset.reading.encoding_candidates ?? encodings;
  const alerts = [
    dataset.reading_changed &&
      finding("warning", dataset.reading_changed, correct && button("Dismiss", () => correct(dataset.options ?? {}))),
    correct && encodings && encodingPicker(dataset, encodings, correct),
  ];
  fill(byId("alerts"), alerts).hidden = !alerts.some(Boolean);
  fill(byId("form"), form.element);
  fill(byId("reading"), readingPanel(editor, correct, Boolean(byId("reading").querySelector("details")?.open)));
  showColumns(byId("columns"), dataset, correct);
  fill(byId("preview"), previewTable(dataset));
  byId("workbench").hidden = false;
}

/** The run that "Run again with changes" came from. @returns {Promise<Run | undefined>} */
async function earlierRun() {
  const from = new URLSearchParams(location.search).get("from");
  return from ? request("GET", `/api${runPath(from)}`).catch(showPageError) : undefined;
}

try {
  const [dataset, earlier] = await Promise.all([request("GET", `/api${datasetPath(id)}`), earlierRun()]);
  await show(dataset, earlier?.settings);
  // From here on the draft holds the run's settings, and a reload must not undo its changes.
  history.replaceState(null, "", location.pathname);
  reloadAfterBack();
} catch (error) {
  showUnavailable("This data set cannot be shown", messageOf(error));
}
