// A run's maps: each method's mean and uncertainty on shared scales, and the difference between two.
import { Heatmap, isSpatial } from "../charts/heatmap.js";
import { request, runPath } from "../lib/api.js";
import { el, fill, messageOf, setText } from "../lib/dom.js";
import { checkbox, field, select } from "../lib/fields.js";
import { listed } from "../lib/format.js";
import { METHODS, methodsIn } from "../lib/methods.js";
import { groupFrames, groupLayout } from "../maps/groups.js";
import { agree } from "./agreement.js";
import { differencePicture, drawingNotes, mappedValues, methodPicture, sharedScale } from "./map-pictures.js";
import { changeDetector, framesAt } from "./record.js";

/** @import { MapLayout, Posterior } from "../lib/types.js" */
/** @import { RunRecord } from "./record.js" */

const QUANTITIES = /** @type {const} */ (["mean", "sd"]);

/** The label of a predictor that has no values between its two, as a level of a category has not. @param {MapLayout} layout */
function twoValuedAxis(layout) {
  const axis = /** @type {const} */ (["x", "y"]).find((name) => new Set(layout.points[name]).size <= 2);
  return axis && !isSpatial(layout) ? layout[axis].label : undefined;
}

export class MapsPanel {
  #title = el("h2");
  #introduction = el("p", { class: "hint prose" });
  #axes = el("div", { class: "actions" });
  #against = el("div");
  #message = el("p", { class: "hint", role: "status" });
  #showPoints = checkbox("points", "on", "Show the data", true);
  #grid = el("div", { class: "maps" });
  element = el(
    "section",
    { id: "maps", class: "stack", hidden: true },
    el(
      "div",
      { class: "page-head" },
      el("div", {}, this.#title, this.#introduction),
      el("div", { class: "actions" }, this.#axes, this.#against, this.#showPoints, this.#message),
    ),
    this.#grid,
  );
  /** @type {Map<string, Heatmap>} */
  #maps = new Map();
  #reference = "bbvi";
  #group = 0;
  /** The maps over other predictors, once the user has asked for them. @type {{layout: MapLayout, frames: Record<string, Posterior[]>} | undefined} */
  #redrawn;
  /** @type {AbortController | undefined} */
  #redrawing;
  #changed = changeDetector();
  #methodsChanged = changeDetector();
  #figuresChanged = changeDetector();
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
    const whole = redrawn?.layout ?? record.setup?.map;
    const history = redrawn?.frames ?? record.heatmap;
    const methods = methodsIn(history);
    // The engine spans a category only when it lacks two numbers, and then no map suits the data.
    const suits = record.setup?.map && !twoValuedAxis(record.setup.map);
    this.element.hidden = !suits || methods.length === 0;
    if (!whole || this.element.hidden) return;
    if (this.#axesChanged(whole, whole.groups ?? record.state)) {
      if (whole.groups) this.#showGroupPicker(whole.groups);
      else this.#showAxisPickers(whole, record.state === "done");
    }
    if (this.#methodsChanged(...methods)) this.#showReferencePicker(methods);

    // The scales come from the last frames, so that a replay sharpens against fixed colours.
    const moments = [until, Number.POSITIVE_INFINITY].map((step) => framesAt(history, step));
    const hidePoints = !this.#showPoints.querySelector(":checked");
    if (!this.#changed(whole, hidePoints, this.#reference, this.#group, ...moments.flatMap(Object.values))) return;
    const layout = groupLayout(whole, this.#group);
    const [frames, final] = moments.map((moment) =>
      Object.fromEntries(methods.map((method) => [method, groupFrames(whole, moment[method])[this.#group]])),
    );
    const latest = Object.values(final);

    const positive = `${record.setup?.response} = ${record.setup?.positive}`;
    setText(this.#title, mappedValues(layout).title);
    setText(this.#introduction, [mappedValues(layout, positive).about, ...drawingNotes(layout)].join(" "));
    const shown = QUANTITIES.flatMap((quantity) => {
      const name = quantity === "sd" ? "uncertainty" : layout.kind;
      const scale = sharedScale(layout, quantity, latest, positive);
      const { chivi, [this.#reference]: reference } = final;
      const alike = (/** @type {Posterior | undefined} */ other) => chivi && other && agree(quantity, chivi, other);
      // Maps that agree would be the same picture several times over, and their difference only speckle.
      const unanimous = methods.length > 1 && latest.every(alike);
      const figures = (unanimous ? ["chivi"] : methods).map((method) => {
        const { picture, words } = methodPicture(layout, quantity, frames[method]);
        const map = this.#map(`map-${method}-${quantity}`, `${METHODS[method].label}: ${name}`, method);
        const agreeing = unanimous ? methods : method === "chivi" && alike(reference) ? [this.#reference, method] : [];
        const labels = listed(agreeing.map((one) => METHODS[one].label));
        map.show({ ...picture, ...scale, hidePoints });
        map.chart.say(labels ? `${words} ${labels} agree, to within noise.` : words);
        return map.element;
      });
      if (chivi && reference && !alike(reference)) {
        const { picture, words } = differencePicture(layout, quantity, frames.chivi, frames[this.#reference]);
        const map = this.#map(`map-difference-${quantity}`, `Difference in ${name}`);
        map.show({ ...picture, hidePoints: true });
        map.chart.say(words);
        figures.push(map.element);
      }
      return figures;
    });
    if (this.#figuresChanged(...shown)) fill(this.#grid, shown);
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

  /** @param {{name: string}[]} groups */
  #showGroupPicker(groups) {
    const picker = select(groups.map(({ name }, i) => [String(i), name]));
    picker.addEventListener("change", () => {
      this.#group = picker.selectedIndex;
      this.#refresh();
    });
    fill(this.#axes, field({ name: "group", label: "Group", layout: "inline" }, picker));
  }

  /** @param {MapLayout} layout @param {boolean} enabled */
  #showAxisPickers({ choices: all = [], x, y }, enabled) {
    const choices = all.filter((name) => name === x.label || name === y.label || !name.includes("="));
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
      const refused = twoValuedAxis(maps.map);
      if (refused) throw new Error(`${refused} has only two values, so a map cannot span it.`);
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
