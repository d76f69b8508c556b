// The formula as text. A copy behind it gives the box its height, and marks the place of an error.
import { el, fill } from "../lib/dom.js";
import { field } from "../lib/fields.js";

/** @import { Editor } from "../dataset/editor.js" */

export class FormulaBox {
  #input = el("textarea", { rows: 1, spellcheck: "false", autocapitalize: "off" });
  #copy = el("div", { "aria-hidden": "true" });
  element = field(
    { name: "formula", label: "Formula", hint: "It follows your choices. You can also type it, as in R." },
    this.#input,
  );
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    const frame = el("div", { class: "formula-box" });
    this.#input.replaceWith(frame);
    frame.append(this.#copy, this.#input);
    this.#input.addEventListener("input", () => editor.typeFormula(this.#input.value));
    this.#input.addEventListener("blur", () => this.update());
    this.#input.addEventListener("scroll", () => this.#copy.scrollTo(0, this.#input.scrollTop));
    // A formula is one line, so Enter asks for nothing.
    this.#input.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  }

  update() {
    const { formulaText, error } = this.#editor;
    // An emptied box means the suggestion, which must not appear under the user's hands.
    const emptied = document.activeElement === this.#input && this.#input.value.trim() === "";
    if (!emptied && this.#input.value !== formulaText) this.#input.value = formulaText;
    const letters = [...this.#input.value, " "];
    const [from, to] = error?.span ?? [0, 0];
    const piece = (/** @type {number} */ start, end = letters.length) => letters.slice(start, end).join("");
    const end = error?.span ? Math.max(to, from + 1) : 0;
    fill(this.#copy, piece(0, from), error?.span && el("mark", {}, piece(from, end)), piece(end));
    this.#input.ariaInvalid = error?.field === "formula" ? "true" : null;
    this.element.hidden = !this.#editor.applying("formula");
  }
}
