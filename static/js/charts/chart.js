// Every chart: a titled figure that follows the theme and its own size, zooms,
// saves itself as PNG or SVG, and says its result in words.
import { init } from "../../vendor/echarts.js";
import { button, byId, el, fill, oncePerFrame, setText } from "../lib/dom.js";
import { currentLook, themeOption } from "./look.js";
import { savePng, saveSvg } from "./save.js";
import { clamp } from "./scale.js";
import { Zoom } from "./zoom.js";

/** @import { EChartsType } from "../../vendor/echarts.js" */
/** @import { Look, Option } from "./look.js" */

/**
 * @typedef {object} ChartSettings
 * @property {string} title
 * @property {string} [id]
 * @property {"curves" | "sandwich" | "intervals" | "plane" | "fixed"} [base] from web/charts.go; curves by default
 * @property {string} [method] puts the method's line before the title
 * @property {(width: number, rem: number) => number} [height] the plot's, in pixels; 19 rem by default
 * @property {boolean} [bare] leaves out the card around it
 */

/** A chart out of sight is painted only after this long without a change, so that those in sight stay smooth. */
const OFFSCREEN_DELAY_MS = 500;

const USUAL_HEIGHT_REM = 19;
/** A plot is not cut lower than this to make the first screen hold it. */
const LEAST_HEIGHT_PX = 190;

/** @type {Record<string, Option>} */
const BASES = JSON.parse(byId("chart-bases").textContent ?? "");

/** @param {unknown} value */
const isPlain = (value) => value?.constructor === Object;

/** Merges options deeply; a later one wins, and arrays are replaced. @param {...Option} options @returns {Option} */
export function merge(...options) {
  /** @type {Option} */
  const merged = {};
  for (const [key, value] of options.flatMap(Object.entries)) {
    merged[key] = isPlain(value) && isPlain(merged[key]) ? merge(merged[key], value) : value;
  }
  return merged;
}

/** ECharts puts a dot on every line in a legend, even one that has none. @param {Option} option @returns {Option} */
function plainLegendIcons({ legend, series }) {
  if (!legend?.data) return {};
  /** @param {unknown} name */
  const isDotless = (name) => /** @type {Option[]} */ (series).find((one) => one.name === name)?.symbol === "none";
  const data = /** @type {unknown[]} */ (legend.data).map((name) =>
    isDotless(name) ? { name, itemStyle: { opacity: 0 } } : name,
  );
  return { legend: { data } };
}

