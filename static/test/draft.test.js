import assert from "node:assert/strict";
import test from "node:test";
import { draftOf, findColumn, levelsOf, settingsOf } from "../js/dataset/draft.js";

const dataset = { columns: [{ name: "Age" }, { name: "a,b" }, { name: "y" }] };
const declared = [
  { name: "model", type: "choice" },
  { name: "response", type: "column" },
  { name: "predictors", type: "columns", default: "all usable" },
  { name: "where", type: "list" },
  { name: "baselines", type: "choices" },
  { name: "prior_sd", type: "number", models: ["straight"] },
  { name: "grid", type: "numbers" },
  { name: "tighten", type: "switch" },
];

test("a column is found by its name, in any case, or by its number", () => {
  assert.deepEqual(
    ["age", "a,b", "3", "4", ""].map((ref) => findColumn(dataset, ref)?.name),
    ["Age", "a,b", "y", undefined, undefined],
  );
});

test("settings come back from a draft in the API's plainest spelling", () => {
  const given = { model: "straight", response: 3, predictors: ["1,y", "a,b"], where: "y=1", baselines: "ep,hmc" };
  const draft = draftOf(dataset, declared, { ...given, prior_sd: 0.5, grid: [5, 4], tighten: false, other: 1 });
  assert.deepEqual(settingsOf(declared, draft), {
    model: "straight",
    response: "y",
    predictors: ["Age", "y", "a,b"],
    where: ["y=1"],
    baselines: ["ep", "hmc"],
    prior_sd: 0.5,
    grid: "5, 4",
    tighten: false,
  });
});

test("no predictors is not the same as the default predictors", () => {
  assert.deepEqual(settingsOf(declared, draftOf(dataset, declared, { predictors: "none" })), { predictors: ["none"] });
  assert.deepEqual(settingsOf(declared, { where: [" "], baselines: [], grid: " " }), {});
});

test("a setting is sent only to the models that use it, and a slip is left for the server to name", () => {
  assert.deepEqual(settingsOf(declared, { model: "curved", prior_sd: "2" }), { model: "curved" });
  assert.deepEqual(
    ["0,5", "−2", "1,000", "wide"].map((prior_sd) => settingsOf(declared, { prior_sd }, "straight").prior_sd),
    [0.5, -2, "1,000", "wide"],
  );
});

test("whole numbers with a bin each are levels", () => {
  assert.deepEqual(levelsOf({ whole: true, min: 1, max: 3, histogram: [4, 0, 2] }), ["1", "3"]);
  assert.equal(levelsOf({ whole: true, min: 1, max: 300, histogram: [4, 0, 2] }), undefined);
});
