// Gets a file to the server: dropped, chosen or pasted.
import { readingFields } from "../dataset/reading-form.js";
import { ApiError, datasetPath, upload } from "../lib/api.js";
import { ask } from "../lib/dialog.js";
import { byId, el, fill, messageOf, setText } from "../lib/dom.js";
import { field, onSubmit } from "../lib/fields.js";
import { bytes } from "../lib/format.js";

/** @import { ReadingOptions } from "../lib/types.js" */

const zone = byId("drop");
const progress = /** @type {HTMLProgressElement} */ (byId("upload-progress"));
/** @type {AbortController | undefined} */
let underWay;

/** @param {boolean} busy */
function setBusy(busy) {
  byId("drop-idle").hidden = busy;
  byId("drop-busy").hidden = !busy;
}

/** @param {File} file @param {ReadingOptions} [options] */
async function send(file, options = {}) {
  if (underWay) return;
  underWay = new AbortController();
  /** @param {number} share */
  const onProgress = (share) => {
    if (share < 1) progress.value = share;
    else progress.removeAttribute("value");
    setText(byId("upload-status"), `${share < 1 ? "Uploading" : "Reading"} ${file.name} (${bytes(file.size)})…`);
  };
  byId("upload-error").hidden = true;
  onProgress(0);
  setBusy(true);
  zone.scrollIntoView({ block: "nearest" });
  try {
    const dataset = await upload(file, options, onProgress, underWay.signal);
    location.assign(datasetPath(dataset.id));
  } catch (error) {
    if (!underWay.signal.aborted) showFailure(file, options, error);
    setBusy(false);
  } finally {
    underWay = undefined;
  }
}

/** Says why, and where the reading may be at fault offers to set it by hand. @param {File} file @param {ReadingOptions} options @param {unknown} error */
function showFailure(file, options, error) {
  const again = el("button", { type: "submit", class: "button" }, "Try again");
  const fields = readingFields(options);
  const form = el("form", { class: "stack" }, fields.element, el("p", {}, again));
  onSubmit(form, (data) => send(file, fields.read(data)));
  const unreadable = error instanceof ApiError && (error.status === 400 || error.status === 422) && file.size > 0;
  fill(
    byId("upload-error"),
    el("p", { class: "notice bad", role: "alert" }, el("strong", {}, `${file.name}: `), messageOf(error)),
    unreadable && el("details", { open: Boolean(error.field) }, el("summary", {}, "Say how to read it"), form),
  ).hidden = false;
}

/** @param {string} text */
function askForCells(text) {
  const hint = "Copy the cells with their headings, and paste them here.";
  const cells = el("textarea", { rows: 9, wrap: "off", spellcheck: "false" }, text);
  const body = [field({ name: "file", label: "Cells", hint }, cells)];
  ask({ title: "Paste from a spreadsheet", body, confirm: "Use these data" }, () => {
    if (cells.value.trim() === "") throw new ApiError("There is nothing here yet. Paste some cells first.", 0, "file");
    send(new File([cells.value], "Pasted cells"));
  });
}

export function connectUploader() {
  const picker = /** @type {HTMLInputElement} */ (byId("file"));
  byId("choose").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files?.[0]) send(picker.files[0]);
    picker.value = "";
  });
  byId("paste").addEventListener("click", () => askForCells(""));
  byId("upload-cancel").addEventListener("click", () => underWay?.abort());
  // The Back button may bring the page back as it was left, in mid-upload.
  addEventListener("pageshow", () => setBusy(Boolean(underWay)));

  // The whole page takes a drop, since a near miss would otherwise open the file in the browser.
  addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  addEventListener("dragleave", () => zone.classList.remove("over"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    if (event.dataTransfer?.files[0]) send(event.dataTransfer.files[0]);
  });
  addEventListener("paste", ({ clipboardData, target }) => {
    if (!clipboardData || (target instanceof Element && target.closest("input, dialog"))) return;
    // A spreadsheet puts a picture of the cells on the clipboard too, so the text comes first.
    const text = clipboardData.getData("text/plain");
    if (text.includes("\n")) askForCells(text);
    else if (clipboardData.files[0]) send(clipboardData.files[0]);
  });
}
