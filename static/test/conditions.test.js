import assert from "node:assert/strict";
import test from "node:test";
import { conditionOf, conditionTexts } from "../js/dataset/conditions.js";

test("a condition splits at the sign that follows a column's name", () => {
  const parts = (text) => Object.values(conditionOf(["Dose", "age>60", "note"], text));
  assert.deepEqual(parts("dose>=1.5"), ["Dose", ">=", "1.5"]);
  assert.deepEqual(parts("age>60=yes"), ["age>60", "=", "yes"]);
  assert.deepEqual(parts("note<>a=b"), ["note", "!=", "a=b"]);
  assert.deepEqual(parts("gone<3"), ["gone", "<", "3"]);
});

test("a condition without a value is not sent", () => {
  const conditions = ["", "0"].map((value) => ({ column: "t", sign: ">", value }));
  assert.deepEqual(conditionTexts(conditions), ["t>0"]);
});
