// Lays a run's stages along the x axis. A long fit would squeeze the later
// stages into a sliver, so each gets a fair share of the width.
import { ticks } from "./scale.js";

/** @import { BoundsPoint } from "../lib/types.js" */

/** The steps after `from` up to `to`, drawn from `left` to `right` of an axis from 0 to 1.
 * @typedef {{stage: string, from: number, to: number, left: number, right: number}} Span */

/** In their order. @type {Record<string, string>} */
export const STAGE_NAMES = { start: "Start", fit: "Fit", measure: "Measure", tighten: "Tighten" };

const LEAST_SHARE = 0.3;
/** The start is a few leaps from far away, mostly off the scale. */
const START_SHARE = 0.13;

/** @param {BoundsPoint[]} points @returns {Span[]} */
export function stageSpans(points) {
  /** @type {Span[]} */
  const spans = [];
  for (const { stage, step } of points) {
    const last = spans.at(-1);
    if (last?.stage === stage) last.to = step;
    else spans.push({ stage, from: last?.to ?? step, to: step, left: 0, right: 0 });
  }
  // A cold start is a single point, and needs no room of its own.
  if (spans.length > 1 && spans[0].from === spans[0].to) spans.shift();
  const steps = Math.max(1, (spans.at(-1)?.to ?? 0) - (spans[0]?.from ?? 0));
  const shares = spans.map(({ stage, from, to }) =>
    stage === "start" ? START_SHARE : Math.max(LEAST_SHARE, (to - from) / steps),
  );
  return laidOut(spans, shares);
}

/** @param {Span[]} spans @param {number[]} shares */
function laidOut(spans, shares) {
  const total = shares.reduce((sum, share) => sum + share, 0);
  spans.forEach((span, i) => {
    span.left = spans[i - 1]?.right ?? 0;
    span.right = span.left + shares[i] / total;
  });
  return spans;
}

/** A step's place on the axis. @param {Span[]} spans @param {number} step */
export function placeOf(spans, step) {
  const span = spans.find(({ to }) => step <= to);
  if (!span) return 1;
  const { from, to, left, right } = span;
  return to > from ? left + ((right - left) * Math.max(0, step - from)) / (to - from) : left;
}

/** The step at a place on the axis. @param {Span[]} spans @param {number} place */
export function stepAt(spans, place) {
  const span = spans.find(({ right }) => place <= right) ?? spans.at(-1);
  if (!span) return 0;
  return span.from + ((span.to - span.from) * (place - span.left)) / (span.right - span.left);
}

/** The places of round steps, about `parts` over the part in view. @param {Span[]} spans @param {[number, number]} view @param {number} parts */
export function stepTicks(spans, [start, end], parts) {
  return spans.flatMap(({ left, right }) => {
    const [low, high] = [Math.max(left, start), Math.min(right, end)];
    if (high <= low) return [];
    const steps = ticks([stepAt(spans, low), stepAt(spans, high)], Math.max(1, (parts * (high - low)) / (end - start)));
    return steps.filter(Number.isInteger).map((step) => placeOf(spans, step));
  });
}

/**
 * Lays two runs on one axis, stage against stage. A stage that one of them lacks is left empty for it.
 * @param {BoundsPoint[]} points @param {BoundsPoint[]} others
 * @returns {[Span[], Span[]]}
 */
export function sharedSpans(points, others) {
  const runs = [stageSpans(points), stageSpans(others)];
  /** @param {Span[]} spans @param {string} stage */
  const find = (spans, stage) => spans.find((span) => span.stage === stage);
  const stages = Object.keys(STAGE_NAMES).filter((stage) => runs.some((spans) => find(spans, stage)));
  // The other run has ended, so its shares hold the axis still while this one grows.
  const shares = stages.map((stage) => {
    const span = find(runs[1], stage);
    return span ? span.right - span.left : stage === "start" ? START_SHARE : LEAST_SHARE;
  });
  const [own, other] = runs.map((spans) => {
    let step = spans[0]?.from ?? 0;
    const steps = stages.map((stage) => {
      const from = step;
      step = find(spans, stage)?.to ?? from;
      return { stage, from, to: step, left: 0, right: 0 };
    });
    return laidOut(steps, shares);
  });
  return [own, other];
}
