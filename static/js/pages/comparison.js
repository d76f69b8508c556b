import { modelTable } from "../compare/model-table.js";
import { ProbabilityCharts } from "../compare/probabilities.js";
import { RankingChart, showLead } from "../compare/ranking.js";
import { sensitivityChart } from "../compare/sensitivity.js";
import { modelPriorChoice, termTable } from "../compare/terms.js";
import { gradeWords, leadOf } from "../compare/wording.js";
import { request, runPath } from "../lib/api.js";
import { byId, fill, idFromPath, messageOf, setText } from "../lib/dom.js";
import { plural, significant } from "../lib/format.js";
import { modelTitle } from "../lib/models.js";
import { notice, showUnavailable } from "../lib/widgets.js";
import { followRun } from "../run/frame.js";
import { changeDetector, RunRecord } from "../run/record.js";
import { showVerdict } from "../run/verdict.js";

/** @import { Comparison, Entries } from "../compare/types.js" */
/** @import { Run } from "../lib/types.js" */

/** A comparison's setup and result have shapes of their own. @param {RunRecord} record */
function partsOf({ setup, result }) {
  return /** @type {{entries?: Entries, comparison?: Comparison}} */ (
    /** @type {unknown} */ ({ entries: setup, comparison: result })
  );
}

/** @param {Run} run @param {RunRecord} record */
function factsOf(run, record) {
  const { entries } = partsOf(record);
  if (!entries) return [];
  const { total, rows, outcome } = entries;
  return [
    plural(total, "model"),
    !run.settings.candidate && !run.settings.all_models && modelTitle(String(run.settings.model ?? "")),
    run.settings.prior_sd && `prior sd\u00a0${significant(Number(run.settings.prior_sd))}`,
    outcome.positive ? `${outcome.response} = ${outcome.positive} counts as positive` : outcome.response,
    [run.settings.where ?? []].flat().join(", "),
    `the same ${plural(rows, outcome.kind === "points" ? "point" : "row")} for all`,
    record.result && `${significant(record.result.seconds, 2)}\u00a0s`,
  ];
}

/** @param {Comparison} comparison */
function showFinished({ models, sensitivity }) {
  fill(byId("model-table"), modelTable(models));
  byId("models").hidden = false;
  if (!sensitivity) return;
  byId("charts").append(sensitivityChart(sensitivity, models[0].label));
  if (sensitivity.winner_changes) fill(byId("caveat"), notice(sensitivity.sentence, "warning")).hidden = false;
}

/** The result as the page's head says it: the Bayes factor first, and its strength as the status. @param {Run} run @param {Comparison} comparison */
function worded(run, comparison) {
  const { headline, grade } = leadOf(comparison);
  // The reason for a decided comparison is that same Bayes factor.
  const reason = comparison.decided ? "" : comparison.reason;
  const questions = [{ label: "See the best model’s effects and fit", kind: "fit", settings: comparison.best }];
  if (comparison.sensitivity_cut) {
    questions.push({
      label: "Vary the prior in full",
      kind: run.kind,
      settings: { ...run.settings, sensitivity: true },
    });
  }
  return { ...comparison, sentence: headline, verdict: gradeWords(grade), reason, questions };
}

/** @param {Run} run */
function comparisonBody(run) {
  const ranking = new RankingChart();
  const probabilities = new ProbabilityCharts();
  byId("hero").prepend(ranking.element);
  byId("charts").append(...probabilities.elements);
  fill(byId("model-prior"), modelPriorChoice(run));
  const leadersChanged = changeDetector();
  let finished = false;
  /** @type {ReturnType<typeof worded> | undefined} */
  let result;
  return {
    again: `/compare?${new URLSearchParams({ from: run.id })}`,
    facts: (/** @type {RunRecord} */ record) => factsOf(run, record),
    /** @param {RunRecord} record */
    update(record) {
      const { entries, comparison } = partsOf(record);
      const leaders = comparison ?? record.leaders;
      const final = Boolean(comparison ?? leaders?.settled);
      result = comparison && (result ?? worded(run, comparison));
      const early = record.active && final && leaders ? leadOf(leaders).headline : undefined;
      showVerdict(run, Object.assign(new RunRecord(), record, { result }), early);
      if (leaders && !final && !record.active) {
        setText(byId("caveat"), "The intervals show how far it got. They are not an answer.");
        byId("caveat").hidden = false;
      }
      byId("live").hidden = !leaders;
      if (!leaders || !entries || !leadersChanged(leaders)) return;
      ranking.show(leaders, entries.total);
      probabilities.show(leaders, entries.total);
      showLead(leaders, final);
      const inclusion = final && leaders.inclusion?.[0]?.grade ? leaders.inclusion : undefined;
      fill(byId("term-table"), inclusion && termTable(inclusion));
      byId("terms").hidden = !inclusion;
      if (comparison && !finished) showFinished(comparison);
      finished ||= Boolean(comparison);
    },
  };
}

try {
  /** @type {Run} */
  const run = await request("GET", `/api${runPath(idFromPath())}`);
  followRun(run, () => comparisonBody(run));
} catch (error) {
  showUnavailable("This comparison cannot be shown", messageOf(error));
}
