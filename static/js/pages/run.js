import { isSpatial } from "../charts/heatmap.js";
import { datasetPath, request, runPath } from "../lib/api.js";
import { byId, el, idFromPath, messageOf } from "../lib/dom.js";
import { plural, significant } from "../lib/format.js";
import { modelTitle } from "../lib/models.js";
import { showUnavailable } from "../lib/widgets.js";
import { CrossvalView, scoresOf, scoresSentence } from "../run/crossval.js";
import { FitView } from "../run/fit-view.js";
import { followRun } from "../run/frame.js";
import { showVerdict } from "../run/verdict.js";

/** @import { Run } from "../lib/types.js" */
/** @import { RunRecord } from "../run/record.js" */

/** @param {Run} run @param {RunRecord} record */
function factsOf(run, { setup, result }) {
  return [
    modelTitle(setup?.model ?? String(run.settings.model ?? "")),
    setup?.positive ? `${setup.response} = ${setup.positive} counts as positive` : setup?.response,
    [run.settings.where ?? []].flat().join(", "),
    setup && plural(setup.rows, setup.map && isSpatial(setup.map) ? "point" : "row"),
    setup && `n\u00a0=\u00a0${significant(setup.order)}`,
    run.settings.preset === "paper" && "the paper’s preset",
    result?.seconds && `${significant(result.seconds, 2)}\u00a0s`,
  ];
}

function crossvalView() {
  const view = new CrossvalView();
  byId("crossval").append(el("div", { class: "card" }, view.element));
  byId("crossval").hidden = false;
  return view;
}

/** @param {Run} run */
function follow(run) {
  followRun(run, (refresh) => {
    const view = run.kind === "crossval" ? crossvalView() : new FitView(run, refresh);
    return {
      again: `${datasetPath(run.dataset)}?${new URLSearchParams({ from: run.id })}`,
      facts: (record) => factsOf(run, record),
      update(record) {
        const scores = run.kind === "crossval" ? scoresOf(record) : undefined;
        showVerdict(run, record, scores && scoresSentence(scores));
        view.update(record);
      },
    };
  });
}

try {
  /** @type {Run} */
  const run = await request("GET", `/api${runPath(idFromPath())}`);
  if (run.kind === "compare") location.replace(`/compare/${encodeURIComponent(run.id)}`);
  else follow(run);
} catch (error) {
  showUnavailable("This run cannot be shown", messageOf(error));
}
