// Play, pause, scrub and speed for a run that has ended.
import { stageSpans, stepAt } from "../charts/stages.js";
import { button, el, setText } from "../lib/dom.js";
import { select } from "../lib/fields.js";
import { count } from "../lib/format.js";

/** @import { Span } from "../charts/stages.js" */
/** @import { BoundsPoint } from "../lib/types.js" */

const SECONDS_AT_NORMAL_SPEED = 8;
/** A first visit's replay was not asked for, so it is brisker. */
const INTRODUCTION_SECONDS = 5;
const NOTCHES = 200;

export class Replay {
  #play = el("button", { type: "button", class: "button", id: "replay-play" }, "Replay");
  #scrubber = el("input", {
    type: "range",
    id: "replay-position",
    max: NOTCHES,
    value: NOTCHES,
    "aria-label": "Position in the run",
  });
  #speed = select(
    ["0.25", "0.5", "1", "2", "4"].map((speed) => [speed, `${speed}×`]),
    "1",
  );
  #caption = el("span", { class: "hint" });
  element = el(
    "div",
    { class: "card replay", role: "group", "aria-label": "Replay" },
    this.#play,
    this.#scrubber,
    this.#caption,
    this.#speed,
  );
  #skip = button("Skip to the end", () => this.#moveTo(1));
  /** Lies on the chart, so that nobody takes a replay for a run that is still going. */
  banner = el(
    "p",
    { id: "replay-banner", class: "replay-banner", hidden: true },
    el("span", { class: "badge busy" }, "Replay of a finished run"),
    this.#skip,
  );
  /** @type {Span[]} */
  #spans = [];
  /** Along the sandwich's x axis, from 0 to 1. */
  #position = 1;
  /** The pending frame while playing, else 0. */
  #frame = 0;
  #onMove;

  /** @param {() => void} onMove */
  constructor(onMove) {
    this.#onMove = onMove;
    this.#speed.ariaLabel = "Speed";
    this.#play.addEventListener("click", () =>
      this.#frame ? this.#moveTo(this.#position) : this.#start(SECONDS_AT_NORMAL_SPEED),
    );
    this.#scrubber.addEventListener("input", () => this.#moveTo(this.#scrubber.valueAsNumber / NOTCHES));
  }

  /** The last step to show; Infinity at the end, where the result shows too. */
  get until() {
    return this.#position < 1 ? stepAt(this.#spans, this.#position) : Number.POSITIVE_INFINITY;
  }

  /** @param {BoundsPoint[]} points @param {boolean} ended */
  update(points, ended) {
    this.#spans = stageSpans(points);
    for (const control of [this.#play, this.#scrubber, this.#speed]) control.disabled = !ended || points.length < 2;
    const last = points.at(-1)?.step ?? 0;
    const caption = ended ? `Step ${count(Math.min(this.until, last))} of ${count(last)}` : `Live, step ${count(last)}`;
    setText(this.#caption, caption);
    this.#scrubber.ariaValueText = caption;
    this.#scrubber.valueAsNumber = Math.floor(this.#position * NOTCHES + 1e-9);
    setText(this.#play, this.#frame ? "Pause" : this.#position < 1 ? "Play" : "Replay");
    if (this.#position >= 1 && document.activeElement === this.#skip) this.#play.focus({ preventScroll: true });
    this.banner.hidden = this.#position >= 1;
  }

  /** Plays a run that was over too soon to be seen. */
  introduce() {
    this.#start(INTRODUCTION_SECONDS);
  }

  /** @param {number} duration in seconds, at normal speed */
  #start(duration) {
    if (this.#position >= 1) this.#position = 0;
    let before = performance.now();
    const advance = () => {
      const now = performance.now();
      // A frame that comes late, as in a hidden tab, does not skip ahead.
      const seconds = Math.min(now - before, 250) / 1000;
      before = now;
      this.#position = Math.min(1, this.#position + (seconds * Number(this.#speed.value)) / duration);
      this.#frame = this.#position < 1 ? requestAnimationFrame(advance) : 0;
      this.#onMove();
    };
    advance();
  }

  /** @param {number} position */
  #moveTo(position) {
    this.#position = position;
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#onMove();
  }
}
