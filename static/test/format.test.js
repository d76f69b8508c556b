import assert from "node:assert/strict";
import { test } from "node:test";
import {
  bytes,
  decimalsFor,
  fixed,
  interval,
  listed,
  percent,
  plural,
  significant,
  toldApart,
} from "../js/lib/format.js";

test("a value that is missing or not finite is a dash", () => {
  for (const value of [null, undefined, Number.NaN, Number.POSITIVE_INFINITY]) {
    assert.deepEqual([fixed(value), significant(value), percent(value)], ["–", "–", "–"]);
  }
});

test("a minus is typographic, and zero has none", () => {
  assert.deepEqual([fixed(-1.5), fixed(-0.001), significant(-1.5e-7)], ["−1.50", "0.00", "−1.5e−7"]);
});

test("significant digits never round the whole part", () => {
  assert.deepEqual(
    [12345.6, 10.467, 0.012345, 2e12].map((value) => significant(value)),
    ["12346", "10.5", "0.0123", "2e12"],
  );
});

test("an interval is rounded outwards, to decimals that tell its ends apart", () => {
  assert.equal(interval({ lower: -389.051, upper: -389.029 }), "−389.06 to −389.02");
  assert.equal(interval({ lower: 1.000127, upper: 1.000302 }), "1.00012 to 1.00031");
  assert.deepEqual([5, 0.004, 0].map(decimalsFor), [2, 4, 2]);
});

test("an interval may be open", () => {
  assert.equal(interval({ lower: -3.456, upper: null }), "at least −3.46");
  assert.equal(interval({ lower: null, upper: -3.456 }), "at most −3.45");
  assert.equal(interval({ lower: null, upper: null }), "–");
});

test("long names lose the start that they share, and keep what differs", () => {
  assert.deepEqual(toldApart(["a.csv: y ~ x, logit", "a.csv: y ~ x, logit, n = 4"], 20), ["… logit", "… logit, n = 4"]);
  assert.deepEqual(toldApart(["a b", "a c"], 20), ["a b", "a c"]);
  assert.deepEqual(toldApart(["one long name"], 8), ["one lon…"]);
});

test("counts, sizes and lists read as English", () => {
  assert.deepEqual([plural(1, "row"), plural(1200, "row"), bytes(1234567)], ["1 row", "1,200 rows", "1.2 MB"]);
  assert.equal(listed(["a", "b", "c"]), "a, b and c");
});
