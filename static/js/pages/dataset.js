import { previewTable, showColumns } from "../dataset/columns.js";
import { newDraft, RunForm } from "../dataset/form.js";
import { readingPanel } from "../dataset/reading.js";
import { forget, keep, reloadAfterBack } from "../dataset/storage.js";
import { datasetPath, request, runPath } from "../lib/api.js";
import { button, byId, el, fill, idFromPath, messageOf, showPageError } from "../lib/dom.js";
import { bytes, plural } from "../lib/format.js";
import { deleteDataset, renameDataset } from "../lib/manage.js";
import { setPageTitle, showUnavailable } from "../lib/widgets.js";

/** @import { Dataset, ReadingOptions, Run } from "../lib/types.js" */

const id = idFromPath();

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

/** @param {Dataset} dataset @param {boolean} unfolded */
function show(dataset, unfolded) {
  /** @param {ReadingOptions} options */
  const reread = async (options) => {
    const focused = document.activeElement?.id;
    /** @type {Dataset} */
    const corrected = await request("PATCH", `/api${datasetPath(id)}`, { options });
    show(corrected, Boolean(byId("form").querySelector("details")?.open));
    document.getElementById(focused ?? "")?.focus();
  };
  const correct = dataset.mine && !dataset.sample ? reread : undefined;
  showHead(dataset);
  fill(byId("reading"), readingPanel(dataset, correct, Boolean(byId("reading").querySelector("details")?.open)));
  showColumns(byId("columns"), dataset, correct);
  fill(byId("preview"), previewTable(dataset));
  fill(byId("form"), new RunForm(dataset, dataset.sample?.settings ?? {}, unfolded).element);
  byId("afresh").onclick = () => {
    forget(id);
    show(dataset, false);
  };
  byId("workbench").hidden = false;
}

/** The run that "Run again with changes" came from. @returns {Promise<Run | undefined>} */
async function earlierRun() {
  const from = new URLSearchParams(location.search).get("from");
  return from ? request("GET", `/api${runPath(from)}`).catch(showPageError) : undefined;
}

try {
  const [dataset, earlier] = await Promise.all([request("GET", `/api${datasetPath(id)}`), earlierRun()]);
  if (earlier) keep(dataset, { draft: newDraft(dataset, earlier.settings) });
  // From here on the draft holds the run's settings, and a reload must not undo its changes.
  history.replaceState(null, "", location.pathname);
  show(dataset, Boolean(earlier));
  reloadAfterBack();
} catch (error) {
  showUnavailable("This data set cannot be shown", messageOf(error));
}
