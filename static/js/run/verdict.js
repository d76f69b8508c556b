// The top of the run page: the answer in a sentence, the status, and the bounds in numbers.
import { byId, fill, setText } from "../lib/dom.js";
import { count, decimalsFor, fixed, isFiniteNumber, plural, roundOutwards, significant } from "../lib/format.js";
import { badge } from "../lib/widgets.js";
import { adviceOf, caveatOf, remedyButton, warningList, withoutFlags } from "./advice.js";
import { changeDetector } from "./record.js";

/** @import { Run } from "../lib/types.js" */
/** @import { RunRecord } from "./record.js" */

/** @type {Record<string, string>} */
const UNDER_WAY = { crossval: "Testing on held-out rows…", compare: "Weighing the models…" };

/** What a run is doing, in words. @param {RunRecord} record */
export function progressInWords({ state, place, progress }) {
  if (state === "queued") {
    return (place ?? 1) > 1
      ? `${plural((place ?? 1) - 1, "run")} ahead of it. It starts by itself.`
      : "It is next, and starts by itself.";
  }
  const pieces = progress?.total ? ` (${count(progress.done ?? 0)} of ${count(progress.total)})` : "";
  return progress ? `${progress.message}${pieces}` : "Starting.";
}

/** @param {Run} run @param {RunRecord} record @returns {[answer: string, reason: string]} */
function words(run, record) {
  const { state, result, points } = record;
  switch (state) {
    case "queued":
      return ["Waiting for its turn…", progressInWords(record)];
    case "running":
      return [UNDER_WAY[run.kind] ?? "Closing in on the log evidence…", progressInWords(record)];
    case "failed":
      return ["This run failed.", record.error ?? ""];
    case "cancelled":
      return [
        "This run was cancelled.",
        points.length > 0
          ? "The curves show how far it got. They were not checked, so they are not an answer."
          : "It has no result.",
      ];
    default:
      return [result?.sentence ?? "", result?.evidence?.reason ?? result?.reason ?? ""];
  }
}

/** In characters. A longer answer is set smaller, to leave the chart its room. */
const LONG_ANSWER = 70;

/** The largest effect in words, unless the draws behind it failed their checks. @param {RunRecord} record */
const mainFinding = ({ result }) => (result?.evidence?.status === "unreliable" ? undefined : result?.findings?.[0]);

const statusChanged = changeDetector();
const adviceChanged = changeDetector();

/** @param {Run} run @param {RunRecord} record @param {string} [sentence] the answer of a run that is not a fit */
export function showVerdict(run, record, sentence) {
  const { result, setup, state } = record;
  const [answer, reason] = words(run, record);
  const finding = mainFinding(record);
  const headline = sentence ?? finding ?? answer;
  setText(byId("answer"), headline);
  byId("answer").classList.toggle("long", headline.length > LONG_ANSWER);
  setText(byId("evidence"), [finding && answer, result?.null?.sentence].filter(Boolean).join(" "));
  // Where there is more to say, why a tight run is tight is left to the fold.
  const crowded = (finding ?? result?.null) && result?.evidence?.status === "tight";
  setText(byId("reason"), crowded ? "" : withoutFlags(reason));
  byId("verdict").dataset.state = state;
  const advice = adviceOf(result ?? setup);
  const status = result?.evidence?.status ?? result?.verdict ?? state;
  const caveat = result ? caveatOf(advice) : "";
  if (statusChanged(status, caveat)) fill(byId("status"), badge(status, caveat));
  if (!adviceChanged(result, setup)) return;
  const remedies = (result?.remedies ?? []).map((remedy, i) => remedyButton(run, remedy, i === 0 ? "primary" : ""));
  const questions = (result?.questions ?? []).map((question) => remedyButton(run, question));
  fill(byId("remedies"), remedies).hidden = remedies.length === 0;
  fill(byId("questions"), questions).hidden = questions.length === 0;
  fill(byId("warnings"), warningList(run, advice)).hidden = advice.length === 0;
}

/** The reported interval, or in mid-run or mid-replay the curves' values. @param {RunRecord} record @param {number} until */
export function showReadout({ result, points, setup }, until) {
  const evidence = Number.isFinite(until) ? undefined : result?.evidence;
  const point = points.findLast(({ step }) => step <= until);
  const { lower, upper } = evidence ?? { lower: point?.elbo, upper: point?.cubo };
  const width = isFiniteNumber(lower) && isFiniteNumber(upper) ? upper - lower : undefined;
  const decimals = decimalsFor(width);
  const ends = evidence ? roundOutwards(evidence) : { lower: fixed(lower, decimals), upper: fixed(upper, decimals) };
  // Values on the way have no margin and have passed no check, so they are not called bounds.
  setText(byId("upper-title"), evidence ? "Upper bound" : "CUBO so far");
  setText(byId("lower-title"), evidence ? "Lower bound" : "ELBO so far");
  setText(byId("width-title"), evidence ? "Width" : "Gap so far");
  // The estimate rests on the same weights as the upper bound, and falls with it.
  const distrust = evidence?.status === "unreliable" ? "Not trusted" : undefined;
  setText(byId("upper"), distrust ?? ends.upper);
  setText(byId("lower"), ends.lower);
  setText(byId("estimate"), distrust ?? fixed(evidence?.estimate, decimals));
  setText(byId("width"), width === undefined ? "–" : width < 0 ? "Crossed" : `${significant(width)} nats`);
  const goal = setup ? `Tight is ${significant(setup.tolerance)} or less. ` : "";
  setText(byId("width-note"), `${goal}One nat is a factor of 2.72 in probability.`);
}
