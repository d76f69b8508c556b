import assert from "node:assert/strict";
import { test } from "node:test";
import { dodged, jittered, plotRanges, staircase } from "../js/charts/plot-layout.js";
import { estimateAndInterval, factorAtLeast } from "../js/lib/format.js";

const intervals = (name) => ({ name, kind: "intervals", x: [0, 1], y: [1, 2], lower: [0, 1], upper: [2, 5] });
const points = { name: "b", kind: "points", x: Array(50).fill(1), y: Array(50).fill(2) };
const plot = { x: { levels: ["low", "high"] }, series: [intervals("a"), intervals("b"), points] };

test("series stand side by side in a category, each with its data around it", () => {
  const [a, b] = plot.series.map((series) => dodged(plot, series)[1]);
  assert.ok(0.5 < a && a < 1 && 1 < b && b < 1.5);
  const places = jittered(plot, points);
  assert.equal(new Set(places).size, 50);
  assert.ok(places.every((place) => Math.abs(place - b) < Math.abs(place - a) && place < 1.5));
});

test("the axes hold every interval, and bars stand on zero", () => {
  assert.deepEqual(plotRanges(plot), { across: [-0.5, 1.5], up: [-0.25, 5.25] });
  assert.equal(plotRanges({ x: {}, series: [{ kind: "bars", x: [0, 1], y: [8, 9] }] }).up[0], 0);
});

test("a survival curve holds its value until the next time", () => {
  assert.deepEqual(
    staircase([
      [0, 1],
      [3, 0.5],
    ]),
    [
      [0, 1],
      [3, 1],
      [3, 0.5],
    ],
  );
});

test("an estimate has the digits that its interval warrants", () => {
  assert.deepEqual(estimateAndInterval(10.467, 7.362, 13.57), ["10.5", "7.4 to 13.6"]);
  assert.deepEqual(estimateAndInterval(1.00213, 1.00052, 1.00391), ["1.00213", "1.00052 to 1.00391"]);
  assert.deepEqual(estimateAndInterval(4.78, -0.393, 9.9), ["4.8", "−0.4 to 9.9"]);
  assert.deepEqual(estimateAndInterval(2.1, 0.0312, 140), ["2.1", "0.0312 to 140"]);
  assert.deepEqual(estimateAndInterval(2e-9, -1e-9, 5e-9), ["2e−9", "−1e−9 to 5e−9"]);
  assert.deepEqual(estimateAndInterval(3, null, null), ["3", "– to –"]);
});

test("a least factor is rounded down", () => {
  assert.deepEqual([7.39, 1299, 9.9e43].map(Math.log).map(factorAtLeast), ["7.3", "1,200", "10⁴³"]);
});
