// Group terms: the columns that the rows are grouped by, and what each group has of its own.
import { findColumn } from "../dataset/draft.js";
import { button, el } from "../lib/dom.js";
import { select } from "../lib/fields.js";
import { chip, columnChoice, gist, onPick, termLabel } from "./controls.js";
import { holds, otherColumns, pairable, sameTerm, termText, variableOf, withoutColumn } from "./formula.js";

/** @import { Editor } from "../dataset/editor.js" */
/** @import { Choice } from "../lib/fields.js" */
/** @import { Formula, Group } from "./types.js" */

/** @param {Editor} editor @param {Formula} formula @param {Group} group @param {number} index */
function groupRow(editor, formula, group, index) {
  const { by, slopes, intercept, independent } = group;
  const name = termLabel(by);
  /** @param {Partial<Group>} changes */
  const change = (changes) => editor.edit({ ...formula, groups: formula.groups.with(index, { ...group, ...changes }) });
  const remove = () => editor.edit({ ...formula, groups: formula.groups.toSpliced(index, 1) });

  const plain = pairable(formula).flatMap((variable) => (holds(by, [variable]) ? [] : [[variable]]));
  const offers = [...plain, ...slopes.filter((slope) => !plain.some((other) => sameTerm(slope, other)))];
  const ticks = offers.map((term) =>
    chip(
      `slope-${index}`,
      termText(term),
      termLabel(term),
      slopes.some((slope) => sameTerm(slope, term)),
      (on) => {
        const next = on ? [...slopes, term] : slopes.filter((slope) => !holds(slope, term));
        change({ slopes: next, intercept: intercept || next.length === 0 });
      },
    ),
  );
  // Where classes are numbered afresh in each school, a class is known only by both.
  const outer = formula.groups.slice(0, index).flatMap((other) => (other.by.length === 1 ? other.by : []));
  const nestings = outer.map((variable) =>
    chip(`within-${index}`, variable.text, `nested in ${termLabel([variable])}`, holds(by, [variable]), (on) => {
      const rest = by.filter(({ text }) => text !== variable.text);
      if (on || rest.length > 0) change({ by: on ? [variable, ...rest] : rest });
    }),
  );
  const correlated = chip(
    `correlated-${index}`,
    "on",
    "a group’s level and slopes may be correlated",
    !independent,
    (on) => change({ independent: !on }),
  );
  const lead = intercept ? "And its own slope of" : "Its own slope of";
  const column = by.length === 1 && findColumn(editor.dataset, by[0].column);
  const size = column && column.kind !== "number" ? ` (${gist(column)})` : "";
  return el(
    "div",
    { class: "group", role: "group", "aria-label": `Grouped by ${name}` },
    el("p", {}, "Each ", el("strong", {}, name), `${size} has its own ${intercept ? "level" : "slope"}.`),
    button("Remove", remove, "quiet", `Do not group by ${name}`),
    ticks.length > 0 &&
      el("div", { class: "chips scrolls", role: "group", "aria-label": lead }, el("span", {}, lead), ticks),
    el("div", { class: "chips" }, slopes.length + Number(intercept) > 1 && correlated, nestings),
  );
}

/** @param {Editor} editor @param {Formula} formula */
export function groupList(editor, formula) {
  const taken = otherColumns(formula);
  const columns = editor.dataset.columns.filter(
    ({ name, kind, whole }) => !taken.includes(name) && (kind !== "number" || whole),
  );
  const first = formula.groups.length === 0;
  /** @type {Choice[]} */
  const choices = [["", first ? "Rows are grouped by…" : "And also by…"], ...columns.map(columnChoice)];
  const picker = Object.assign(select(choices), { name: "group", ariaLabel: "A column that the rows are grouped by" });
  onPick(picker, (name) => {
    const rest = withoutColumn(formula, name);
    const group = { by: [variableOf(name)], intercept: true, slopes: [], independent: false };
    editor.edit({ ...rest, groups: [...rest.groups, group] });
  });
  const hint =
    "Several rows from one person, site or batch are more alike than the rest. Saying so keeps the evidence honest.";
  return [
    ...formula.groups.map((group, i) => groupRow(editor, formula, group, i)),
    columns.length > 0 && picker,
    first && el("p", { class: "hint" }, columns.length > 0 ? hint : "No column here could name a group."),
  ];
}
