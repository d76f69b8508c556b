import { datasetPath, request, runPath } from "../lib/api.js";
import { button, byId, el, fill, idFromPath, messageOf, oncePerFrame } from "../lib/dom.js";
import { plural, significant } from "../lib/format.js";
import { deleteRun, renameRun } from "../lib/manage.js";
import { findModel, modelTitle } from "../lib/models.js";
import { watchRun } from "../lib/stream.js";
import { commandLine, noteList, setPageTitle, showUnavailable } from "../lib/widgets.js";
import { CrossvalView, scoresOf, scoresSentence } from "../run/crossval.js";
import { exportLinks } from "../run/exports.js";
import { FitView } from "../run/fit-view.js";
import { changeDetector, RunRecord } from "../run/record.js";
import { showVerdict } from "../run/verdict.js";

/** @import { Run } from "../lib/types.js" */

/** @param {Run} run @param {RunRecord} record */
function showFacts(run, { setup, result }) {
  setPageTitle(run.name);
  fill(byId("name"), run.name);
  const model = setup?.model ?? String(run.settings.model ?? "");
  const facts = [
    modelTitle(model),
    setup?.positive ? `${setup.response} = ${setup.positive} counts as positive` : setup?.response,
    [run.settings.where ?? []].flat().join(", "),
    setup && plural(setup.rows, findModel(model)?.outcome === "points" ? "point" : "row"),
    setup && `n\u00a0=\u00a0${significant(setup.order)}`,
    run.settings.preset === "paper" && "the paper’s preset",
    result?.seconds && `${significant(result.seconds, 2)}\u00a0s`,
  ];
  const link = el("a", { href: datasetPath(run.dataset) }, run.dataset_name);
  const notes = (result ?? setup)?.notes?.length ?? 0;
  fill(
    byId("facts"),
    link,
    facts.map((fact) => (fact ? ` · ${fact}` : "")),
    notes > 0 && [" · ", el("a", { href: "#notes" }, plural(notes, "note"))],
  );
}

/** @param {Run} run @param {RunRecord} record @param {() => void} refresh */
function showActions(run, record, refresh) {
  const cancel = button("Cancel the run", () => request("POST", `/api${runPath(run.id)}/cancel`), "danger");
  cancel.id = "cancel";
  const href = `${datasetPath(run.dataset)}?${new URLSearchParams({ from: run.id })}`;
  fill(
    byId("run-actions"),
    run.mine && record.active && cancel,
    el("a", { class: "button", id: "again", href }, "Run again with changes"),
    run.mine && button("Rename", () => renameRun(run).then(refresh), "quiet"),
    run.mine && button("Delete", async () => (await deleteRun(run)) && location.assign("/runs"), "quiet"),
  );
}

/** @param {Run} run @param {RunRecord} record */
function showRecord(run, { setup, result }) {
  const own = run.kind === "crossval" ? [] : (result ?? setup)?.notes;
  const notes = noteList([...(run.notes ?? []), ...(own ?? [])]);
  fill(byId("note-list"), notes);
  byId("notes").hidden = !notes;
  fill(byId("command"), commandLine(run.command));
  fill(byId("exports"), result && exportLinks(run));
  byId("record").hidden = false;
}

function crossvalView() {
  const view = new CrossvalView();
  byId("crossval").append(el("div", { class: "card" }, view.element));
  byId("crossval").hidden = false;
  return view;
}

/** @param {Run} run */
function follow(run) {
  let record = new RunRecord();
  let gone = false;
  const factsChanged = changeDetector();
  const activityChanged = changeDetector();
  const refresh = oncePerFrame(() => {
    if (gone) return;
    if (factsChanged(run.name, record.setup, record.result)) {
      showFacts(run, record);
      showRecord(run, record);
    }
    if (activityChanged(record.active)) showActions(run, record, refresh);
    const scores = run.kind === "crossval" ? scoresOf(record) : undefined;
    showVerdict(run, record, scores && scoresSentence(scores));
    view.update(record);
  });
  const view = run.kind === "crossval" ? crossvalView() : new FitView(run, refresh);
  watchRun(run.id, {
    reset() {
      record = new RunRecord();
    },
    event(event) {
      record.add(event);
      refresh();
    },
    connection(state) {
      gone = state === "gone";
      if (gone) showUnavailable("This run has been deleted", "It was removed while you were watching it.");
      else byId("connection").hidden = state === "connected";
    },
  });
}

try {
  /** @type {Run} */
  const run = await request("GET", `/api${runPath(idFromPath())}`);
  if (run.kind === "compare") location.replace(`/compare/${encodeURIComponent(run.id)}`);
  else follow(run);
} catch (error) {
  showUnavailable("This run cannot be shown", messageOf(error));
}
