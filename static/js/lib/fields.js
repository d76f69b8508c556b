// Form fields: a label, a control, a one-line explanation and a place for an error.
// A field's name is the JSON name of its setting, so the server's errors find it.
import { ApiError } from "./api.js";
import { el, messageOf, showPageError } from "./dom.js";

/** @typedef {{name: string, label: string, hint?: string, layout?: "wide" | "inline"}} About */
/** A value, or a value and its label. @typedef {string | [string, string]} Choice */

let serial = 0;
const newId = () => `field-${++serial}`;

/** @param {Choice} choice @returns {[string, string]} */
export const pair = (choice) => (typeof choice === "string" ? [choice, choice] : choice);

/** @param {About} about @param {HTMLElement} described */
function hintFor({ hint }, described) {
  if (!hint) return null;
  const id = newId();
  described.setAttribute("aria-describedby", id);
  return el("p", { class: "hint", id }, hint);
}

/** @param {About} about */
const frame = ({ name, layout }) => ({ class: `field ${layout ?? ""}`, "data-field": name });

/** Wraps any one control as a field. @param {About} about @param {HTMLElement} control */
export function field(about, control) {
  control.id = newId();
  control.setAttribute("name", about.name);
  return el("div", frame(about), el("label", { for: control.id }, about.label), control, hintFor(about, control));
}

/** Wraps several controls as one field. @param {About} about @param {...Node} controls */
export function fieldGroup(about, ...controls) {
  const group = el("fieldset", frame(about), el("legend", {}, about.label), ...controls);
  group.append(hintFor(about, group) ?? "");
  return group;
}

/** For text and numbers alike. The placeholder shows the default. @param {About & {value?: unknown, placeholder?: string}} about */
export function textField(about) {
  const { value, placeholder } = about;
  const attributes = {
    type: "text",
    value: String(value ?? ""),
    placeholder,
    autocomplete: "off",
    spellcheck: "false",
  };
  return field(about, el("input", attributes));
}

/** @param {Choice[]} choices @param {string} [value] */
export function select(choices, value) {
  const options = choices.map(pair).map(([key, label]) => el("option", { value: key, selected: key === value }, label));
  return el("select", {}, options);
}

/** @param {About & {choices: Choice[], value?: string}} about */
export function selectField(about) {
  return field(about, select(about.choices, about.value));
}

/** @param {string} name @param {string} value @param {string} label @param {boolean} checked */
export function checkbox(name, value, label, checked) {
  return el("label", { class: "check" }, el("input", { type: "checkbox", name, value, checked }), label);
}

/** @param {About & {value?: boolean}} about */
export function checkField(about) {
  const box = checkbox(about.name, "on", about.label, about.value ?? false);
  return el("div", frame(about), box, hintFor(about, /** @type {HTMLElement} */ (box.firstChild)));
}

/** Ticks for several choices, with All and None when there are many. @param {About & {choices: Choice[], value: string[]}} about */
export function checkList(about) {
  const ticked = new Set(about.value);
  const boxes = about.choices.map(pair).map(([key, label]) => checkbox(about.name, key, label, ticked.has(key)));
  const list = el("div", { class: "check-list" }, boxes);
  /** @param {string} label @param {boolean} checked */
  const setAll = (label, checked) => {
    const onclick = () => {
      for (const input of list.querySelectorAll("input")) input.checked = checked;
      list.querySelector("input")?.dispatchEvent(new Event("change", { bubbles: true }));
    };
    return el("button", { type: "button", class: "button quiet", onclick }, label);
  };
  const shortcuts = el("div", { class: "shortcuts" }, setAll("All", true), setAll("None", false));
  return fieldGroup(about, list, ...(boxes.length > 3 ? [shortcuts] : []));
}

/**
 * A switch between a few views.
 * @param {string} label for screen readers
 * @param {Choice[]} choices
 * @param {string} value
 * @param {(value: string) => void} onChange
 */
export function segmented(label, choices, value, onChange) {
  const name = newId();
  const options = choices.map(pair).map(([key, text]) => {
    const radio = el("input", {
      type: "radio",
      name,
      value: key,
      checked: key === value,
      onchange: () => onChange(key),
    });
    return el("label", {}, radio, text);
  });
  return el("div", { class: "segmented", role: "radiogroup", "aria-label": label }, options);
}

/**
 * Reads a typed number: undefined when blank, and the text itself when it is no
 * number, so that the server names the fault. "0,5" is a half; "1,000" is left as ambiguous.
 * @param {FormDataEntryValue | null} entry
 */
export function typedNumber(entry) {
  const text = String(entry ?? "").trim();
  if (text === "") return undefined;
  const plain = text.replace("−", "-");
  const value = Number(/^-?[1-9]\d{0,2},\d{3}$/.test(plain) ? plain : plain.replace(",", "."));
  return Number.isFinite(value) ? value : text;
}

/** @param {HTMLElement} form */
export function clearErrors(form) {
  for (const message of form.querySelectorAll(".field-error, .form-error")) message.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-errormessage");
  }
}

/** Shows an error beside its field, unfolding it if need be, or else at the form's end. @param {HTMLElement} form @param {unknown} error */
function showError(form, error) {
  clearErrors(form);
  const name = error instanceof ApiError ? error.field : undefined;
  const places = name ? [...form.querySelectorAll(`[data-field="${CSS.escape(name)}"]`)] : [];
  const place = places.find((one) => !one.closest("[hidden]"));
  const look = place ? "field-error" : "form-error notice bad";
  const message = el("p", { class: look, role: "alert", id: newId() }, messageOf(error));
  (place ?? form.querySelector(".launch") ?? form).append(message);
  place?.closest("details")?.setAttribute("open", "");
  const control = place?.querySelector("input, select, textarea");
  if (control instanceof HTMLElement) {
    control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-errormessage", message.id);
    control.focus();
  }
  message.scrollIntoView({ block: "nearest" });
}

/** Each arrow key changes a control, so a choice by keyboard counts only when the keys have rested this long. */
const KEYBOARD_REST_MS = 900;

/** For controls whose change starts a run. @param {HTMLElement} group holds them @param {() => Promise<unknown>} action */
export function onSettledChange(group, action) {
  let delay = 0;
  let timer = 0;
  group.addEventListener("keydown", () => (delay = KEYBOARD_REST_MS));
  group.addEventListener("pointerdown", () => (delay = 0));
  group.addEventListener("change", () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => action().catch(showPageError), delay);
  });
}

/** Handles a form's submission, once at a time, and shows its failure. @param {HTMLFormElement} form @param {(data: FormData, pressed: string) => unknown} action takes the pressed button's value too */
export function onSubmit(form, action) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    event.submitter?.setAttribute("aria-disabled", "true");
    clearErrors(form);
    try {
      await action(new FormData(form), event.submitter?.getAttribute("value") ?? "");
    } catch (error) {
      showError(form, error);
    } finally {
      form.ariaBusy = null;
      event.submitter?.removeAttribute("aria-disabled");
    }
  });
}
