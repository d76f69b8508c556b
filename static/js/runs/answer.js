// A run's answer in a line, for lists.
import { gradeWords } from "../compare/wording.js";
import { capitalised, count, interval } from "../lib/format.js";

/** @import { Run } from "../lib/types.js" */

/** @param {Run} run */
export function answerOf({ result, place, error }) {
  if (result?.answer) return capitalised(result.answer);
  if (result?.evidence) return `Log evidence ${interval(result.evidence)}`;
  return result?.sentence ?? error ?? (place ? `Place ${count(place)} in the queue` : "");
}

/** What its badge says. @param {Run} run */
export function statusOf({ result, state }) {
  return result?.evidence?.status ?? (result?.grade ? gradeWords(result.grade) : state);
}
