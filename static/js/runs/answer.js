// A run's answer in a line, for lists.
import { gradeWords } from "../compare/wording.js";
import { capitalised, count, interval } from "../lib/format.js";
import { badge } from "../lib/widgets.js";
import { caveatOf } from "../run/advice.js";

/** @import { Run } from "../lib/types.js" */

/** @param {Run} run */
export function answerOf({ kind, result, place, error }) {
  // A comparison's starts with a model's terms, whose case is the user's.
  if (result?.answer) return kind === "compare" ? result.answer : capitalised(result.answer);
  if (result?.evidence) return `Log evidence ${interval(result.evidence)}`;
  return result?.sentence ?? error ?? (place ? `Place ${count(place)} in the queue` : "");
}

/** As on its own page, a run with a warning does not look clean. @param {Run} run */
export function badgeOf({ result, state }) {
  const status = result?.evidence?.status ?? (result?.grade ? gradeWords(result.grade) : state);
  return badge(status, caveatOf(result?.advice ?? []));
}
