// The same run at five orders n: what n does to the bounds, and to the posterior's width.
import { Chart } from "../charts/chart.js";
import { legendOption, line, methodLine, tooltip, yAxisOver } from "../charts/look.js";
import { extent, padded } from "../charts/scale.js";
import { queueRun, runPath } from "../lib/api.js";
import { el, fill, rememberInAddress } from "../lib/dom.js";
import { fixed, interval, percent, significant } from "../lib/format.js";
import { METHODS } from "../lib/methods.js";
import { badge, table } from "../lib/widgets.js";
import { widthRatio } from "./changes.js";
import { followRecord } from "./record.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { Num, Result, Run } from "../lib/types.js" */
/** @import { RunRecord } from "./record.js" */
/** @typedef {{order: number, cubo: Num, elbo: Num, estimate: Num, width: number, trusted: boolean}} Trial */

export const ORDERS = [1.1, 1.5, 2, 3, 4];

/** @param {number} order @param {Result} result @returns {Trial} */
function trialOf(order, { methods: { bbvi, chivi }, evidence, plain }) {
  const estimate = evidence.status === "unreliable" ? null : evidence.estimate;
  const trusted = plain.status !== "unreliable";
  return { order, cubo: chivi.cubo, elbo: bbvi.elbo, estimate, width: widthRatio(chivi, bbvi), trusted };
}

/** @param {Look} look @param {string} method @param {string} name @param {Trial[]} trials @param {(trial: Trial) => Num} value @returns {Option} */
function curve(look, method, name, trials, value) {
  const data = trials.map((trial) => ({
    value: [trial.order, value(trial)],
    symbol: method === "chivi" && !trial.trusted ? "emptyDiamond" : METHODS[method].symbol,
  }));
  return { ...methodLine(look, method), name, data, symbol: METHODS[method].symbol, symbolSize: 5 * look.stroke };
}

/** @param {Look} look @param {string} name the y axis's @param {number} least its least span @param {Option[]} series @returns {Option} */
function overOrders(look, name, least, series) {
  const values = series.flatMap(({ data }) => data.map((/** @type {Option} */ point) => point.value[1]));
  const { left, yAxis } = yAxisOver(look, padded(extent(values) ?? [0, 1], 0.12, least));
  const names = series.map((one) => one.name);
  const { legend, top } = legendOption(look, names);
  const marks = { customValues: ORDERS };
  const xAxis = {
    name: "Order n",
    min: 0.95,
    max: 4.15,
    axisLabel: marks,
    axisTick: marks,
    splitLine: { show: false },
  };
  return { legend, grid: { left, top }, xAxis, yAxis: { ...yAxis, name }, series };
}

/** @param {number} ratio */
const againstBbvi = (ratio) => `${percent(Math.abs(ratio - 1), 1)} ${ratio < 1 ? "narrower" : "wider"}`;

