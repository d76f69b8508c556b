import { button } from "../lib/dom.js";
import { clamp } from "./scale.js";

/** @import { EChartsType } from "../../vendor/echarts.js" */
/** @import { Range } from "./scale.js" */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

/** A chart's zoom, kept across redraws: by buttons, Ctrl and the wheel, a pinch, a drag and the arrow keys. */
export class Zoom {
  /** The part of each zoomable axis in view, from 0 to 1. @type {Range[]} */
  windows;
  #plot;
  #onChange;

  /** @param {HTMLElement} plot @param {number} axes @param {() => void} onChange */
  constructor(plot, axes, onChange) {
    this.windows = Array.from({ length: axes }, () => [0, 1]);
    this.#plot = plot;
    this.#onChange = onChange;
    // ECharts would swallow every turn of the wheel, and the page could not scroll past a chart.
    for (const type of ["wheel", "mousewheel"]) {
      const guard = (/** @type {Event} */ event) =>
        /** @type {WheelEvent} */ (event).ctrlKey || event.stopPropagation();
      plot.addEventListener(type, guard, { capture: true, passive: true });
    }
    plot.addEventListener("dblclick", () => this.active && this.#set(() => [0, 1]));
    plot.addEventListener("keydown", (event) => {
      const direction = ARROWS[event.key];
      if (!direction) return;
      event.preventDefault();
      this.#set(([low, high], axis) => [low, high].map((end) => end + (direction[axis] * (high - low)) / 5));
    });
  }

  get active() {
    return this.windows.some(([low, high]) => high - low < 0.999);
  }

  /** @param {string} title the chart's */
  buttons(title) {
    if (this.windows.length === 0) return [];
    return [
      button("−", () => this.#scale(2), "quiet", `Zoom out of ${title}`),
      button("+", () => this.#scale(0.5), "quiet", `Zoom in on ${title}`),
    ];
  }

  /** Follows the gestures that ECharts handles. @param {EChartsType} chart */
  follow(chart) {
    chart.on("datazoom", () => {
      const zooms = /** @type {{start: number, end: number}[]} */ (chart.getOption().dataZoom);
      this.#set((_, axis) => [zooms[axis].start / 100, zooms[axis].end / 100]);
    });
  }

  /** The dataZoom options that restore the view. @param {object[]} bases */
  options(bases) {
    // Until it is zoomed there is nothing to drag, and a finger should scroll the page.
    const drag = { moveOnMouseMove: this.active, preventDefaultMouseMove: this.active };
    return this.windows.map(([low, high], axis) => ({ ...bases[axis], ...drag, start: 100 * low, end: 100 * high }));
  }

  /** @param {number} factor */
  #scale(factor) {
    this.#set(([low, high]) => [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2));
  }

  /** @param {(window: Range, axis: number) => number[]} change */
  #set(change) {
    this.windows = this.windows.map(change).map(([low, high]) => {
      const span = clamp(high - low, 1e-3, 1);
      const start = clamp(low, 0, 1 - span);
      return [start, start + span];
    });
    this.#plot.classList.toggle("zoomed", this.active);
    this.#plot.tabIndex = this.active ? 0 : -1;
    this.#onChange();
  }
}
