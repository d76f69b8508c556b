// The body of a fit's page: the sandwich, the pictures that move with it, and the panels of its result.
import { SandwichChart } from "../charts/sandwich.js";
import { byId, el } from "../lib/dom.js";
import { CoefficientsPanel } from "./coefficients.js";
import { crossvalPanel } from "./crossval.js";
import { diagnosticsPanel } from "./diagnostics.js";
import { FittedPanel } from "./fitted.js";
import { MapsPanel } from "./maps.js";
import { methodTable } from "./method-table.js";
import { Replay } from "./replay.js";
import { SearchPanel } from "./search.js";
import { showReadout } from "./verdict.js";

/** @import { Result, Run } from "../lib/types.js" */
/** @import { RunRecord } from "./record.js" */

/** A run this short is over before the page can show it. */
const BLINK_SECONDS = 1;

export class FitView {
  #sandwich = new SandwichChart({ id: "sandwich" });
  #run;
  #replay;
  #panels;
  #finished = false;

  /** @param {Run} run @param {() => void} refresh asks the page for an update */
  constructor(run, refresh) {
    this.#run = run;
    this.#replay = new Replay(refresh);
    const maps = new MapsPanel(run.id, refresh);
    const others = [new CoefficientsPanel(refresh), new FittedPanel()];
    const search = new SearchPanel();
    this.#panels = [maps, search, ...others];
    byId("hero").prepend(this.#sandwich.element);
    byId("replay").append(this.#replay.element);
    byId("pictures").append(
      el(
        "div",
        { class: "columns" },
        others.map(({ element }) => element),
      ),
      maps.element,
      search.element,
    );
  }

  /** @param {RunRecord} record */
  update(record) {
    const { points, setup, result, active } = record;
    if (result && !this.#finished) this.#finish(result, setup?.order ?? 2);
    byId("live").hidden = !active && points.length === 0 && !record.search;
    // The kernel search comes before any curve, and has the stage meanwhile.
    byId("hero").hidden = byId("replay").hidden = Boolean(record.search) && points.length === 0;
    this.#replay.update(points, !active);
    const { until } = this.#replay;
    this.#sandwich.show({
      points,
      until,
      exact: setup?.exact,
      tolerance: setup?.tolerance,
      minibatch: setup?.minibatch,
      evidence: Number.isFinite(until) ? undefined : result?.evidence,
    });
    showReadout(record, until);
    for (const panel of this.#panels) panel.update(record, until);
  }

  /** @param {Result} result @param {number} order */
  #finish(result, order) {
    this.#finished = true;
    const sections = {
      diagnostics: diagnosticsPanel(result, order),
      methods: methodTable(result),
      crossval: result.outcome.kind !== "points" && crossvalPanel(this.#run),
    };
    for (const [id, content] of Object.entries(sections)) {
      if (!content) continue;
      byId(id).append(content);
      byId(id).hidden = false;
    }
    if (location.hash !== "#play") return;
    history.replaceState(null, "", location.pathname);
    if (result.seconds < BLINK_SECONDS && !matchMedia("(prefers-reduced-motion: reduce)").matches) this.#replay.play();
  }
}
