// What the pages of all kinds of run share: the heading, its actions, the notes and the exports.
import { datasetPath, request, runPath } from "../lib/api.js";
import { button, byId, el, fill, oncePerFrame } from "../lib/dom.js";
import { segmented } from "../lib/fields.js";
import { plural } from "../lib/format.js";
import { deleteRun, renameRun } from "../lib/manage.js";
import { commandLine, copyButton, noteList, setPageTitle, showUnavailable } from "../lib/widgets.js";
import { exportLinks } from "./exports.js";
import { changeDetector, followRecord, RunRecord } from "./record.js";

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
  const copy = copyButton("Copy link", () => location.href, "quiet");
  copy.id = "copy-link";
  const report = { class: "button", id: "report", href: `/api${runPath(run.id)}/exports/report.html`, download: true };
  const manageable = run.mine && !record.active;
  fill(
    byId("run-actions"),
    run.mine && record.active && cancel,
    el("a", { class: "button", id: "again", href }, "Run again with changes"),
    record.result && el("a", report, "Download the report"),
    copy,
    manageable && button("Rename", () => renameRun(run).then(refresh), "quiet"),
    manageable && button("Delete", async () => (await deleteRun(run)) && location.assign("/runs"), "quiet"),
  );
}

/** The two kinds of shell quote differently. @param {Run} run */
function showCommand({ command, command_powershell: powershell = command }) {
  /** @type {Record<string, string>} */
  const commands = { "macOS and Linux": command, PowerShell: powershell };
  const line = el("div");
  const show = (/** @type {string} */ shell) => fill(line, commandLine(commands[shell]));
  const usual = navigator.userAgent.includes("Windows") ? "PowerShell" : "macOS and Linux";
  fill(byId("command"), powershell !== command && segmented("Shell", Object.keys(commands), usual, show), show(usual));
}

/** @param {Run} run @param {RunRecord} record */
function showRecord(run, record) {
  const notes = noteList(notesOf(run, record));
  fill(byId("note-list"), notes);
  byId("notes").hidden = !notes;
  const paragraph = record.result?.paragraph ?? "";
  fill(byId("paragraph"), paragraph);
  fill(
    byId("copy-paragraph"),
    copyButton("Copy the paragraph", () => paragraph),
  );
  byId("write-up").hidden = !paragraph;
  showCommand(run);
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
  followRecord(
    run.id,
    (latest) => {
      record = latest;
      refresh();
    },
    (state) => {
      gone = state === "gone";
      if (gone) showUnavailable("This run has been deleted", "It was removed while you were watching it.");
      else byId("connection").hidden = state === "connected";
    },
  );
}
