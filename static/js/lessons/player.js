import { el, setText } from "../lib/dom.js";

const SECONDS = 4;
const NOTCHES = 100;

/** Plays an optimiser's steps. Time is logarithmic, because most of the movement is in the first few. */
export class Player {
  #button = el("button", { type: "button", class: "button", id: "play" }, "Replay");
  #scrubber = el("input", { type: "range", id: "scrub", max: NOTCHES, "aria-label": "Step of the fit" });
  #caption = el("span", { class: "hint" });
  element = el("div", { class: "player" }, this.#button, this.#scrubber, this.#caption);
  #frames = 1;
  /** From 0 to 1. */
  #position = 1;
  /** The pending animation frame while playing, else 0. */
  #pending = 0;
  #onMove;

  /** @param {() => void} onMove */
  constructor(onMove) {
    this.#onMove = onMove;
    this.#button.addEventListener("click", () => (this.#pending ? this.#stopAt(this.#position) : this.#play()));
    this.#scrubber.addEventListener("input", () => this.#stopAt(this.#scrubber.valueAsNumber / NOTCHES));
  }

  /** The step to show, with a fraction between two steps. */
  get step() {
    return this.#frames ** this.#position - 1;
  }

  get ended() {
    return this.#position >= 1;
  }

  /** Plays from the start; or, for someone who asked for less motion, shows the end. @param {number} frames */
  load(frames) {
    this.#frames = frames;
    const still = frames < 2 || matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.#stopAt(still ? 1 : 0);
    if (!still) this.#play();
  }

  /** A value part of the way between two frames. @template Frame @param {Frame[]} frames @param {(frame: Frame) => number} pick */
  between(frames, pick) {
    const before = Math.floor(this.step);
    const [from, to] = [before, before + 1].map((i) => pick(frames[Math.min(i, frames.length - 1)]));
    return from + (this.step - before) * (to - from);
  }

  #play() {
    const began = performance.now() - (this.ended ? 0 : this.#position) * SECONDS * 1000;
    const advance = () => {
      this.#position = Math.min(1, (performance.now() - began) / (SECONDS * 1000));
      this.#pending = this.ended ? 0 : requestAnimationFrame(advance);
      this.#show();
    };
    advance();
  }

  /** @param {number} position */
  #stopAt(position) {
    cancelAnimationFrame(this.#pending);
    [this.#pending, this.#position] = [0, position];
    this.#show();
  }

  #show() {
    const caption = `Step ${Math.floor(this.step)}`;
    setText(this.#caption, caption);
    setText(this.#button, this.#pending ? "Pause" : this.ended ? "Replay" : "Play");
    this.#scrubber.ariaValueText = caption;
    this.#scrubber.valueAsNumber = Math.round(this.#position * NOTCHES);
    this.#onMove();
  }
}
