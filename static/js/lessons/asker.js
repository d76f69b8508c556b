import { request } from "../lib/api.js";

/** The least time between requests, in milliseconds. */
const PAUSE = 30;
/** A superseded request is aborted at this age. A quicker one is shown, so that a drag stays live. */
const PATIENCE = 200;

/** Fetches the latest of a stream of addresses, one at a time. */
export class Asker {
  /** The address that waits its turn. @type {string | null} */
  #wanted = null;
  #working = false;
  #supersede = () => {};
  #onAnswer;
  #onSettled;

  /**
   * @param {(answer: any) => void} onAnswer
   * @param {(error?: unknown) => void} onSettled called when the latest address has been answered, or has failed
   */
  constructor(onAnswer, onSettled) {
    this.#onAnswer = onAnswer;
    this.#onSettled = onSettled;
  }

  /** @param {string} address */
  async ask(address) {
    this.#wanted = address;
    if (this.#working) return this.#supersede();
    this.#working = true;
    while (this.#wanted !== null) {
      const next = this.#wanted;
      this.#wanted = null;
      await Promise.all([this.#fetch(next), new Promise((resolve) => setTimeout(resolve, PAUSE))]);
    }
    this.#working = false;
  }

  /** @param {string} address */
  async #fetch(address) {
    const controller = new AbortController();
    const deadline = performance.now() + PATIENCE;
    this.#supersede = () => void setTimeout(() => controller.abort(), deadline - performance.now());
    let failure;
    try {
      this.#onAnswer(await request("GET", address, undefined, controller.signal));
    } catch (error) {
      failure = error;
    }
    if (this.#wanted === null) this.#onSettled(failure);
  }
}
