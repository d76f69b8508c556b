import { offerClassLink } from "../home/class-link.js";
import { connectUploader } from "../home/uploader.js";
import { datasetPath, request, runPath, startRun } from "../lib/api.js";
import { button, byId, el, fill, onPress, showPageError } from "../lib/dom.js";
import { segmented } from "../lib/fields.js";
import { ago, plural } from "../lib/format.js";
import { findModel, modelTitle } from "../lib/models.js";
import { badgeOf } from "../runs/answer.js";

/** @import { DatasetSummary, Run, Sample } from "../lib/types.js" */

/** Its bounds need tightening, so there is a closing to watch, and its finding needs no background. */
const DEMO_SAMPLE = "wine";
const RECENT = 4;
/** The samples in this order, by the kind of thing that their model explains. */
const OUTCOMES = {
  continuous: "Measurements",
  count: "Counts",
  classes: "Classes",
  binary: "Yes or no",
  points: "Maps",
};

/** @param {Sample} sample */
function sampleCard(sample) {
  const id = `sample:${sample.name}`;
  const open = { class: "button quiet", href: datasetPath(id), "aria-label": `Data and settings of ${sample.title}` };
  return el(
    "li",
    { class: "card sample", "data-sample": sample.name },
    el("p", { class: "eyebrow" }, modelTitle(String(sample.settings.model))),
    el("h3", {}, sample.title),
    el("p", {}, sample.about),
    el("p", { class: "hint" }, sample.credit),
    el(
      "div",
      { class: "actions" },
      button("Run", () => startRun(id, sample.settings), "", `Run ${sample.title}`),
      el("a", open, "Data and settings"),
    ),
  );
}

/** @param {Sample[]} samples */
function showSamples(samples) {
  /** @param {string} outcome */
  const cardsOf = (outcome) =>
    samples.filter(({ settings }) => findModel(settings.model)?.outcome === outcome).map(sampleCard);
  /** @param {string} chosen */
  const show = (chosen) => fill(byId("samples"), (chosen ? [chosen] : Object.keys(OUTCOMES)).flatMap(cardsOf));
  byId("samples-title").after(segmented("Kind of sample", [["", "All"], ...Object.entries(OUTCOMES)], "", show));
  show("");
}

async function showRecent() {
  /** @type {[{runs: Run[]}, {datasets: DatasetSummary[]}]} */
  const [{ runs }, { datasets }] = await Promise.all([
    request("GET", `/api/runs?limit=${RECENT}`),
    request("GET", "/api/datasets"),
  ]);
  const work = [
    ...runs.map((run) => ({ ...run, href: runPath(run.id), mark: badgeOf(run) })),
    ...datasets.map((dataset) => {
      const mark = el("span", { class: "badge" }, plural(dataset.rows, "row"));
      return { ...dataset, href: datasetPath(dataset.id), mark };
    }),
  ].sort((a, b) => Date.parse(b.created) - Date.parse(a.created));
  const rows = work
    .slice(0, RECENT)
    .map(({ name, href, mark, created }) =>
      el("li", {}, el("a", { href }, name), mark, el("span", { class: "hint" }, ago(created))),
    );
  const nothing = "Nothing yet. Your files and runs will be kept here, and each run has an address that you can share.";
  fill(
    byId("recent-list"),
    rows.length > 0 ? el("ul", { class: "recent" }, rows) : el("p", { class: "muted" }, nothing),
  );
}

async function startDemo() {
  const dataset = `sample:${DEMO_SAMPLE}`;
  const { sample } = await request("GET", `/api${datasetPath(dataset)}`);
  await startRun(dataset, sample.settings);
}

connectUploader();
offerClassLink().catch(showPageError);
onPress(byId("demo"), startDemo);
addEventListener("pageshow", () => showRecent().catch(showPageError));
request("GET", "/api/samples")
  .then(({ samples }) => showSamples(samples))
  .catch(showPageError);
