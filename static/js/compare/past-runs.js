// Compares runs that have already been made.
import { request } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { onSubmit } from "../lib/fields.js";
import { ago, interval, plural } from "../lib/format.js";

/** @import { Run } from "../lib/types.js" */

/** Queues a comparison of the runs' models, and goes to its page. @param {string[]} runs */
export async function compareRuns(runs) {
  const { id } = await request("POST", "/api/comparisons", { runs });
  location.assign(`/compare/${encodeURIComponent(id)}`);
}

/** @param {Run} run */
function choiceOf({ id, name, result, settings, created }) {
  const predictors = [settings.predictors ?? []].flat().join(", ");
  const about = [
    predictors,
    plural(result?.rows ?? 0, "row"),
    result?.evidence && interval(result.evidence),
    ago(created),
  ];
  const words = el("span", {}, name, el("span", { class: "hint" }, about.filter(Boolean).join(" · ")));
  return el("label", { class: "check" }, el("input", { type: "checkbox", name: "runs", value: id }), words);
}

/** A form to pick from a data set's finished fits, or null if it has fewer than two. @param {string} dataset */
export async function pastRunsForm(dataset) {
  /** @type {{runs: Run[]}} */
  const { runs } = await request("GET", `/api/runs?${new URLSearchParams({ dataset })}`);
  const fits = runs.filter(({ kind, state }) => kind === "fit" && state === "done");
  if (fits.length < 2) return null;
  const form = el(
    "form",
    { class: "stack close" },
    el("div", { class: "past-runs" }, fits.map(choiceOf)),
    el("p", {}, el("button", { type: "submit", class: "button", id: "rank" }, "Rank the ticked runs")),
  );
  onSubmit(form, (data) => compareRuns(data.getAll("runs").map(String)));
  return form;
}