export class Chart {
  /** The figure, to put on the page. */
  element;
  /** A place beside the title for switches. */
  controls = el("div", { class: "actions chart-controls" });
  /** The element that holds the picture, for pointer listeners. */
  plot = el("div", { class: "chart-plot", role: "img" });
  #settings;
  #base;
  #zoom;
  #words = el("p", { class: "hint chart-words" });
  /** @type {EChartsType | undefined} */
  #echarts;
  /** @type {((look: Look) => Option) | undefined} */
  #build;
  #dragging = false;
  #inView = true;
  #postponed = 0;
  #listeners = new AbortController();
  #resizes = new ResizeObserver((entries) => {
    // When the page's height changes, the room below the plot may have too.
    const own = entries.some(({ target }) => target === this.plot);
    if (own || this.#height() !== this.plot.clientHeight) this.redraw();
  });
  #visibility = new IntersectionObserver(
    (entries) => {
      this.#inView = entries.at(-1)?.isIntersecting ?? true;
      if (this.#postponed) this.redraw();
    },
    { rootMargin: "200px" },
  );

  /** Draws again at the next frame. */
  redraw = oncePerFrame(() => this.#render());

  /** @param {ChartSettings} settings */
  constructor(settings) {
    const { title, id, method, bare } = settings;
    this.#settings = settings;
    const { xAxis, yAxis, ...base } = BASES[settings.base ?? "curves"];
    this.#base = /** @type {Option} */ ({ ...base, xAxis: xAxis[0], yAxis: yAxis[0] });
    this.#zoom = new Zoom(this.plot, base.dataZoom?.length ?? 0, this.redraw);
    this.plot.ariaLabel = title;

    const tools = [
      ...this.#zoom.buttons(title),
      button("PNG", () => this.#save(savePng), "quiet", `Save ${title} as PNG`),
      button("SVG", () => this.#save(saveSvg), "quiet", `Save ${title} as SVG`),
    ];
    const heading = el("span", { class: `chart-title ${method ? "method" : ""}`, "data-method": method }, title);
    this.element = el(
      "figure",
      { class: bare ? "chart" : "chart card", id, "aria-label": title },
      el("div", { class: "chart-head" }, heading, this.controls, el("div", { class: "chart-tools" }, tools)),
      el("div", { class: "chart-frame" }, this.plot),
      this.#words,
    );
    this.#listen();
  }

  /**
   * Sets what is drawn. `build` runs again whenever the theme, the size or the zoom changes.
   * It has one xAxis and one yAxis, and gives `tooltip.formatter` if it wants a tooltip.
   * @param {(look: Look) => Option} build
   */
  draw(build) {
    this.#build = build;
    this.redraw();
  }

  /** Says in words what the chart shows. @param {string} words */
  say(words) {
    setText(this.#words, words);
  }

  /** The data coordinates under the pointer, or null outside the axes. @param {MouseEvent} event @returns {number[] | null} */
  dataAt(event) {
    const { left, top } = this.plot.getBoundingClientRect();
    const pixel = [event.clientX - left, event.clientY - top];
    return this.#echarts?.containPixel("grid", pixel) ? this.#echarts.convertFromPixel("grid", pixel) : null;
  }

  /** Shows a tooltip for any place inside the axes, not just for a series' item. @param {(x: number, y: number) => Node | null} describe */
  probe(describe) {
    const tip = el("div", { class: "chart-probe" });
    this.plot.after(tip);
    /** @param {PointerEvent} event */
    const show = (event) => {
      const at = this.dataAt(event);
      fill(tip, at && describe(at[0], at[1]));
      const frame = this.plot.getBoundingClientRect();
      const x = event.clientX - frame.left - tip.offsetWidth / 2;
      tip.style.left = `${clamp(x, 0, frame.width - tip.offsetWidth)}px`;
      tip.style.top = `${event.clientY - frame.top - tip.offsetHeight - 14}px`;
    };
    this.plot.addEventListener("pointermove", show);
    this.plot.addEventListener("pointerdown", show);
    // A finger leaves as soon as it lifts, so its tooltip stays until the next touch.
    this.plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || fill(tip));
    addEventListener("pointerdown", () => fill(tip), { capture: true, signal: this.#listeners.signal });
  }

  /** Takes the chart off the page for good. */
  dispose() {
    this.#build = undefined;
    this.#listeners.abort();
    this.#resizes.disconnect();
    this.#visibility.disconnect();
    this.#echarts?.dispose();
    this.element.remove();
  }

  #listen() {
    const { signal } = this.#listeners;
    for (const watched of [this.plot, document.body]) this.#resizes.observe(watched);
    this.#visibility.observe(this.plot);
    for (const type of ["lookchange", "resize"]) addEventListener(type, this.redraw, { signal });
    document.fonts.ready.then(this.redraw);
    // New options would end a drag of the zoomed view, so they wait for its end.
    this.plot.addEventListener("pointerdown", () => {
      this.#dragging = this.#zoom.active;
    });
    const release = () => {
      if (this.#dragging) this.redraw();
      this.#dragging = false;
    };
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { signal });
  }

  #look() {
    const [zoom = [0, 1], zoomY] = this.#zoom.windows;
    return { ...currentLook(this.plot.clientWidth, this.plot.clientHeight, zoom), zoomY };
  }

  /** @param {Look} look */
  #option(look) {
    const own = this.#build?.(look) ?? {};
    const extra = {
      tooltip: { show: Boolean(own.tooltip?.formatter) },
      dataZoom: this.#zoom.options(this.#base.dataZoom),
    };
    return merge(this.#base, themeOption(look), extra, own, plainLegendIcons(own));
  }

  /** Inside an element of the class fits-screen, a plot that starts on a wide first screen ends on it. */
  #height() {
    const { width, rem } = this.#look();
    const wanted = this.#settings.height?.(width, rem) ?? USUAL_HEIGHT_REM * rem;
    const room = innerHeight - scrollY - this.plot.getBoundingClientRect().top - 0.25 * rem;
    const fits = innerWidth > innerHeight && this.plot.closest(".fits-screen") && room >= LEAST_HEIGHT_PX;
    return Math.floor(fits ? Math.min(wanted, room) : wanted);
  }

  #render() {
    if (!this.#build || this.plot.clientWidth === 0 || this.#dragging) return;
    this.plot.style.height = `${this.#height()}px`;
    clearTimeout(this.#postponed);
    if (this.#inView || !this.#echarts) this.#paint();
    else this.#postponed = window.setTimeout(() => this.#paint(), OFFSCREEN_DELAY_MS);
  }

  #paint() {
    this.#postponed = 0;
    const look = this.#look();
    if (!this.#build || look.width === 0) return;
    if (!this.#echarts) {
      this.#echarts = init(this.plot);
      this.#zoom.follow(this.#echarts);
    }
    if (this.#echarts.getWidth() !== look.width || this.#echarts.getHeight() !== look.height) this.#echarts.resize();
    this.#echarts.setOption(this.#option(look), { notMerge: true });
  }

  /** @param {(title: string, option: Option, look: Look) => unknown} save */
  #save(save) {
    const look = this.#look();
    return save(this.#settings.title, this.#option(look), look);
  }
}
