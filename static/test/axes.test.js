import assert from "node:assert/strict";
import { test } from "node:test";
import { extent, padded, ticks } from "../js/charts/scale.js";
import { placeOf, stageSpans, stepAt } from "../js/charts/stages.js";
import { thinned } from "../js/charts/thin.js";

test("an extent skips what is not finite", () => {
  assert.deepEqual(extent([3, null, Number.NaN, -1, Number.POSITIVE_INFINITY]), [-1, 3]);
  assert.equal(extent([null]), null);
});

test("ticks are round, inside the range and free of rounding noise", () => {
  assert.deepEqual(ticks([0.05, 0.65], 6), [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]);
  assert.deepEqual(ticks([2, 2], 5), [2]);
});

test("a range of no width is padded to the least", () => {
  assert.deepEqual(padded([5, 5], 0.1, 2), [4, 6]);
  assert.deepEqual(padded([0, 10], 0.1, 2), [-1, 11]);
});

test("a short stage keeps its share of the axis, and places map back to steps", () => {
  const stages = { 0: "start", 1: "fit", 10000: "fit", 10004: "measure" };
  const spans = stageSpans(Object.entries(stages).map(([step, stage]) => ({ step: Number(step), stage })));
  assert.deepEqual(
    spans.map(({ stage }) => stage),
    ["fit", "measure"],
  );
  assert.ok(spans[1].right - spans[1].left > 0.2);
  for (const step of [0, 5000, 10002, 10004]) assert.ok(Math.abs(stepAt(spans, placeOf(spans, step)) - step) < 1e-6);
});

test("thinning keeps a curve's spikes and its last value", () => {
  const rows = Array.from({ length: 5000 }, (_, i) => [i / 4999, i === 1234 ? 99 : Math.sin(i)]);
  const kept = thinned(rows, { width: 500, zoom: [0, 1] });
  assert.ok(kept.length <= 201);
  assert.ok(kept.some(([, value]) => value === 99));
  assert.deepEqual(kept.at(-1), rows.at(-1));
});
