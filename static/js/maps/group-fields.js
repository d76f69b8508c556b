// The choice of groups to compare: any column's levels or, on a shot chart, players by name.
import { columnChoice, onPick } from "../builder/controls.js";
import { asList, findColumn, levelsOf } from "../dataset/draft.js";
import { selectField } from "../lib/fields.js";
import { count, plural } from "../lib/format.js";

/** @import { Editor } from "../dataset/editor.js" */
/** @import { Choice } from "../lib/fields.js" */
/** @import { Column } from "../lib/types.js" */

const MOST_GROUPS = 6;
const [PLAYER, MADE] = ["PLAYER_NAME", "SHOT_MADE_FLAG"];

/** The levels of a column that the rows are kept to. @param {Editor} editor @param {string} column */
const keptLevels = ({ draft }, column) =>
  asList(draft.where).flatMap((entry) => (entry.startsWith(`${column}=`) ? entry.slice(column.length + 1) : []));

/** The conditions, with one column kept to some levels. @param {Editor} editor @param {string} column @param {string[]} levels */
const keeping = ({ draft }, column, levels) => [
  ...asList(draft.where).filter((entry) => !entry.startsWith(`${column}=`)),
  ...[...new Set(levels)].filter(Boolean).map((level) => `${column}=${level}`),
];

/** @param {Editor} editor @param {string} by */
const grouping = ({ draft }, by) => ({ by, fields: by ? draft.fields : "" });

/** @param {Column} column @param {string} noun @returns {[string, string][]} */
function levelChoices(column, noun) {
  const sizes = new Map(column.levels?.map((level, i) => [level, column.counts?.[i]]));
  return (levelsOf(column) ?? []).map((level) => {
    const size = sizes.get(level);
    return [level, size ? `${level} (${plural(size, noun)})` : level];
  });
}

/** One player, and whom or what they are set against. @param {Editor} editor @param {Column} players */
function playerFields(editor, players) {
  const { dataset, draft, change } = editor;
  const [first = "", second = ""] = keptLevels(editor, players.name);
  const choices = levelChoices(players, "shot");
  const made = findColumn(dataset, MADE)?.name;
  /** @param {string} one @param {string} other a player, the column of made shots, or nothing */
  const choose = (one, other) => {
    const rival = other !== made && one && other !== one ? other : "";
    const by = other === made ? made : rival && players.name;
    change({ where: keeping(editor, players.name, [one, rival]), ...grouping(editor, by) }, 0);
  };
  const against = draft.by === players.name ? second : draft.by === made && made ? made : "";
  /** @type {Choice[]} */
  const rivals = [["", "No one"], ...(first ? choices.filter(([name]) => name !== first) : [])];
  if (made) rivals.splice(1, 0, [made, "Made against missed"]);
  const hint = "Type the start of a name to jump to it.";
  const all = /** @type {Choice} */ (["", `All ${count(choices.length)} players together`]);
  return [
    onPick(selectField({ name: "player", label: "Player", choices: [all, ...choices], value: first, hint }), (one) =>
      choose(one, against),
    ),
    onPick(selectField({ name: "rival", label: "Compare with", choices: rivals, value: against }), (other) =>
      choose(first, other),
    ),
  ];
}

/** A choice for each group, among more levels than can be mapped. @param {Editor} editor @param {Column} column */
function levelFields(editor, column) {
  const kept = keptLevels(editor, column.name);
  const slots = Math.min(Math.max(kept.length + 1, 2), MOST_GROUPS);
  const choices = /** @type {Choice[]} */ ([["", "None"], ...levelChoices(column, "point")]);
  return Array.from({ length: slots }, (_, i) =>
    onPick(selectField({ name: `group-${i + 1}`, label: `Group ${i + 1}`, choices, value: kept[i] }), (level) =>
      editor.change({ where: keeping(editor, column.name, kept.toSpliced(i, 1, level)) }, 0),
    ),
  );
}

/** @param {Editor} editor */
export function groupFields(editor) {
  const { dataset, draft, shown } = editor;
  const size = (/** @type {Column | undefined} */ column) => (column && levelsOf(column)?.length) ?? 0;
  const players = dataset.suggestion.shot_chart ? findColumn(dataset, PLAYER) : undefined;
  const usable = dataset.columns.filter((one) => size(one) > 1 && one.name !== shown.x && one.name !== shown.y);
  const by = findColumn(dataset, String(draft.by ?? ""));
  if (usable.length === 0 && !by) return [];
  const choices = /** @type {Choice[]} */ ([
    ["", "Nothing"],
    ...[...new Set([...usable, by ?? []].flat())].map(columnChoice),
  ]);
  const hint = "Each group gets a map, and the result says whether they differ.";
  const picker = selectField({ name: "by", label: "Compare groups by", choices, value: by?.name, hint });
  return [
    ...(players && size(players) > 1 ? playerFields(editor, players) : []),
    onPick(picker, (name) => editor.change(grouping(editor, name), 0)),
    ...(by && size(by) > MOST_GROUPS && (by !== players || keptLevels(editor, by.name).length !== 2)
      ? levelFields(editor, by)
      : []),
  ];
}
