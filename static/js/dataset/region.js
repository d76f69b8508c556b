// A part of the form that is drawn again only when what it shows has changed, and keeps the user's place when it is.
import { el, fill } from "../lib/dom.js";

/** @import { Child } from "../lib/dom.js" */

const CONTROLS = "input, select, textarea, button, summary";

/** Tells a control from the others, from one drawing to the next. @param {Element} control */
function identity(control) {
  const ticks = control instanceof HTMLInputElement && (control.type === "checkbox" || control.type === "radio");
  const name = control.getAttribute("name");
  return `${name}|${ticks ? control.value : (control.ariaLabel ?? (name ? "" : control.textContent))}`;
}

export class Region {
  #shown = "";

  /** @param {string} [look] its classes */
  constructor(look = "stack close") {
    this.element = el("div", { class: look });
  }

  /** Whether its folded part is open. */
  get unfolded() {
    return Boolean(this.element.querySelector("details")?.open);
  }

  /** @param {unknown[]} inputs all that the drawing depends on @param {() => Child | Child[]} draw */
  show(inputs, draw) {
    const key = JSON.stringify(inputs);
    if (key === this.#shown) return;
    this.#shown = key;
    const { element } = this;
    const active = document.activeElement;
    const focused = active && element.contains(active) ? identity(active) : undefined;
    const scrolled = [...element.querySelectorAll(".scrolls")].map((list) => list.scrollTop);
    fill(element, draw());
    for (const [i, list] of element.querySelectorAll(".scrolls").entries()) list.scrollTop = scrolled[i] ?? 0;
    if (!focused) return;
    const controls = /** @type {HTMLElement[]} */ ([...element.querySelectorAll(CONTROLS)]);
    (controls.find((control) => identity(control) === focused) ?? controls[0])?.focus({ preventScroll: true });
  }
}
