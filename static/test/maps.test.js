import assert from "node:assert/strict";
import { test } from "node:test";
import { axisMarks, cellText } from "../js/charts/map-axes.js";
import { chanceAbove, groupFrames, groupLayout, logRatio, shareOfArea } from "../js/maps/groups.js";

const layout = {
  x: { label: "East", min: -100, max: 100, cells: 3 },
  y: { label: "North", min: -50, max: 50, cells: 1 },
  globe: { longitude: 180, latitude: -20, east: 100, north: 100 },
  inside: [1, 0.5, 0],
  groups: [
    { name: "a", total: 20 },
    { name: "b", total: 10 },
  ],
  points: { x: [1, 2, 3], y: [4, 5, 6], group: [1, 0, 1], total: 30 },
};

test("each group has its own cells and points, and none outside the region", () => {
  const frames = groupFrames(layout, { mean: [1, 2, 3, 4, 5, 6], sd: [0.3, 1, 1, 0.4, 1, 1] });
  assert.deepEqual(frames[1].mean, [4, 5, null]);
  assert.deepEqual(groupLayout(layout, 1).points.y, [4, 6]);
  const { mean, sd } = logRatio(frames, [20, 10]);
  assert.deepEqual([mean[0], sd[0], mean[2]], [-3 - Math.LN2, 0.5, null]);
  assert.equal(
    shareOfArea(layout, frames[0].mean, (value) => value > 1),
    1 / 3,
  );
});

test("the chance of being above a level is the normal one", () => {
  const chances = chanceAbove({ mean: [2.959964, 0, 1], sd: [1, 1, 0] }, 1);
  for (const [i, want] of [0.975, 0.1586553, 0.5].entries()) assert.ok(Math.abs(chances[i] - want) < 1e-6);
});

test("degrees are round, and turn west past the 180th meridian", () => {
  const { values, labels } = axisMarks(layout, "x", [0, 1], 4, String);
  assert.deepEqual(values, [-100, -50, 0, 50, 100]);
  assert.deepEqual(labels, ["179.0°E", "179.5°E", "180.0°", "179.5°W", "179.0°W"]);
  assert.equal(cellText(layout, 2), "20.00°S, 179.33°W");
});
