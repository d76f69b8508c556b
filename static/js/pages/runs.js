import { compareRuns } from "../compare/past-runs.js";
import { datasetPath, request, runPath } from "../lib/api.js";
import { button, byId, el, fill, setText, showPageError } from "../lib/dom.js";
import { ago, bytes, plural } from "../lib/format.js";
import { deleteDataset, deleteRun, renameDataset, renameRun } from "../lib/manage.js";
import { modelTitle } from "../lib/models.js";
import { answerOf, badgeOf } from "../runs/answer.js";
import { MOST_RUNS, Overlay } from "../runs/overlay.js";

/** @import { DatasetSummary, Run } from "../lib/types.js" */

const PAGE = 25;
const POLL_MS = 1500;
/** @type {Record<string, string>} */
const KINDS = { crossval: "Cross-validation", compare: "Comparison" };

// The address holds the search, the page and the chosen runs, so that a reload keeps them.
const address = new URLSearchParams(location.search);
const search = /** @type {HTMLInputElement} */ (byId("search"));
const overlay = new Overlay(
  () => choose([]),
  () => compareRuns(chosen()),
);
let lastShown = "";
let latestRequest = 0;
let timer = 0;

/** @param {Record<string, string>} changes */
function remember(changes) {
  for (const [key, value] of Object.entries(changes)) {
    if (value) address.set(key, value);
    else address.delete(key);
  }
  history.replaceState(null, "", address.size > 0 ? `?${address}` : location.pathname);
}

const chosen = () => address.get("overlay")?.split(",").slice(0, MOST_RUNS) ?? [];

/** @param {string[]} ids */
function choose(ids) {
  remember({ overlay: ids.join(",") });
  showTicks();
  byId("overlay").hidden = byId("to-overlay").hidden = ids.length === 0;
  overlay.show(ids).catch((error) => {
    showPageError(error);
    choose([]);
  });
}

function showTicks() {
  const ids = chosen();
  for (const box of byId("run-list").querySelectorAll("input")) {
    box.checked = ids.includes(box.value);
    box.disabled = box.dataset.curves !== "true" || (!box.checked && ids.length >= MOST_RUNS);
  }
}

/** Rename and Delete. @param {string} name @param {() => Promise<boolean>} rename @param {() => Promise<boolean>} remove */
function rowActions(name, rename, remove) {
  return [
    button("Rename", async () => (await rename()) && load(), "quiet", `Rename ${name}`),
    button("Delete", async () => (await remove()) && load(), "quiet", `Delete ${name}`),
  ];
}

/** @param {Run} run */
function runRow(run) {
  const { id, name, kind, state, result } = run;
  const others = () => chosen().filter((other) => other !== id);
  const curves = kind === "fit" && state !== "queued" && state !== "running";
  const box = el("input", {
    type: "checkbox",
    value: id,
    "data-curves": String(curves),
    "aria-label": `Overlay ${name}`,
  });
  box.addEventListener("change", () => choose(box.checked ? [...others(), id] : others()));
  const remove = async () => {
    const removed = await deleteRun(run);
    if (removed) choose(others());
    return removed;
  };
  const about = [
    !name.includes(run.dataset_name) && run.dataset_name,
    KINDS[kind] ?? modelTitle(result?.model ?? String(run.settings.model ?? "")),
    ago(run.created),
  ];
  return el(
    "li",
    { class: "row", "data-run": id },
    box,
    el(
      "div",
      { class: "row-name" },
      el("a", { href: runPath(id) }, name),
      el("p", { class: "hint" }, about.filter(Boolean).join(" · ")),
    ),
    el("p", { class: "row-answer" }, badgeOf(run), el("span", {}, answerOf(run))),
    el("div", { class: "actions" }, run.mine && rowActions(name, () => renameRun(run), remove)),
  );
}

/** @param {DatasetSummary} dataset */
function datasetRow(dataset) {
  const { id, name, rows, size, runs, created } = dataset;
  const about = [plural(rows, "row"), bytes(size), plural(runs, "run"), ago(created)].join(" · ");
  const remove = async () => {
    const removed = await deleteDataset(dataset);
    if (removed) choose([]);
    return removed;
  };
  return el(
    "li",
    { class: "row", "data-dataset": id },
    el("div", { class: "row-name" }, el("a", { href: datasetPath(id) }, name), el("p", { class: "hint" }, about)),
    el(
      "div",
      { class: "actions" },
      rowActions(name, () => renameDataset(dataset), remove),
    ),
  );
}

/** @param {boolean} filtered */
function nothingFound(filtered) {
  const [title, link, href] = filtered
    ? ["No run matches", "Show all runs", "/runs"]
    : ["No runs yet", "Pick a file or a sample", "/"];
  return el("div", { class: "empty" }, el("h2", {}, title), el("a", { class: "button primary", href }, link));
}

/** @param {Run[]} runs @param {number} total @param {number} offset */
function showRuns(runs, total, offset) {
  const ofDataset = address.has("dataset");
  const advice = total > 1 ? ` Tick up to ${MOST_RUNS} to see them on one chart, or to rank them.` : "";
  setText(
    byId("run-count"),
    `${plural(total, "run")}${ofDataset ? " on this data set" : ""}${address.has("q") ? " found" : ""}.${advice}`,
  );
  fill(
    byId("run-list"),
    runs.length > 0 ? el("ul", { class: "rows" }, runs.map(runRow)) : nothingFound(ofDataset || address.has("q")),
  );
  showTicks();
  /** @param {string} label @param {number} to */
  const turn = (label, to) =>
    button(label, () => {
      remember({ offset: to > 0 ? String(to) : "" });
      return load();
    });
  const links = [
    offset > 0 && turn("Newer", offset - PAGE),
    offset + PAGE < total && turn("Older", offset + PAGE),
    ofDataset && runs.length > 0 && el("a", { class: "button", href: "/runs" }, "Show all runs"),
  ];
  fill(byId("paging"), links).hidden = !links.some(Boolean);
}

async function load() {
  clearTimeout(timer);
  const mine = ++latestRequest;
  const offset = Math.max(0, Number(address.get("offset")) || 0);
  const query = new URLSearchParams({
    q: address.get("q") ?? "",
    dataset: address.get("dataset") ?? "",
    limit: `${PAGE}`,
    offset: `${offset}`,
  });
  /** @type {[{runs: Run[], total: number}, {datasets: DatasetSummary[]}]} */
  const [{ runs, total }, { datasets }] = await Promise.all([
    request("GET", `/api/runs?${query}`),
    request("GET", "/api/datasets"),
  ]);
  if (mine !== latestRequest) return;
  if (runs.some(({ state }) => state === "queued" || state === "running")) loadAfter(POLL_MS);
  // Rebuilding an unchanged list would take the keyboard's focus away.
  const shown = JSON.stringify([`${query}`, runs, total, datasets]);
  if (shown === lastShown) return;
  lastShown = shown;
  showRuns(runs, total, offset);
  fill(byId("dataset-list"), el("ul", { class: "rows" }, datasets.map(datasetRow)));
  byId("datasets").hidden = datasets.length === 0;
}

/** @param {number} delay in milliseconds */
function loadAfter(delay) {
  clearTimeout(timer);
  timer = window.setTimeout(() => load().catch(showPageError), delay);
}

search.value = address.get("q") ?? "";
search.addEventListener("input", () => {
  remember({ q: search.value.trim(), offset: "" });
  loadAfter(150);
});
byId("overlay").append(overlay.element);
addEventListener("pageshow", () => loadAfter(0));
choose(chosen());
