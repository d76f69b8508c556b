// Keeps only the rows that meet some conditions.
import { columnChoice, onPick } from "../builder/controls.js";
import { button, el, fill } from "../lib/dom.js";
import { fieldGroup, pair, select } from "../lib/fields.js";
import { count } from "../lib/format.js";
import { conditionOf, conditionTexts, SIGNS } from "./conditions.js";
import { asList, findColumn } from "./draft.js";

/** @import { Choice } from "../lib/fields.js" */
/** @import { Condition } from "./conditions.js" */
/** @import { Editor } from "./editor.js" */

/** Adds a value that the list lacks, so that nothing given is lost. @param {Choice[]} choices @param {string} value */
const selectWith = (choices, value) =>
  select(choices.some((choice) => pair(choice)[0] === value) ? choices : [...choices, value], value);

export class RowFilter {
  #rows = el("div", { class: "stack close" });
  #add = button("Add a condition", () => this.#append());
  element = fieldGroup({ name: "where", label: "Keep only rows where" }, this.#rows, el("p", {}, this.#add));
  /** Those still being filled in are here, and not yet in the draft. @type {Condition[]} */
  #conditions = [];
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    this.#add.id = "add-condition";
  }

  /** Follows a change that was made elsewhere. */
  update() {
    const names = this.#editor.dataset.columns.map(({ name }) => name);
    const wanted = asList(this.#editor.draft.where).map((text) => conditionOf(names, text));
    if (String(conditionTexts(wanted)) === String(conditionTexts(this.#conditions))) return;
    this.#conditions = wanted;
    this.#draw();
  }

  #append() {
    this.#conditions.push({ column: this.#editor.dataset.columns[0].name, sign: "=", value: "" });
    this.#draw();
    this.#focus(this.#conditions.length - 1);
  }

  /** @param {number} index */
  #focus(index) {
    (this.#rows.children[index]?.querySelector("select") ?? this.#add).focus();
  }

  #commit() {
    this.#editor.change({ where: conditionTexts(this.#conditions) });
  }

  #draw() {
    const rule = "With “is” twice on one column, either will do. Every other condition must hold.";
    fill(
      this.#rows,
      this.#conditions.map((condition, i) => this.#row(condition, i)),
      this.#conditions.length > 1 && el("p", { class: "hint" }, rule),
    );
  }

  /** @param {Condition} condition @param {number} index */
  #row(condition, index) {
    const { dataset } = this.#editor;
    const { kind, levels, order, counts } = findColumn(dataset, condition.column) ?? {};
    const restructure = (/** @type {Condition[]} */ conditions) => {
      this.#conditions = conditions;
      this.#draw();
      this.#focus(index);
      this.#commit();
    };
    const column = onPick(selectWith(dataset.columns.map(columnChoice), condition.column), (name) =>
      restructure(this.#conditions.with(index, { column: name, sign: "=", value: "" })),
    );
    const ordered = kind === "number" || kind === "date" || order || !["=", "!="].includes(condition.sign);
    const sign = select(ordered ? SIGNS : SIGNS.slice(0, 2), condition.sign);
    /** @type {Choice[] | undefined} */
    const values = levels?.map((level, i) => [level, `${level} (${count(counts?.[i])})`]);
    const value = values
      ? selectWith([["", "Choose a value"], ...values], condition.value)
      : el("input", { type: "text", value: condition.value, spellcheck: "false" });
    for (const [part, control] of Object.entries({ column, sign, value })) {
      Object.assign(control, { name: `where-${part}`, ariaLabel: `The ${part} of condition ${index + 1}` });
      if (part === "column") continue;
      control.addEventListener("input", () => {
        Object.assign(condition, { [part]: control.value });
        this.#commit();
      });
    }
    const remove = () => restructure(this.#conditions.toSpliced(index, 1));
    return el(
      "div",
      { class: "condition" },
      column,
      sign,
      value,
      button("Remove", remove, "quiet", `Remove condition ${index + 1}`),
    );
  }
}
