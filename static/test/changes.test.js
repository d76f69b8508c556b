import assert from "node:assert/strict";
import { test } from "node:test";
import { placeOf, sharedSpans } from "../js/charts/stages.js";
import { adviceOf, caveatOf, withoutFlags } from "../js/run/advice.js";
import { agree } from "../js/run/agreement.js";
import { whatMoved, widthRatio } from "../js/run/changes.js";

function result({ model = "probit", order, lower = -10.1, upper = -10, cubo = -9.5, sd = [1, 2], digest = "a" } = {}) {
  return {
    model,
    settings: { order },
    outcome: { kind: "binary", digest },
    evidence: { lower, upper, estimate: lower + 0.05 },
    methods: { bbvi: { elbo: -10.5 }, chivi: { cubo, sd } },
  };
}

test("a change of n is told by the bounds and the posterior's width", () => {
  assert.equal(
    whatMoved(result(), result({ order: 4, cubo: -9, sd: [1.1, 2.2], upper: null })).replaceAll("\u00a0", " "),
    "From n = 2 to n = 4, CHIVI’s CUBO rose by 0.5 nats, the ELBO held still and CHIVI’s posterior grew 10% wider. The final interval was 0.1 nats wide, and is now open.",
  );
});

test("a change of model is told by the cautious end of the Bayes factor", () => {
  const logit = (lower, upper) => result({ model: "logit", lower, upper });
  assert.match(whatMoved(result(), logit(-8, -7.9)), /favour logit by a factor of at least 7\.3\.$/);
  assert.match(whatMoved(result(), logit(-12.2, -12.1)), /favour probit by a factor of at least 7\.3\.$/);
  assert.match(whatMoved(result(), logit(-9.5, -9.4)), /does not clearly favour either/);
  assert.match(whatMoved(result(), logit(-40, null)), /cannot be ranked/);
  assert.match(whatMoved(result(), logit(90, null)), /favour logit by a factor of at least 10⁴³\.$/);
  assert.match(whatMoved(result(), result({ model: "logit", digest: "b" })), /do not compare/);
});

test("a width ratio skips what has no sd", () => {
  assert.ok(Math.abs(widthRatio({ sd: [2, 8, null] }, { sd: [1, 1, 1] }) - 4) < 1e-12);
});

test("methods agree within noise and rounding, and not beyond", () => {
  const map = (mean, sd) => ({ mean: Array(100).fill(mean), sd: Array(100).fill(sd) });
  assert.ok(agree("mean", map(0.5, 0.1), map(0.505, 0.1)));
  assert.ok(agree("sd", map(0, 0.0001), map(0, 0.0002)));
  assert.ok(!agree("mean", map(0.5, 0.1), map(0.53, 0.1)));
  assert.ok(!agree("sd", map(0.5, 0.1), map(0.5, 0.105)));
  assert.ok(!agree("mean", map(0.5, 0.1), map(null, null)));
});

test("two runs share an axis stage against stage", () => {
  const run = (stages) => Object.entries(stages).map(([step, stage]) => ({ step: Number(step), stage }));
  const [own, other] = sharedSpans(
    run({ 0: "fit", 2000: "fit", 2010: "measure" }),
    run({ 0: "fit", 20: "fit", 30: "measure", 40: "tighten" }),
  );
  assert.ok(Math.abs(placeOf(own, 1000) - placeOf(other, 10)) < 1e-12);
  assert.equal(placeOf(own, 2010), placeOf(other, 30));
  assert.ok(placeOf(own, 2010) < 0.8);
});

test("a bad fit comes first, and is said with the status", () => {
  const advice = adviceOf({ advice: [{ topic: "file" }, { topic: "fit" }] });
  assert.deepEqual([advice[0].topic, caveatOf(advice)], ["fit", ", but the model fits badly"]);
  assert.equal(caveatOf(adviceOf({ warnings: ["Old."] })), ", with 1 warning");
  assert.equal(caveatOf(adviceOf({ warnings: null })), "");
});

test("a flag goes from a sentence, with the brackets of its formula", () => {
  assert.equal(withoutFlags("Add it (--formula 'y ~ log(x) + (1 | g)'), (as here)."), "Add it, (as here).");
});
