// The points on a map, and the choice of their region: the window, their outline, a drawing or a file.
import { Heatmap } from "../charts/heatmap.js";
import { decimalsOf, unproject } from "../charts/map-axes.js";
import { padded } from "../charts/scale.js";
import { Region } from "../dataset/region.js";
import { button, el } from "../lib/dom.js";
import { fieldGroup, segmented } from "../lib/fields.js";
import { plural } from "../lib/format.js";
import { fileField } from "./file-field.js";

/** @import { Editor } from "../dataset/editor.js" */
/** @import { Axis, MapLayout } from "../lib/types.js" */

/** The regions that name no file. */
const [OUTLINE, CORNERS] = ["outline", "corners:"];
/** The room around the window, in which corners can be set outside the outermost points. */
const MARGIN = 0.07;
/** A click this near a corner, as a share of the map, is on it. */
const NEAR = 0.02;

/** @type {Record<string, [label: string, hint: string]>} */
const WAYS = {
  window: ["Rectangle", "Empty ground counts as data, so leave out any where no point could have been seen."],
  outline: ["Outline", "The smallest convex shape around the points."],
  drawn: ["Draw", "Click each corner on the map in turn, and then the first again."],
  file: ["File", "GeoJSON polygons, or a table of one ring’s corners, in the points’ coordinates."],
};

/** @param {string} region */
function wayOf(region) {
  if (region.startsWith(CORNERS)) return "drawn";
  return { "": "window", [OUTLINE]: "outline" }[region] ?? "file";
}

/** The layout with room around it. Without a region, the window is drawn as one. @param {MapLayout} layout @returns {MapLayout} */
function framed(layout) {
  const { x, y } = layout;
  /** @param {Axis} axis */
  const widened = (axis) => {
    const [min, max] = padded([axis.min, axis.max], MARGIN, 0);
    return { ...axis, min, max };
  };
  const box = [x.min, x.max, x.max, x.min].map((across, i) => [across, i < 2 ? y.min : y.max]);
  return { ...layout, x: widened(x), y: widened(y), region: layout.region ?? [box], inside: undefined };
}

export class RegionEditor {
  #controls = new Region();
  #map = new Heatmap({ id: "points-preview", title: "The points", bare: true });
  element = el("div", { class: "stack close" }, this.#controls.element, this.#map.element);
  /** A way that is chosen and has given no region yet. @type {string | undefined} */
  #pending;
  /** The corners drawn so far, on the map that is on show. @type {number[][]} */
  #corners = [];
  /** The last map that could be made. @type {MapLayout | undefined} */
  #layout;
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    this.#map.chart.plot.addEventListener("click", (event) => this.#click(this.#map.chart.dataAt(event)));
  }

  get #region() {
    return String(this.#editor.draft.region ?? "");
  }

  get #drawing() {
    return this.#pending === "drawn";
  }

  update() {
    const { check, busy } = this.#editor;
    if (this.#region) this.#pending = undefined;
    const way = this.#pending ?? wayOf(this.#region);
    this.#controls.show([way, this.#region, this.#corners.length], () => this.#fields(way));
    // Corners must not move under the user's hand, and those that were refused stay in view.
    if (!this.#drawing && !busy && check?.map && !check.error) this.#corners = [];
    if (check?.map && this.#corners.length === 0) this.#layout = framed(check.map);
    this.#map.element.hidden = !this.#layout;
    this.#map.element.classList.toggle("drawing", this.#drawing);
    if (!this.#layout) return;
    const closed = this.#drawing ? this.#corners : [...this.#corners, ...this.#corners.slice(0, 1)];
    this.#map.show({ ...Heatmap.blank(this.#layout), sketch: closed.length > 0 ? closed : undefined });
    const held = `${plural(this.#layout.points.total, "point")} in the shaded region.`;
    this.#map.chart.say(this.#corners.length > 0 ? `${plural(this.#corners.length, "corner")} drawn.` : held);
  }

  /** @param {string} way */
  #fields(way) {
    const hint = WAYS[way][1];
    /** @type {[string, string][]} */
    const choices = Object.entries(WAYS).map(([name, [label]]) => [name, label]);
    const ways = segmented("The region", choices, way, (chosen) => this.#choose(chosen));
    for (const radio of ways.querySelectorAll("input")) radio.name = "region-way";
    const undo = () => {
      this.#corners.pop();
      this.update();
    };
    const finish = Object.assign(
      button("Finish", () => this.#finish()),
      { id: "finish-region", disabled: this.#corners.length < 3 },
    );
    const tools = this.#drawing
      ? [finish, button("Undo", undo, "quiet", "Undo the last corner")]
      : [way === "drawn" && button("Draw again", () => this.#choose(way), "quiet", "Draw the region again")];
    const about = { name: "region", label: "Where could points have been seen?", hint: way === "file" ? "" : hint };
    return [
      fieldGroup(about, el("div", { class: "actions" }, ways, tools)),
      way === "file" &&
        fileField({ name: "region", label: "The region’s file", hint }, this.#region, (id) => this.#set(id)),
    ];
  }

  /** @param {string} way */
  #choose(way) {
    this.#corners = [];
    this.#pending = way === "drawn" || way === "file" ? way : undefined;
    this.#set(way === "outline" ? OUTLINE : "");
  }

  /** @param {string} region */
  #set(region) {
    this.#editor.change({ region }, 0);
  }

  /** @param {number[] | null} place */
  #click(place) {
    const layout = this.#layout;
    if (!place || !layout || !this.#drawing) return;
    /** @param {number[] | undefined} corner */
    const isOn = (corner) =>
      corner && [layout.x, layout.y].every(({ min, max }, i) => Math.abs(corner[i] - place[i]) < NEAR * (max - min));
    // The last corner again is the second half of a double click.
    if (isOn(this.#corners[0]) || isOn(this.#corners.at(-1))) return this.#finish();
    this.#corners.push(place);
    this.update();
  }

  #finish() {
    const layout = this.#layout;
    if (!layout || this.#corners.length < 3) return;
    const decimals = 1 + decimalsOf(layout);
    const texts = this.#corners.map((corner) =>
      unproject(layout, corner).map((value) => Number(value.toFixed(decimals))),
    );
    this.#set(CORNERS + texts.map((corner) => corner.join(" ")).join(","));
  }
}
