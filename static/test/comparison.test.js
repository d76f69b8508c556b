import assert from "node:assert/strict";
import test from "node:test";
import { inclusionVerdict, leadOf } from "../js/compare/wording.js";

/** A comparison as the first release stored it. */
const stored = (lower, upper, verdict = "decided") => ({
  verdict,
  sentence: "As stored.",
  models: [
    { label: "best", log_bayes_factor: { lower: 0, upper: 0 } },
    { label: "far", log_bayes_factor: { lower: -900, upper: -899 } },
    { label: "rival", log_bayes_factor: { lower, upper } },
  ],
});

test("a stored comparison gets its Bayes factor the right way up", () => {
  const { headline, factor } = leadOf(stored(-40.3, -40.24));
  assert.deepEqual(factor, { lower: 40.24, upper: 40.3, text: "at least 2.99 × 10^17", against: "rival" });
  assert.match(headline, /under “best” as under “rival”: very strong evidence/);
});

test("a factor under 3 is inconclusive, though the ranking is decided", () => {
  assert.match(leadOf(stored(-0.32, -0.308)).headline, /^Inconclusive: the data are at least 1.36 times/);
  assert.equal(leadOf(stored(-1.1, -1.05)).grade, "inconclusive");
  assert.equal(leadOf(stored(-1.2, -1.1)).grade, "positive");
  assert.equal(leadOf(stored(-0.1, 0.1, "too close to call")).grade, "inconclusive");
});

test("an open comparison claims nothing", () => {
  assert.deepEqual(leadOf(stored(-9, -8, "open")), { headline: "As stored.", grade: "open", factor: undefined });
});

test("evidence against a term is not taken for evidence for it", () => {
  const side = (lower, upper, grade) => inclusionVerdict({ log_bayes_factor: { lower, upper }, grade }).side;
  assert.deepEqual(
    [side(3.1, 3.2, "strong"), side(-3.2, -3.1, "strong"), side(null, -3.1, "strong"), side(0.2, 0.3, "inconclusive")],
    ["in", "out", "out", "open"],
  );
});
