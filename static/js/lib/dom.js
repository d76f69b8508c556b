// Builds elements. Strings always become text, never markup, so a user's names are safe anywhere.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * Makes an element. A function under `onclick` and the like becomes a listener,
 * `true` an empty attribute, and `false`, `null` or `undefined` no attribute.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | null | undefined | ((event: Event) => unknown)>} [attributes]
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
  return fill(element, ...children);
}

/**
 * Replaces an element's children, leaving out the absent ones.
 * @template {Element} E
 * @param {E} element
 * @param {...(Child | Child[])} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat().flatMap((child) => (child ? [child] : [])));
  return element;
}

/** Finds an element that the page's template must have. @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

/** Sets text only when it changes, so that a screen reader does not repeat it. @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** Shows an error that belongs to no field at the top of the page. @param {unknown} error */
export function showPageError(error) {
  const place = byId("page-error");
  const dismiss = el("button", { type: "button", class: "button", onclick: () => fill(place) }, "Dismiss");
  fill(place, el("p", { class: "notice bad" }, messageOf(error), dismiss));
}

/**
 * Runs an action when a button is pressed. The button is inert meanwhile, and a failure is shown.
 * @template {HTMLElement} Button
 * @param {Button} target
 * @param {() => unknown} action
 */
export function onPress(target, action) {
  target.addEventListener("click", async () => {
    // Unlike `disabled`, this keeps the keyboard's focus on the button.
    if (target.ariaDisabled === "true") return;
    target.ariaDisabled = "true";
    try {
      await action();
    } catch (error) {
      showPageError(error);
    } finally {
      target.ariaDisabled = null;
    }
  });
  return target;
}

/**
 * @param {string} label
 * @param {() => unknown} action
 * @param {string} [look] any of primary, quiet, danger and large
 * @param {string} [spoken] a fuller label, for screen readers and as a tip
 */
export function button(label, action, look = "", spoken = undefined) {
  const attributes = { type: "button", class: `button ${look}`, "aria-label": spoken, title: spoken };
  return onPress(el("button", attributes, label), action);
}

/** Returns a function that runs `work` once at the next frame, however often it is called. @param {() => void} work */
export function oncePerFrame(work) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      work();
    });
  };
}

/** Saves a file from the browser. @param {Blob} content @param {string} name */
export function download(content, name) {
  const href = URL.createObjectURL(content);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The last part of the page's path: the id in /runs/ID. */
export function idFromPath() {
  return decodeURIComponent(location.pathname.split("/").at(-1) ?? "");
}

/** Keeps a value in the page's address, so that a reload or a link finds it. @param {string} name @param {string} value */
export function rememberInAddress(name, value) {
  const address = new URL(location.href);
  address.searchParams.set(name, value);
  history.replaceState(null, "", address);
}
