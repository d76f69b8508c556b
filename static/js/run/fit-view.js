// The body of a fit's page: the sandwich and its controls, what was found, and how it was checked.
import { SandwichChart } from "../charts/sandwich.js";
import { runPath } from "../lib/api.js";
import { byId, el, fill } from "../lib/dom.js";
import { listed } from "../lib/format.js";
import { MainMap } from "../maps/main-map.js";
import { differing, steered, whatMoved } from "./changes.js";
import { CoefficientsPanel } from "./coefficients.js";
import { crossvalPanel } from "./crossval.js";
import { diagnosticsPanel } from "./diagnostics.js";
import { effectsCard } from "./effects.js";
import { effectPlots, fitChecks } from "./findings.js";
import { FittedPanel } from "./fitted.js";
import { MapsPanel } from "./maps.js";
import { methodTable } from "./method-table.js";
import { changeDetector, followRecord } from "./record.js";
import { Replay } from "./replay.js";
import { SearchPanel } from "./search.js";
import { Steering } from "./steer.js";
import { Sweep } from "./sweep.js";
import { showReadout } from "./verdict.js";
import { noteVisit } from "./visits.js";

/** @import { Result, Run } from "../lib/types.js" */
/** @import { RunRecord } from "./record.js" */

/** Curves that were live on the page for less than this have not been seen, and play again. */
const WATCHABLE_MS = 3000;

export class FitView {
  #sandwich = new SandwichChart({ id: "sandwich", bare: true });
  #moved = el("p", { id: "moved", class: "moved", role: "status" });
  #sweep = new Sweep();
  /** Each method's own pictures, which stand in for the findings until those come. */
  #byMethod = el("div", { class: "columns" });
  #run;
  #replay;
  #steering;
  #maps;
  #panels;
  /** @type {Result | undefined} */
  #result;
  /** The run that this one is drawn over. @type {{id: string, record: RunRecord} | undefined} */
  #earlier;
  /** When the first point was drawn. @type {number | undefined} */
  #liveSince;
  #setupChanged = changeDetector();
  #pairChanged = changeDetector();

  /** @param {Run} run @param {() => void} refresh asks the page for an update */
  constructor(run, refresh) {
    this.#run = run;
    this.#replay = new Replay(refresh);
    this.#steering = new Steering(run, () => this.#result && this.#sweep.start(run, this.#result));
    const [maps, search] = [new MapsPanel(run.id, refresh), new SearchPanel()];
    const [coefficients, fitted] = [new CoefficientsPanel(refresh), new FittedPanel()];
    this.#maps = maps;
    const main = new MainMap(refresh, () => this.#foldMaps("BBVI against CHIVI"));
    byId("hero").before(main.element);
    this.#panels = [main, maps, search, coefficients, fitted];
    this.#sandwich.chart.plot.after(this.#replay.banner);
    fill(byId("hero"), this.#steering.element, this.#moved, this.#sandwich.element);
    fill(byId("replay"), this.#replay.element);
    fill(this.#byMethod, coefficients.element, fitted.element);
    fill(byId("pictures"), this.#sweep.element, this.#byMethod, maps.element, search.element);

    const id = new URLSearchParams(location.search).get("over");
    if (!id) return;
    followRecord(id, (record) => {
      if (record.active || record.points.length === 0) return;
      this.#earlier = { id, record };
      refresh();
    });
  }

  /** @param {RunRecord} record */
  update(record) {
    const { points, setup, result, active } = record;
    if (points.length > 0) this.#liveSince ??= performance.now();
    if (setup && this.#setupChanged(setup.model, setup.order)) this.#steering.show(setup);
    this.#steering.update(result, !active);
    if (result && !this.#result) this.#finish(result, setup?.order ?? 2);
    byId("live").hidden = points.length === 0 && !record.search;
    // The kernel search comes before any curve, and has the screen meanwhile.
    const noCurves = points.length === 0 && (!active || Boolean(record.search));
    for (const id of ["hero", "readout", "replay"]) byId(id).hidden = noCurves;
    this.#replay.update(points, !active);
    const { until } = this.#replay;
    this.#sandwich.show({
      points,
      until,
      exact: setup?.exact,
      tolerance: setup?.tolerance,
      minibatch: setup?.minibatch,
      evidence: Number.isFinite(until) ? undefined : result?.evidence,
      earlier: this.#earlierCurves(),
    });
    showReadout(record, until);
    for (const panel of this.#panels) panel.update(record, until);
    const led = byId("lead").querySelector(":scope > :not([hidden])");
    if (led && byId("readout").parentNode === byId("first-screen")) byId("diagnostics").before(byId("readout"));
    if (this.#pairChanged(this.#earlier?.record.result, result)) this.#showWhatMoved();
  }

  /** Folds each method's maps away, unless they are already. @param {string} title */
  #foldMaps(title) {
    const folded = this.#maps.element.closest("details");
    if (folded) return folded;
    const fold = el("details", { id: "map-fold" }, el("summary", {}, title));
    this.#maps.element.replaceWith(fold);
    fold.append(this.#maps.element);
    // Nothing in view further down moves in a replay now. The bar goes above the chart's words, whose length changes.
    this.#sandwich.chart.plot.parentElement?.after(byId("replay"));
    return fold;
  }

  #earlierCurves() {
    if (!this.#earlier) return undefined;
    const { points, result } = this.#earlier.record;
    const own = { model: String(this.#run.settings.model), settings: this.#run.settings };
    const changes = result ? differing(result, this.#result ?? own).map((name) => steered(result)[name]) : [];
    return { points, evidence: result?.evidence, label: ["Last run", listed(changes)].filter(Boolean).join(": ") };
  }

  #showWhatMoved() {
    const [before, after] = [this.#earlier?.record.result, this.#result];
    if (!this.#earlier || !before || !after) return;
    const link = el("a", { href: runPath(this.#earlier.id) }, "Open\u00a0the\u00a0last\u00a0run");
    fill(this.#moved, whatMoved(before, after), " ", link);
    for (const name of differing(before, after)) this.#steering.focus(name);
  }

  /** @param {Result} result @param {number} order */
  #finish(result, order) {
    this.#result = result;
    byId("diagnostics").append(diagnosticsPanel(result, order));
    byId("methods").append(methodTable(result));
    byId("checked").hidden = false;
    this.#byMethod.before(...[effectPlots(result), fitChecks(this.#run, result)].flatMap((section) => section ?? []));
    if (result.effects?.length) {
      byId("lead").append(effectsCard(this.#run, result));
      byId("methods").append(this.#byMethod);
      // The effect plots tell more than a map over two predictors does.
      this.#foldMaps("Maps over two predictors");
    }
    if (result.outcome.kind !== "points") {
      byId("checked").lastElementChild?.append(byId("crossval"));
      byId("crossval").append(crossvalPanel(this.#run));
      byId("crossval").hidden = false;
    }
    // What came from the store was never live, however long it took to arrive.
    const watched = this.#run.state !== "done" && performance.now() - (this.#liveSince ?? 0) > WATCHABLE_MS;
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (noteVisit(this.#run.id) && !watched && !still) this.#replay.introduce();
  }
}
