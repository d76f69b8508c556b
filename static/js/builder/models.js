// The kinds of model: first those that suit the response, each with a line on when to use it.
import { el } from "../lib/dom.js";
import { findModel, MODELS } from "../lib/models.js";

/** @import { Editor } from "../dataset/editor.js" */

/** @param {Editor} editor @param {boolean} unfolded whether the others were in view */
export function modelPicker(editor, unfolded) {
  const chosen = editor.shown.model;
  const ranked = editor.check?.models ?? [];
  const unranked = MODELS.filter(({ name }) => !ranked.some((other) => other.name === name));
  const all = [...ranked, ...unranked.map(({ name }) => ({ name, suits: false, why: "" }))];
  /** @param {(typeof all)[number]} model */
  const option = ({ name, suits, why }) => {
    const { title, about } = findModel(name) ?? { title: name, about: "" };
    const onchange = () => editor.chooseModel(name);
    const radio = el("input", { type: "radio", name: "model", value: name, checked: name === chosen, onchange });
    return el("label", {}, radio, el("span", {}, title, el("span", { class: "hint" }, (!suits && why) || about)));
  };
  const inView = all.filter(({ name, suits }) => suits || name === chosen);
  const others = all.filter((model) => !inView.includes(model));
  return el(
    "div",
    { class: "stack close", role: "radiogroup", "aria-label": "Model", "data-field": "model" },
    el("div", { class: "options" }, inView.map(option)),
    others.length > 0 &&
      el(
        "details",
        { open: unfolded || inView.length === 0 },
        el("summary", {}, "Other models"),
        el("div", { class: "options" }, others.map(option)),
      ),
  );
}
