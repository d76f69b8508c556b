import { getInstanceByDom } from "../../vendor/echarts.js";
import { el } from "../lib/dom.js";

/** @import { Chart } from "../charts/chart.js" */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

/** A button that sits at a point of a chart, and moves by the arrow keys. */
export class Pin {
  element = el("button", { type: "button", class: "pin", hidden: true });
  #at = [0, 0];
  #chart;

  /** @param {Chart} chart @param {(across: number, up: number) => void} onArrow gets −1, 0 or 1 for each */
  constructor(chart, onArrow) {
    this.#chart = chart;
    chart.plot.after(this.element);
    chart.plot.classList.add("pointable");
    this.element.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      onArrow(...ARROWS[event.key]);
    });
    // The chart makes its canvas when it first has something to draw.
    const firstPaint = new MutationObserver(() => {
      firstPaint.disconnect();
      getInstanceByDom(chart.plot)?.on("rendered", () => this.#place());
      this.#place();
    });
    firstPaint.observe(chart.plot, { childList: true });
  }

  /** @param {number[]} at in the chart's units @param {string} label for screen readers */
  moveTo(at, label) {
    this.#at = at;
    this.element.ariaLabel = label;
    this.#place();
  }

  /** Lets a mouse drag anywhere on the chart, and a finger drag the pin or tap. @param {(x: number, y: number) => void} onMove */
  draggable(onMove) {
    const { plot } = this.#chart;
    /** @param {MouseEvent} event */
    const move = (event) => {
      const { left, top } = plot.getBoundingClientRect();
      const at = getInstanceByDom(plot)?.convertFromPixel("grid", [event.clientX - left, event.clientY - top]);
      if (at) onMove(at[0], at[1]);
    };
    /** @param {PointerEvent} event */
    const grab = (event) => event.button === 0 && this.element.setPointerCapture(event.pointerId);
    this.element.addEventListener("pointerdown", grab);
    this.element.addEventListener("pointermove", (event) => {
      if (this.element.hasPointerCapture(event.pointerId)) move(event);
    });
    plot.addEventListener("pointerdown", (event) => {
      // A finger elsewhere on the chart may be scrolling the page.
      if (event.pointerType !== "mouse" || event.button !== 0 || !this.#chart.dataAt(event)) return;
      event.preventDefault();
      grab(event);
      move(event);
    });
    onTap(this.#chart, onMove);
  }

  #place() {
    const pixel = getInstanceByDom(this.#chart.plot)?.convertToPixel("grid", this.#at);
    const { clientWidth, clientHeight } = this.#chart.plot;
    if (!pixel) return;
    this.element.hidden = false;
    // Zooming can leave the point outside the frame.
    this.element.style.left = `${Math.min(Math.max(pixel[0], 0), clientWidth)}px`;
    this.element.style.top = `${Math.min(Math.max(pixel[1], 0), clientHeight)}px`;
  }
}

/** Reports a click or tap inside a chart's axes, but not a drag or a scroll. @param {Chart} chart @param {(x: number, y: number) => void} onPoint */
export function onTap(chart, onPoint) {
  const SLACK = 8;
  /** @type {PointerEvent | undefined} */
  let down;
  chart.plot.addEventListener("pointerdown", (event) => {
    down = event.isPrimary && event.button === 0 ? event : undefined;
  });
  chart.plot.addEventListener("pointerup", (event) => {
    const still = down && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < SLACK;
    const at = still && chart.dataAt(event);
    down = undefined;
    if (at) onPoint(at[0], at[1]);
  });
}
