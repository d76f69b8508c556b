// What the server found in the draft, before Start: the rows it would use, a fault, and doubts with their remedies.
import { startRun } from "../lib/api.js";
import { button, el } from "../lib/dom.js";
import { count, plural } from "../lib/format.js";
import { findSetting, modelTitle } from "../lib/models.js";
import { noteList } from "../lib/widgets.js";
import { besideButton, withoutFlags } from "../run/advice.js";
import { settingOf } from "./draft.js";

/** @import { Remedy } from "../lib/types.js" */
/** @import { Child } from "../lib/dom.js" */
/** @import { Correct } from "./reading.js" */
/** @import { Editor } from "./editor.js" */

/** A notice, with the button that mends it. @param {"warning" | "bad"} look @param {string} text @param {Child} remedy */
export const finding = (look, text, remedy) =>
  el("div", { class: `notice finding ${look}` }, el("p", {}, withoutFlags(text)), remedy);

/** A remedy to the reading corrects the data set itself, where the user may. @param {Editor} editor @param {Remedy} remedy @param {Correct} correct */
function mend(editor, { kind, settings }, correct) {
  if (kind !== "fit") return startRun(editor.dataset.id, { ...settings, kind });
  const changes = editor.differences(settings);
  const reading = correct ? Object.keys(changes).filter((name) => findSetting(name)?.topic === "Reading") : [];
  editor.replace({ ...changes, ...Object.fromEntries(reading.map((name) => [name, undefined])) });
  const options = Object.fromEntries(reading.map((name) => [name, settings[name]]));
  return reading.length > 0 && correct?.({ ...editor.dataset.options, ...options });
}

/** @param {Editor} editor */
function fault(editor) {
  const { error, field } = editor.check?.error ?? {};
  if (!error) return null;
  const setting = field === "formula" ? undefined : findSetting(field ?? "");
  const isGiven = setting && settingOf(setting, editor.draft[setting.name]) !== undefined;
  const reset = isGiven && button(`Reset “${setting.label}”`, () => editor.replace({ [setting.name]: undefined }));
  // The place of a slip is marked in the formula itself.
  return Object.assign(finding("bad", error.replace(/ See character \d+ of the formula:.*/s, ""), reset), {
    id: "draft-error",
  });
}

/** @param {Editor} editor @param {Correct} correct @param {boolean} unfolded whether the notes were in view */
export function findings(editor, correct, unfolded) {
  const { check, dataset } = editor;
  if (!check) return [];
  const rows =
    check.rows === dataset.rows
      ? `all ${plural(dataset.rows, "row")}`
      : `${count(check.rows)} of ${plural(dataset.rows, "row")}`;
  const facts = [
    modelTitle(String(check.settings.model ?? "")),
    check.prior && `${check.prior} prior`,
    check.rows && rows,
  ];
  const doubts = (check.advice ?? []).map(({ text, remedy }) =>
    finding(
      "warning",
      besideButton({ text, remedy }),
      remedy && button(remedy.label, () => mend(editor, remedy, correct)),
    ),
  );
  const notes = check.notes ?? [];
  return [
    el("p", { id: "draft-facts" }, facts.filter(Boolean).join(" · ")),
    fault(editor),
    ...doubts,
    notes.length > 0 &&
      el("details", { open: unfolded }, el("summary", {}, plural(notes.length, "note")), noteList(notes)),
  ];
}
