import { watchRun } from "../lib/stream.js";

/** @import { BoundsPoint, Posterior, Progress, Result, RunEvent, RunState, Search, Setup } from "../lib/types.js" */

/** All that a run has said so far. It keeps every frame, so that any moment can be shown again. */
export class RunRecord {
  /** @type {RunState} */
  state = "queued";
  /** @type {number | undefined} */
  place;
  /** @type {string | undefined} */
  error;
  /** @type {Setup | undefined} */
  setup;
  /** @type {BoundsPoint[]} */
  points = [];
  /** By method. @type {Record<string, Posterior[]>} */
  coefficients = {};
  /** By method. @type {Record<string, Posterior[]>} */
  heatmap = {};
  /** What a map's covariates leave. @type {Posterior | undefined} */
  unexplained;
  /** @type {Search | undefined} */
  search;
  /** @type {Progress | undefined} */
  progress;
  /** @type {import("../compare/types.js").Leaders | undefined} */
  leaders;
  /** @type {Result | undefined} */
  result;

  get active() {
    return this.state === "queued" || this.state === "running";
  }

  /** @param {RunEvent} event */
  add(event) {
    switch (event.type) {
      case "state":
        // A run counts as done only when its result is here too.
        if (event.state !== "done") Object.assign(this, { state: event.state, place: event.place, error: event.error });
        break;
      case "bounds":
        this.points.push(...event.points);
        break;
      case "coefficients":
      case "heatmap":
        this[event.type][event.method] ??= [];
        this[event.type][event.method].push(event);
        break;
      case "result":
        Object.assign(this, { state: "done", result: event.result });
        break;
      case "setup":
      case "leaders":
      case "search":
      case "unexplained":
      case "progress":
        Object.assign(this, { [event.type]: event });
    }
  }
}

/**
 * Keeps the record of a run, and hands it over after each event.
 * @param {string} id
 * @param {(record: RunRecord, event: RunEvent) => void} onChange
 * @param {import("../lib/stream.js").Viewer["connection"]} [connection] by default, a run that is gone has failed
 */
export function followRecord(id, onChange, connection) {
  let record = new RunRecord();
  /** @param {RunEvent} event */
  const event = (event) => {
    record.add(event);
    onChange(record, event);
  };
  connection ??= (state) =>
    state === "gone" && event({ type: "state", state: "failed", error: "It has been deleted." });
  watchRun(id, { reset: () => (record = new RunRecord()), event, connection });
}

/**
 * Each method's posterior as it stood at a step, or its first if it had none yet.
 * @param {Record<string, Posterior[]>} frames
 * @param {number} step
 * @returns {Record<string, Posterior>}
 */
export function framesAt(frames, step) {
  const entries = Object.entries(frames).map(([method, all]) => [
    method,
    all.findLast((frame) => frame.step <= step) ?? all[0],
  ]);
  return Object.fromEntries(entries);
}

/** Returns a test of whether any of its arguments differs from the last call's, so that a panel redraws only then. */
export function changeDetector() {
  /** @type {unknown[] | undefined} */
  let last;
  return (/** @type {unknown[]} */ ...inputs) => {
    const changed = last?.length !== inputs.length || inputs.some((input, i) => input !== last?.[i]);
    last = inputs;
    return changed;
  };
}
