// The large map that a point pattern's page opens with. Groups stand side by side, with the map of their ratio.
import { Heatmap, isSpatial } from "../charts/heatmap.js";
import { button, el, fill, rememberInAddress, setText } from "../lib/dom.js";
import { checkbox, field, segmented, select } from "../lib/fields.js";
import { plural } from "../lib/format.js";
import { drawingNotes } from "../run/map-pictures.js";
import { changeDetector, framesAt } from "../run/record.js";
import { groupFrames, groupLayout, logRatio } from "./groups.js";
import { VIEWS } from "./views.js";

/** @import { MapLayout, Posterior } from "../lib/types.js" */
/** @import { RunRecord } from "../run/record.js" */
/** @import { Drawing } from "./views.js" */

export class MainMap {
  #views = el("div");
  #pair = el("div", { class: "actions" });
  #showPoints = checkbox("main-points", "on", "Points", true);
  #figures = el("div", { class: "map-figures" });
  #about = el("p", { class: "hint" });
  element = el("section", {
    id: "main-map",
    class: "card stack close fits-screen",
    "aria-label": "The map",
    hidden: true,
  });
  /** @type {Heatmap[]} */
  #maps = [];
  #view = new URLSearchParams(location.search).get("map") ?? "intensity";
  /** The groups whose ratio is shown. */
  #compared = [0, 1];
  #layoutChanged = changeDetector();
  #viewsChanged = changeDetector();
  #changed = changeDetector();
  #refresh;
  #foldMethods;

  /** @param {() => void} refresh asks the page for an update @param {() => HTMLDetailsElement} foldMethods folds each method's maps away */
  constructor(refresh, foldMethods) {
    this.#refresh = refresh;
    this.#foldMethods = foldMethods;
    this.#showPoints.addEventListener("change", refresh);
    const showMethods = () => {
      const fold = Object.assign(foldMethods(), { open: true });
      fold.querySelector("summary")?.focus({ preventScroll: true });
      requestAnimationFrame(() => fold.scrollIntoView());
    };
    const methods = Object.assign(button("BBVI against CHIVI", showMethods, "quiet"), { id: "show-methods" });
    const controls = el("div", { class: "actions map-controls" }, this.#views, this.#showPoints, this.#pair, methods);
    fill(this.element, controls, this.#figures, this.#about);
  }

  /** @param {RunRecord} record @param {number} until */
  update({ setup, heatmap, unexplained, active }, until) {
    const layout = setup?.map;
    if (!layout || !isSpatial(layout)) return;
    const [now, last] = [until, Number.POSITIVE_INFINITY].map((step) => framesAt(heatmap, step).chivi);
    this.element.hidden = !now && !active;
    if (this.#layoutChanged(setup.model)) this.#build(layout);
    const offered = Object.keys(VIEWS).filter((name) => name !== "unexplained" || unexplained);
    const view = offered.includes(this.#view) ? this.#view : offered[0];
    if (this.#viewsChanged(offered.length)) this.#showViews(offered, view);
    const hidePoints = !this.#showPoints.querySelector(":checked");
    if (!this.#changed(now, last, view, hidePoints, ...this.#compared)) return;

    // The scales come from the last frame, so that a replay sharpens against fixed colours.
    const frames = view === "unexplained" ? [unexplained, unexplained] : [now, last];
    const drawings = frames[0] && frames[1] ? this.#draw(layout, view, frames[0], frames[1]) : waiting(layout);
    this.#maps.forEach((map, i) => {
      map.element.hidden = !drawings[i];
      if (!drawings[i]) return;
      const isRatio = i === layout.groups?.length;
      map.show({ ...drawings[i].picture, hidePoints: hidePoints || isRatio, large: !layout.groups });
      map.chart.say(drawings[i].words);
    });
    const shared = layout.shared && "The groups share one pattern, so their ratio is the same everywhere.";
    setText(this.#about, [VIEWS[view].about, shared, ...drawingNotes(layout)].filter(Boolean).join(" "));
  }

  /** @param {MapLayout} layout @param {string} name @param {Posterior} now @param {Posterior} last */
  #draw(layout, name, now, last) {
    const { groups, shared } = layout;
    const { draw, compare } = VIEWS[name];
    const [frames, final] = [now, last].map((frame) => groupFrames(layout, frame));
    const drawings = frames.map((frame, group) => draw(groupLayout(layout, group), frame, final));
    if (!groups || shared || !compare) return drawings;
    const [names, totals] = [this.#compared.map((i) => groups[i].name), this.#compared.map((i) => groups[i].total)];
    const [ratio, finalRatio] = [frames, final].map((all) =>
      logRatio(
        this.#compared.map((i) => all[i]),
        totals,
      ),
    );
    return [...drawings, compare(layout, ratio, finalRatio, names)];
  }

  /** @param {MapLayout} layout */
  #build({ groups, shared, court, points }) {
    this.#foldMethods();
    const counted = (/** @type {number} */ total) => plural(total, court ? "shot" : "point");
    const titles = groups?.map(({ name, total }) => `${name}: ${counted(total)}`) ?? [counted(points.total)];
    this.#maps = titles.map((title, i) => new Heatmap({ id: `main-map-${i}`, title, bare: true }));
    if (groups && !shared) this.#maps.push(new Heatmap({ id: "ratio-map", title: "Where they differ", bare: true }));
    if (groups && !shared && groups.length > 2) this.#showPair(groups.map(({ name }) => name));
    this.element.classList.toggle("grouped", Boolean(groups));
    fill(
      this.#figures,
      this.#maps.map(({ element }) => element),
    );
  }

  /** @param {string[]} offered @param {string} chosen */
  #showViews(offered, chosen) {
    /** @type {[string, string][]} */
    const choices = offered.map((name) => [name, VIEWS[name].label]);
    const choose = (/** @type {string} */ name) => {
      this.#view = name;
      rememberInAddress("map", name);
      this.#refresh();
    };
    fill(this.#views, segmented("What the map shows", choices, chosen, choose));
  }

  /** @param {string[]} names */
  #showPair(names) {
    const pickers = this.#compared.map((group) => select(names, names[group]));
    pickers.forEach((picker, i) => {
      picker.addEventListener("change", () => {
        // Picking the other side's group swaps the two.
        if (picker.selectedIndex === this.#compared[1 - i]) pickers[1 - i].selectedIndex = this.#compared[i];
        this.#compared = pickers.map(({ selectedIndex }) => selectedIndex);
        this.#refresh();
      });
    });
    fill(
      this.#pair,
      field({ name: "ratio-of", label: "Ratio of", layout: "inline" }, pickers[0]),
      field({ name: "ratio-to", label: "to", layout: "inline" }, pickers[1]),
    );
  }
}

/** The points alone, until there is a posterior. @param {MapLayout} layout @returns {Drawing[]} */
function waiting(layout) {
  return Array.from({ length: layout.groups?.length ?? 1 }, (_, group) => ({
    picture: Heatmap.blank(groupLayout(layout, group)),
    words: "The map is on its way.",
  }));
}
