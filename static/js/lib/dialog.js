import { button, el } from "./dom.js";
import { onSubmit } from "./fields.js";

/**
 * Asks in a modal dialog. It stays open, with the error, when the action fails.
 * @param {{title: string, body: Node[], confirm: string, danger?: boolean}} question
 * @param {(data: FormData) => unknown} action
 * @returns {Promise<boolean>} whether the action was done
 */
export function ask({ title, body, confirm, danger }, action) {
  const dialog = el("dialog", { "aria-label": title });
  const cancel = button("Cancel", () => dialog.close());
  const submit = el("button", { type: "submit", class: `button ${danger ? "danger" : "primary"}` }, confirm);
  const form = el(
    "form",
    { class: "stack" },
    el("h2", {}, title),
    body,
    el("div", { class: "actions" }, cancel, submit),
  );
  onSubmit(form, async (data) => {
    await action(data);
    dialog.close("done");
  });
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
  dialog.querySelector("input")?.select();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    });
  });
}
