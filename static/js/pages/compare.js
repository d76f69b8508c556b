import { CandidatePicker, sharedBy } from "../compare/form.js";
import { pastRunsForm } from "../compare/past-runs.js";
import { RunForm } from "../dataset/form.js";
import { openEditor } from "../dataset/open.js";
import { FIT_ONLY } from "../dataset/questions.js";
import { forget, reloadAfterBack } from "../dataset/storage.js";
import { datasetPath, request, runPath, upload } from "../lib/api.js";
import { byId, el, fill, onPress, setText, showPageError } from "../lib/dom.js";
import { plural } from "../lib/format.js";

/** @import { Dataset, DatasetSummary, Run, Sample } from "../lib/types.js" */

const FIRST_SAMPLE = "sample:pima532";
const address = new URLSearchParams(location.search);
const picker = /** @type {HTMLSelectElement} */ (byId("dataset"));
const file = /** @type {HTMLInputElement} */ (byId("file"));

/** Fills the picker, and returns the data set to start with: the latest upload, or else a sample. @param {Dataset} [also] one that the list may lack */
async function listData(also) {
  /** @type {[{datasets: DatasetSummary[]}, {samples: Sample[]}]} */
  const [{ datasets }, { samples }] = await Promise.all([
    request("GET", "/api/datasets"),
    request("GET", "/api/samples"),
  ]);
  if (also && !also.sample && !datasets.some(({ id }) => id === also.id)) datasets.unshift(also);
  /** @param {string} label @param {string[][]} choices */
  const group = (label, choices) =>
    choices.length > 0 &&
    el(
      "optgroup",
      { label },
      choices.map(([value, text]) => el("option", { value }, text)),
    );
  fill(
    picker,
    group(
      "Your files",
      datasets.map(({ id, name }) => [id, name]),
    ),
    group(
      "Samples",
      samples.map(({ name, title }) => [`sample:${name}`, title]),
    ),
  );
  return datasets[0]?.id ?? FIRST_SAMPLE;
}

/** @param {Dataset} dataset @param {Run} [earlier] */
async function show(dataset, earlier) {
  const { id, rows, columns, sample } = dataset;
  picker.value = id;
  history.replaceState(null, "", `?${new URLSearchParams({ dataset: id })}`);
  const link = el("a", { href: datasetPath(id) }, "See how it was read");
  fill(byId("facts"), `${plural(rows, "row")} and ${plural(columns.length, "column")}. `, link);
  // A sample's own predictors would answer the question before it is asked.
  const opening = sample && { ...sample.settings, predictors: undefined };
  const editor = await openEditor(dataset, earlier && sharedBy(dataset, earlier.settings), opening);
  if (picker.value !== id) return;
  const candidates = new CandidatePicker(editor, earlier?.settings);
  const form = new RunForm(editor, {
    actions: [candidates.element],
    start: (shared) => candidates.start(shared),
    async afresh() {
      forget(id);
      await show(dataset);
      byId("afresh").focus();
    },
    leaveOut: FIT_ONLY,
  });
  fill(byId("form"), form.element);
  const past = await pastRunsForm(id);
  if (picker.value !== id) return;
  fill(byId("past-runs"), past);
  byId("past").hidden = !past;
}

/** @param {string} id @returns {Promise<Dataset>} */
const fetchDataset = (id) => request("GET", `/api${datasetPath(id)}`);

async function start() {
  const from = address.get("from");
  /** @type {Run | undefined} */
  const earlier = from ? await request("GET", `/api${runPath(from)}`).catch(showPageError) : undefined;
  const wanted = earlier?.dataset ?? address.get("dataset");
  const dataset = (wanted && (await fetchDataset(wanted).catch(showPageError))) || undefined;
  const first = await listData(dataset);
  await show(dataset ?? (await fetchDataset(first)), dataset && earlier);
}

async function choose() {
  const dataset = await fetchDataset(picker.value);
  if (dataset.id === picker.value) await show(dataset);
}

/** @param {File} chosen */
async function send(chosen) {
  const before = [...byId("facts").childNodes];
  const onProgress = (/** @type {number} */ share) =>
    setText(byId("facts"), `${share < 1 ? "Uploading" : "Reading"} ${chosen.name}…`);
  try {
    const dataset = await upload(chosen, {}, onProgress, new AbortController().signal);
    await listData(dataset);
    await show(dataset);
  } catch (error) {
    fill(byId("facts"), before);
    showPageError(error);
  }
}

picker.addEventListener("change", () => choose().catch(showPageError));
onPress(byId("choose"), () => file.click());
file.addEventListener("change", () => {
  if (file.files?.[0]) send(file.files[0]);
  file.value = "";
});
reloadAfterBack();
start().catch(showPageError);
