// What the pages of all kinds of run share: the heading, its actions, the notes and the exports.
import { datasetPath, request, runPath } from "../lib/api.js";
import { button, byId, el, fill, oncePerFrame } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { deleteRun, renameRun } from "../lib/manage.js";
import { watchRun } from "../lib/stream.js";
import { commandLine, noteList, setPageTitle, showUnavailable } from "../lib/widgets.js";
import { exportLinks } from "./exports.js";
import { changeDetector, RunRecord } from "./record.js";

/** @import { Run } from "../lib/types.js" */

/**
 * @typedef {object} Body
 * @property {string} again the address of the form that runs it again with changes
 * @property {(record: RunRecord) => unknown[]} facts for the line under the name; the falsy ones are left out
 * @property {(record: RunRecord) => void} update
 */

/** A cross-validation shows its own notes with its scores. @param {Run} run @param {RunRecord} record */
function notesOf(run, { setup, result }) {
  const own = run.kind === "crossval" ? [] : (result ?? setup)?.notes;
  return [...(run.notes ?? []), ...(own ?? [])];
}

/** @param {Run} run @param {RunRecord} record @param {unknown[]} facts */
function showHeading(run, record, facts) {
  setPageTitle(run.name);
  fill(byId("name"), run.name);
  const link = el("a", { href: datasetPath(run.dataset) }, run.dataset_name);
  const notes = notesOf(run, record).length;
  fill(
    byId("facts"),
    link,
    facts.map((fact) => (fact ? ` · ${fact}` : "")),
    notes > 0 && [" · ", el("a", { href: "#notes" }, plural(notes, "note"))],
  );
}

/** @param {Run} run @param {RunRecord} record @param {string} href @param {() => void} refresh */
function showActions(run, record, href, refresh) {
  const cancel = button("Cancel", () => request("POST", `/api${runPath(run.id)}/cancel`), "danger", "Cancel the run");
  cancel.id = "cancel";
  const manageable = run.mine && !record.active;
  fill(
    byId("run-actions"),
    run.mine && record.active && cancel,
    el("a", { class: "button", id: "again", href }, "Run again with changes"),
    manageable && button("Rename", () => renameRun(run).then(refresh), "quiet"),
    manageable && button("Delete", async () => (await deleteRun(run)) && location.assign("/runs"), "quiet"),
  );
}

/** @param {Run} run @param {RunRecord} record */
function showRecord(run, record) {
  const notes = noteList(notesOf(run, record));
  fill(byId("note-list"), notes);
  byId("notes").hidden = !notes;
  fill(byId("command"), commandLine(run.command));
  fill(byId("exports"), record.result && exportLinks(run));
  byId("record").hidden = false;
}

/** Keeps the page up to date with a run. @param {Run} run @param {(refresh: () => void) => Body} makeBody */
export function followRun(run, makeBody) {
  let record = new RunRecord();
  let gone = false;
  const factsChanged = changeDetector();
  const activityChanged = changeDetector();
  const refresh = oncePerFrame(() => {
    if (gone) return;
    if (factsChanged(run.name, record.setup, record.result)) {
      showHeading(run, record, body.facts(record));
      showRecord(run, record);
    }
    if (activityChanged(record.active)) showActions(run, record, body.again, refresh);
    body.update(record);
  });
  const body = makeBody(refresh);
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
