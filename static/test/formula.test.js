import assert from "node:assert/strict";
import test from "node:test";
import {
  formulaOf,
  formulaText,
  interactionsWith,
  termText,
  treated,
  variableOf,
  withoutColumn,
  withoutTerm,
  withResponse,
  withRole,
  withTerms,
} from "../js/builder/formula.js";
import { candidateText, parseCandidate } from "../js/compare/candidates.js";

const [y, a, b, c, g, n] = [..."yabcgn"].map((name) => variableOf(name));
const formula = {
  response: { value: y },
  terms: [[a], [b], [c], [a, b]],
  offsets: [variableOf("t", "log")],
  groups: [{ by: [g], intercept: true, slopes: [[a]], independent: false }],
};

test("a name goes in backticks when it needs them", () => {
  assert.deepEqual(
    ["Sepal.Length", "größe", "2019", "a b", "a`b\\", "."].map((name) => variableOf(name).text),
    ["Sepal.Length", "größe", "`2019`", "`a b`", "`a\\`b\\\\`", "`.`"],
  );
});

test("the server's parts print as the formula that they came from", () => {
  const terms = [
    { kind: "effect", variables: [a] },
    { kind: "smooth", text: "s(log(b))", variables: [variableOf("b", "log")] },
    { kind: "group", variables: [g, c], slopes: [[a]], independent: true },
    { kind: "offset", variables: [n] },
  ];
  const parts = formulaOf({ response: y, trials: n, weights: c, terms });
  assert.equal(formulaText(parts), "y | trials(n) + weights(c) ~ a + s(log(b)) + offset(n) + (0 + a || g:c)");
  assert.equal(formulaText(formulaOf({ response: y, status: c, terms: [] })), "Surv(y, c) ~ 1");
  assert.equal(formulaText(formulaOf({ response: null, terms: [] })), "~ 1");
});

test("a term takes with it what rests on it", () => {
  assert.equal(formulaText(withoutColumn(formula, "a")), "y ~ b + c + offset(log(t)) + (1 | g)");
  assert.equal(formulaText(withoutTerm(formula, [b, a])), "y ~ a + b + c + offset(log(t)) + (1 + a | g)");
});

test("a treatment reaches interactions and slopes, but a smooth stands alone", () => {
  assert.equal(
    formulaText(treated(formula, a, "factor")),
    "y ~ factor(a) + b + c + factor(a):b + offset(log(t)) + (1 + factor(a) | g)",
  );
  assert.equal(formulaText(treated(formula, a, "s")), "y ~ s(a) + b + c + offset(log(t)) + (1 + a | g)");
});

test("a column has one role, and trials, failures and censoring exclude each other", () => {
  const counted = withRole(withRole(formula, "trials", n), "failures", c);
  assert.equal(formulaText(counted), "cbind(y, c) ~ a + b + a:b + offset(log(t)) + (1 + a | g)");
  assert.match(formulaText(withRole(counted, "weights", c)), /^y \| weights\(c\) ~/);
  assert.match(formulaText(withRole(counted, "failures")), /^y ~/);
  assert.equal(formulaText(withResponse(withRole(counted, "weights", n), "a")), "a | weights(n) ~ b + (1 | g)");
});

test("an interaction is offered once all its lower terms are in", () => {
  assert.deepEqual(interactionsWith(formula, c).map(termText), ["a:c", "b:c"]);
  const paired = withTerms(formula, interactionsWith(formula, c));
  assert.deepEqual(interactionsWith(paired, a).map(termText), ["a:b:c"]);
});

const own = [
  { name: "formula", type: "text" },
  { name: "prior_sd", type: "number" },
];

test("a candidate is a formula beside a shared formula, and otherwise a list", () => {
  const candidate = { without: ["b", "(1 + a | g)"], settings: { prior_sd: "0,5" } };
  assert.equal(
    candidateText(candidate, own, { formula: "…" }, formula),
    "formula=y ~ a + c + offset(log(t)); prior-sd=0.5",
  );
  assert.equal(candidateText(candidate, own, {}, formula), "a,c; prior-sd=0.5");
  assert.equal(candidateText({ without: ["a", "b", "c"], settings: {} }, own, {}, formula), "none");
});

test("a candidate's text comes apart again, though a name holds a semicolon or a comma", () => {
  const dataset = { columns: [{ name: "a,b" }, { name: "c" }] };
  assert.deepEqual(parseCandidate(dataset, own, "formula=y ~ `p; q` + I(c == 1); prior-sd=2"), {
    settings: { formula: "y ~ `p; q` + I(c == 1)", prior_sd: "2" },
  });
  assert.deepEqual(parseCandidate(dataset, own, "a,b,c").predictors, ["a,b", "c"]);
});
