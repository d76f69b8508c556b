import assert from "node:assert/strict";
import { test } from "node:test";
import { changeDetector, framesAt, RunRecord } from "../js/run/record.js";

test("a run is done only once its result has come", () => {
  const record = new RunRecord();
  record.add({ type: "state", state: "running" });
  record.add({ type: "state", state: "done" });
  assert.ok(record.active);
  record.add({ type: "result", result: {} });
  assert.equal(record.state, "done");
});

test("a replay shows each method's last frame so far, or else its first", () => {
  const frames = { bbvi: [{ step: 0 }, { step: 10 }, { step: 20 }], hmc: [{ step: 30 }] };
  assert.deepEqual(framesAt(frames, 15), { bbvi: { step: 10 }, hmc: { step: 30 } });
});

test("a change detector fires on the first call and on each difference", () => {
  const changed = changeDetector();
  assert.deepEqual([changed(1, 2), changed(1, 2), changed(1, 3), changed(1)], [true, false, true, true]);
});
