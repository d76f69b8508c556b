// A run's maps: each method's mean and uncertainty on shared scales, and the difference between two.
import { Heatmap, THINNEST, trueAspect } from "../charts/heatmap.js";
import { request, runPath } from "../lib/api.js";
import { el, fill, messageOf, setText } from "../lib/dom.js";
import { checkbox, field, select } from "../lib/fields.js";
import { count } from "../lib/format.js";
import { METHODS, methodsIn } from "../lib/methods.js";
import { differencePicture, mappedValues, methodPicture, sharedScale } from "./map-pictures.js";
import { changeDetector, framesAt } from "./record.js";

/** @import { MapLayout, Posterior } from "../lib/types.js" */
/** @import { RunRecord } from "./record.js" */

const QUANTITIES = /** @type {const} */ (["mean", "sd"]);

/** @param {MapLayout} layout @param {string} positive */
function introduction(layout, positive) {
  const { court, unit, points } = layout;
  const aspect = trueAspect(layout);
  const sentences = [
    mappedValues(layout, positive).about,
    court && points.class && "Dots are made shots and crosses are misses.",
    unit === "km" && "Longitude and latitude are projected to kilometres.",
    Math.max(aspect, 1 / aspect) > THINNEST &&
      "The window is too thin to draw to scale, so its short side is stretched.",
    points.total > points.x.length && `${count(points.x.length)} of the ${count(points.total)} points are drawn.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

export class MapsPanel {
  #title = el("h2");
  #introduction = el("p", { class: "hint prose" });
  #axes = el("div", { class: "actions" });
  #against = el("div");
  #message = el("p", { class: "hint", role: "status" });
  #showPoints = checkbox("points", "on", "Show the data", true);
  #grids = { mean: el("div", { class: "maps" }), sd: el("div", { class: "maps" }) };
  element = el(
    "section",
    { id: "maps", class: "stack", hidden: true },
    el(
      "div",
      { class: "page-head" },
      el("div", {}, this.#title, this.#introduction),
      el("div", { class: "actions" }, this.#axes, this.#against, this.#showPoints, this.#message),
    ),
    this.#grids.mean,
    this.#grids.sd,
  );
  /** @type {Map<string, Heatmap>} */
  #maps = new Map();
  #reference = "bbvi";
  /** The maps over other predictors, once the user has asked for them. @type {{layout: MapLayout, frames: Record<string, Posterior[]>} | undefined} */
  #redrawn;
  /** @type {AbortController | undefined} */
  #redrawing;
  #changed = changeDetector();
  #methodsChanged = changeDetector();
  #axesChanged = changeDetector();
  #runId;
  #refresh;

  /** @param {string} runId @param {() => void} refresh asks the page for an update */
  constructor(runId, refresh) {
    this.#runId = runId;
    this.#refresh = refresh;
    this.#showPoints.addEventListener("change", refresh);
  }

  /** @param {RunRecord} record @param {number} until */
  update(record, until) {
    // Only the run's own predictors have a history to replay.
    const redrawn = Number.isFinite(until) ? undefined : this.#redrawn;
    const layout = redrawn?.layout ?? record.setup?.map;
    const history = redrawn?.frames ?? record.heatmap;
    const methods = methodsIn(history);
    this.element.hidden = !layout || methods.length === 0;
    if (!layout || methods.length === 0) return;
    if (this.#axesChanged(layout, record.state)) this.#showAxisPickers(layout, record.state === "done");
    if (this.#methodsChanged(...methods)) this.#showReferencePicker(methods);

    const frames = framesAt(history, until);
    // The scales come from the last frames, so that a replay sharpens against fixed colours.
    const latest = Object.values(framesAt(history, Number.POSITIVE_INFINITY));
    const hidePoints = !this.#showPoints.querySelector(":checked");
    if (!this.#changed(layout, hidePoints, this.#reference, ...Object.values(frames), ...latest)) return;

    const positive = `${record.setup?.response} = ${record.setup?.positive}`;
    setText(this.#title, mappedValues(layout).title);
    setText(this.#introduction, introduction(layout, positive));
    for (const quantity of QUANTITIES) {
      const name = quantity === "sd" ? "uncertainty" : layout.kind;
      const scale = sharedScale(layout, quantity, latest, positive);
      const figures = methods.map((method) => {
        const { picture, words } = methodPicture(layout, quantity, frames[method]);
        const map = this.#map(`map-${method}-${quantity}`, `${METHODS[method].label}: ${name}`, method);
        map.show({ ...picture, ...scale, hidePoints });
        map.chart.say(words);
        return map.element;
      });
      if (frames.chivi && frames[this.#reference]) {
        const { picture, words } = differencePicture(layout, quantity, frames.chivi, frames[this.#reference]);
        const map = this.#map(`map-difference-${quantity}`, `Difference in ${name}`);
        map.show({ ...picture, hidePoints: true });
        map.chart.say(words);
        figures.push(map.element);
      }
      const grid = this.#grids[quantity];
      if (grid.childElementCount !== figures.length) fill(grid, figures);
    }
  }

  /** @param {string} id @param {string} title @param {string} [method] */
  #map(id, title, method) {
    const map = this.#maps.get(id) ?? new Heatmap({ id, title, method });
    this.#maps.set(id, map);
    return map;
  }

  /** @param {string[]} methods */
  #showReferencePicker(methods) {
    const others = methods.filter((method) => method !== "chivi");
    const picker = select(
      others.map((method) => [method, METHODS[method].label]),
      this.#reference,
    );
    picker.addEventListener("change", () => {
      this.#reference = picker.value;
      this.#refresh();
    });
    fill(
      this.#against,
      others.length > 1 && field({ name: "against", label: "CHIVI minus", layout: "inline" }, picker),
    );
  }

  /** @param {MapLayout} layout @param {boolean} enabled */
  #showAxisPickers({ choices = [], x, y }, enabled) {
    if (choices.length <= 2) return;
    const pickers = [x, y].map(({ label }) => select(choices, label));
    const focused = this.#axes.querySelector(":focus")?.getAttribute("name");
    pickers.forEach((picker, i) => {
      picker.disabled = !enabled;
      let before = picker.value;
      picker.addEventListener("change", () => {
        // Picking the other axis's predictor swaps the two.
        if (picker.value === pickers[1 - i].value) pickers[1 - i].value = before;
        before = picker.value;
        this.#redraw(pickers.map(({ value }) => value));
      });
    });
    fill(
      this.#axes,
      field({ name: "across", label: "Across", layout: "inline" }, pickers[0]),
      field({ name: "up", label: "Up", layout: "inline" }, pickers[1]),
    );
    pickers.find(({ name }) => name === focused)?.focus();
  }

  /** @param {string[]} map */
  async #redraw(map) {
    this.#redrawing?.abort();
    this.#redrawing = new AbortController();
    const { signal } = this.#redrawing;
    setText(this.#message, "Drawing…");
    try {
      /** @type {{map: MapLayout, heatmaps: Posterior[]}} */
      const maps = await request("POST", `/api${runPath(this.#runId)}/map`, { map }, signal);
      this.#redrawn = {
        layout: maps.map,
        frames: Object.fromEntries(maps.heatmaps.map((frame) => [frame.method, [frame]])),
      };
      setText(this.#message, "");
      this.#refresh();
    } catch (error) {
      if (!signal.aborted) setText(this.#message, messageOf(error));
    }
  }
}
