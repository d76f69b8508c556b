import assert from "node:assert/strict";
import test from "node:test";
import { variableOf, withTerms } from "../js/builder/formula.js";
import { Editor } from "../js/dataset/editor.js";

const dataset = { columns: [{ name: "y" }, { name: "count" }, { name: "x" }] };
const declared = [
  { name: "model", type: "choice" },
  { name: "formula", type: "text" },
  { name: "response", type: "column", models: ["for y", "for count"] },
  { name: "seed", type: "integer" },
];

/** An editor whose server suggests one model a response, and the intercept alone. */
async function open(state = { draft: {}, exact: false }) {
  const asked = [];
  const ask = async (settings) => {
    asked.push(settings);
    const response = settings.formula?.split(" ")[0] ?? settings.response ?? "y";
    return {
      settings: { model: `for ${response}`, response, formula: `${response} ~ 1`, ...settings },
      formula: { left: response, response: variableOf(response), terms: [] },
      models: ["y", "count"].map((name) => ({ name: `for ${name}`, suits: name === response })),
    };
  };
  const editor = new Editor(dataset, declared, state, ask, () => {});
  await editor.settled();
  return { editor, asked };
}

test("a run starts from the suggestion, which follows the response", async () => {
  const { editor } = await open();
  assert.deepEqual(await editor.settings(), { model: "for y", formula: "y ~ 1" });
  editor.chooseResponse("count");
  assert.deepEqual(await editor.settings(), { model: "for count", formula: "count ~ 1" });
});

test("the user's terms outlast a new response, and a model that does not suit it gives way", async () => {
  const { editor } = await open();
  editor.chooseModel("for y");
  editor.edit(withTerms(editor.formula, [[variableOf("x")]]));
  editor.chooseResponse("count");
  assert.deepEqual(await editor.settings(), { model: "for count", formula: "count ~ x" });
});

test("an earlier run's settings gain no formula", async () => {
  const { editor } = await open({ draft: { model: "for y", response: "y" }, exact: true });
  assert.deepEqual(await editor.settings(), { model: "for y", response: "y" });
});

test("a formula waits while a map is set up", async () => {
  const { editor } = await open({ draft: { formula: "y ~ x" }, exact: false });
  editor.chooseModel("points");
  assert.equal(editor.draft.formula, undefined);
  editor.chooseModel("for y");
  assert.equal((await editor.settings()).formula, "y ~ x");
});

test("of quick changes only the last is checked", async () => {
  const { editor, asked } = await open();
  for (const seed of ["1", "12", "123"]) editor.change({ seed }, 0);
  await editor.settled();
  assert.deepEqual(
    asked.map(({ seed }) => seed),
    [undefined, 123],
  );
});

test("a remedy changes only what it differs in", async () => {
  const { editor } = await open();
  assert.deepEqual(editor.differences({ ...editor.check.settings, seed: 7 }), { seed: "7" });
});
