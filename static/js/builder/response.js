// The left side of the formula: the response, and the columns that say how to read it.
import { findColumn, levelsOf } from "../dataset/draft.js";
import { settingField } from "../dataset/setting-field.js";
import { button, el } from "../lib/dom.js";
import { fieldGroup, selectField } from "../lib/fields.js";
import { plural } from "../lib/format.js";
import { columnChoice, onPick } from "./controls.js";
import { variableOf, withoutColumn, withRole } from "./formula.js";

/** @import { Editor } from "../dataset/editor.js" */
/** @import { Choice } from "../lib/fields.js" */
/** @import { Column, Setting } from "../lib/types.js" */
/** @import { Formula, Role, Variable } from "./types.js" */

/** @param {Column} column */
const isCount = ({ whole, min = -1 }) => Boolean(whole) && min >= 0;
/** @param {Column} column */
const isAmount = ({ kind, min = -1 }) => kind === "number" && min >= 0;
/** @param {Column} column */
const isTwoValued = (column) => column.kind === "number" && (levelsOf(column)?.length ?? 3) <= 2;

/**
 * Each role is offered for the responses that could have it, with the columns that could fill it.
 * @type {{role: Role | "exposure", label: string, hint: string, of: (response: Column) => boolean, takes: (column: Column) => boolean}[]}
 */
const ROLES = [
  {
    role: "trials",
    label: "Trials",
    hint: "The total, if the response counts successes.",
    of: isCount,
    takes: isCount,
  },
  {
    role: "failures",
    label: "Failures",
    hint: "The failures, if the response counts successes.",
    of: isCount,
    takes: isCount,
  },
  {
    role: "exposure",
    label: "Exposure",
    hint: "The time or population behind each count.",
    of: isCount,
    takes: isAmount,
  },
  {
    role: "status",
    label: "Censoring",
    hint: "For a time: a column whose larger value says that the event was seen.",
    of: (response) => isAmount(response) && !isTwoValued(response),
    takes: isTwoValued,
  },
  { role: "weights", label: "Weights", hint: "How many cases each row stands for.", of: () => true, takes: isCount },
];

/** Each says what kind of thing the response is, so one of them rules out the others. */
const RIVAL_ROLES = ["trials", "failures", "exposure", "status"];

/** @param {Editor} editor @param {Formula} formula @param {Column} response */
function roleFields(editor, formula, response) {
  const { trials, failures, status } = formula.response;
  const settled = Boolean(trials ?? failures ?? status ?? formula.offsets[0]);
  return ROLES.flatMap(({ role, label, hint, of, takes }) => {
    const exposure = role === "exposure";
    const call = exposure ? "log" : "";
    const now = exposure ? formula.offsets[0] : formula.response[role];
    const columns = editor.dataset.columns.filter((column) => column !== response && takes(column));
    const ruledOut = settled && RIVAL_ROLES.includes(role);
    if (!now && (ruledOut || !of(response) || columns.length === 0)) return [];
    const isListed = now?.function === call && columns.some(({ name }) => name === now.column);
    const value = isListed ? now?.column : now?.text;
    /** @type {Choice[]} */
    const choices = [["", "None"], ...columns.map(columnChoice), ...(now && !isListed ? [now.text] : [])];
    return onPick(selectField({ name: role, label, hint, choices, value }), (name) => {
      const variable = name ? variableOf(name, call) : undefined;
      if (!exposure) return editor.edit(withRole(formula, role, variable));
      const offsets = [...(variable ? [variable] : []), ...formula.offsets.slice(1)];
      editor.edit({ ...(name ? withoutColumn(formula, name) : formula), offsets });
    });
  });
}

/** @param {Editor} editor @param {Formula} formula @param {Variable} value */
function scaleField(editor, formula, value) {
  /** @type {Choice[]} */
  const choices = [
    ["", "As it is"],
    ["log", "Its logarithm"],
    ["sqrt", "Its square root"],
  ];
  const about = { name: "scale", label: "Scale", hint: "The evidence is still of the values themselves." };
  return onPick(selectField({ ...about, choices, value: value.function }), (call) =>
    editor.edit(withRole(formula, "value", variableOf(value.column, call))),
  );
}

/** @param {Editor} editor @param {Setting} setting @param {Column} response */
function positiveField(editor, setting, response) {
  /** @type {Choice[] | undefined} */
  const choices = levelsOf(response)?.map((level) => {
    const rows = response.counts?.[response.levels?.indexOf(level) ?? -1];
    return [level, rows ? `${level} (${plural(rows, "row")})` : level];
  });
  return settingField(setting, editor.shown, editor.change, choices);
}

/** Puts the response's words in order. @param {Editor} editor @param {Setting} setting @param {Column} response */
function orderField(editor, { name, label }, response) {
  const given = [editor.shown[name] ?? []].flat();
  const all = levelsOf(response) ?? [];
  const known = given.flatMap((entry) => (all.includes(entry) ? entry : entry.split(/\s*,\s*/)));
  const words = known.length > 0 ? known : all;
  /** @param {number} from @param {number} to @param {string} arrow @param {string} way */
  const move = (from, to, arrow, way) => {
    const moved = () => editor.change({ [name]: words.toSpliced(from, 1).toSpliced(Math.max(0, to), 0, words[from]) });
    return button(arrow, moved, "quiet", `Move ${words[from]} ${way}`);
  };
  const items = words.map((word, i) =>
    el("li", {}, el("span", {}, word), move(i, i - 1, "↑", "earlier"), move(i, i + 1, "↓", "later")),
  );
  const confirm = known.length === 0 && button("Use this order", () => editor.change({ [name]: words }));
  return fieldGroup(
    { name, label, hint: "The lowest comes first.", layout: "wide" },
    el("ol", { class: "ordered-words" }, items),
    el("p", {}, confirm),
  );
}

/** @param {Editor} editor @param {boolean} unfolded whether the further roles were in view */
export function responseFields(editor, unfolded) {
  const { dataset, formula } = editor;
  const value = formula?.response.value;
  const response = findColumn(dataset, value?.column ?? String(editor.shown.response ?? ""));
  const choices = [...(response ? [] : [/** @type {Choice} */ (["", value?.text ?? "Choose a column"])])];
  choices.push(...dataset.columns.map(columnChoice));
  const picker = onPick(selectField({ name: "response", label: "Response", choices, value: response?.name }), (name) =>
    editor.chooseResponse(name),
  );
  if (!formula || !value || !response) return [el("div", { class: "fields" }, picker)];

  const [positive, levels] = [editor.applying("positive"), editor.applying("levels")];
  const { trials, failures } = formula.response;
  const scalable = isAmount(response) && !isTwoValued(response) && !trials && !failures;
  const roles = editor.applying("formula")
    ? [...roleFields(editor, formula, response), ...(scalable ? [scaleField(editor, formula, value)] : [])]
    : [];
  const inUse = roles.filter((field) => field.querySelector("select")?.value);
  const spare = roles.filter((field) => !inUse.includes(field));
  const offered = spare.map((field) => field.querySelector("label")?.textContent?.toLowerCase());
  return [
    el(
      "div",
      { class: "fields" },
      picker,
      positive && !trials && !failures && positiveField(editor, positive, response),
      levels && response.kind !== "number" && orderField(editor, levels, response),
      inUse,
    ),
    spare.length > 0 &&
      el(
        "details",
        { open: unfolded },
        el("summary", {}, `More about the response: ${offered.join(", ")}`),
        el("div", { class: "fields" }, spare),
      ),
  ];
}