export class Sweep {
  #bounds = new Chart({ id: "sweep-bounds", title: "The bounds", base: "fixed", height: (_, rem) => 15 * rem });
  #widths = new Chart({
    id: "sweep-widths",
    title: "The posterior’s width",
    base: "fixed",
    height: (_, rem) => 15 * rem,
  });
  #table = el("div", { class: "card" });
  element = el(
    "section",
    { id: "sweep", class: "stack", hidden: true },
    el("h2", {}, "What n does"),
    el("div", { class: "columns" }, this.#bounds.element, this.#widths.element),
    this.#table,
  );
  /** One for each of ORDERS. @type {{id: string, record?: RunRecord}[]} */
  #runs = [];
  /** @type {Trial[]} */
  #trials = [];

  /** The page's address keeps the runs of a sweep, so that a reload or a link finds them. */
  constructor() {
    const ids = new URLSearchParams(location.search).get("sweep")?.split(" ");
    if (ids?.length === ORDERS.length) this.#follow(ids);
    for (const chart of [this.#bounds, this.#widths]) chart.probe((order) => this.#describe(order));
  }

  /** @param {Run} run @param {Result} result */
  async start(run, { settings }) {
    if (this.#runs.length === 0) {
      const ids = [];
      // The settings that the run chose, so that a kernel is not searched for again.
      for (const order of ORDERS) {
        ids.push(order === (settings.order ?? 2) ? run.id : await queueRun(run.dataset, { ...settings, order }));
      }
      rememberInAddress("sweep", ids.join(" "));
      this.#follow(ids);
    }
    this.element.scrollIntoView({ block: "start" });
  }

  /** @param {string[]} ids */
  #follow(ids) {
    this.#runs = ids.map((id) => ({ id }));
    for (const run of this.#runs) {
      followRecord(run.id, (record, event) => {
        run.record = record;
        if (event.type === "state" || event.type === "result") this.#show();
      });
    }
    this.element.hidden = false;
    this.#show();
  }

  /** @param {number} order */
  #describe(order) {
    const [trial] = this.#trials.toSorted((a, b) => Math.abs(a.order - order) - Math.abs(b.order - order));
    if (!trial) return null;
    return tooltip(`n = ${trial.order}`, [
      ["CUBO", fixed(trial.cubo), "chivi"],
      ["ELBO", fixed(trial.elbo), "bbvi"],
      ["CHIVI’s posterior", againstBbvi(trial.width)],
    ]);
  }

  #show() {
    const trials = this.#runs.flatMap(({ record }, i) => (record?.result ? trialOf(ORDERS[i], record.result) : []));
    this.#trials = trials;
    this.#bounds.draw((look) => {
      const data = trials.map(({ order, estimate }) => ({ value: [order, estimate] }));
      return overOrders(look, "Log evidence (nats)", 0.02, [
        curve(look, "chivi", "CUBO (CHIVI)", trials, ({ cubo }) => cubo),
        { ...line(look.color("ink"), 0.6 * look.stroke), name: "Final estimate", data },
        curve(look, "bbvi", "ELBO (BBVI)", trials, ({ elbo }) => elbo),
      ]);
    });
    this.#widths.draw((look) =>
      overOrders(look, "sd, as a share of BBVI’s", 0.04, [
        curve(look, "chivi", "CHIVI", trials, ({ width }) => width),
        curve(look, "bbvi", "BBVI", trials, () => 1),
      ]),
    );
    this.#say(trials);
    const titles = ["CUBO", "ELBO", "CHIVI against BBVI", "Final interval", "Status"];
    const columns = [{ title: "Run" }, ...titles.map((title) => ({ title, numeric: true }))];
    const rows = this.#runs.map(({ id, record }, i) => {
      const trial = trials.find(({ order }) => order === ORDERS[i]);
      const evidence = record?.result?.evidence;
      return [
        el("a", { href: runPath(id) }, `n\u00a0=\u00a0${ORDERS[i]}`),
        fixed(trial?.cubo),
        fixed(trial?.elbo),
        trial ? againstBbvi(trial.width) : "–",
        evidence ? interval(evidence) : "–",
        badge(evidence?.status ?? record?.state ?? "queued"),
      ];
    });
    fill(this.#table, table("The run at each order", columns, rows));
  }

  /** @param {Trial[]} trials */
  #say(trials) {
    const ends = [trials[0], trials.at(-1) ?? trials[0]];
    if (trials.length < 2) return this.#bounds.say("The points appear as the runs finish.");
    const gaps = ends.map(
      ({ order, cubo, elbo }) => `${significant((cubo ?? Number.NaN) - (elbo ?? Number.NaN), 2)} nats at n = ${order}`,
    );
    const hollow = trials.some(({ trusted }) => !trusted)
      ? " A hollow mark fails its checks, and may lie too low."
      : "";
    this.#bounds.say(`Before tightening, the gap is ${gaps.join(" and ")}.${hollow}`);
    const widths = ends.map(({ order, width }) => `${againstBbvi(width)} at n = ${order}`);
    const level = ends[1].width === trials.at(-2)?.width;
    const cap = level ? " It levels off because CHIVI fits at a lower order where too few draws would count." : "";
    this.#widths.say(`Against BBVI’s, CHIVI’s posterior is ${widths.join(" and ")}.${cap}`);
  }
}
