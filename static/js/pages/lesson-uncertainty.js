import { Chart } from "../charts/chart.js";
import { Heatmap } from "../charts/heatmap.js";
import { methodLine } from "../charts/look.js";
import { clamp, extent } from "../charts/scale.js";
import { framed, tall } from "../lessons/drawing.js";
import { FAMILIES, Lesson } from "../lessons/lesson.js";
import { onTap, Pin } from "../lessons/pin.js";
import { grove, MOST_TREES, readTrees, SIDE, writeTrees } from "../lessons/trees.js";
import { button, el } from "../lib/dom.js";
import { fieldGroup } from "../lib/fields.js";
import { fixed, percent, plural } from "../lib/format.js";
import { METHODS } from "../lib/methods.js";
import { methodPicture, sharedScale } from "../run/map-pictures.js";

/** @import { Uncertainty } from "../lessons/types.js" */

const SHOWN = ["bbvi", "chivi", "hmc"];
/** The colours always span these intensities, so that a new tree brightens the map and does not just rescale it. */
const USUAL_INTENSITIES = [0.01, 1.5].map(Math.log);

const maps = /** @type {const} */ (["sd", "mean"]).flatMap((quantity) =>
  SHOWN.map((method) => {
    const title = `${METHODS[method].label} ${quantity}`;
    return { quantity, method, map: new Heatmap({ id: `${method}-${quantity}`, title, method }) };
  }),
);
const section = new Chart({ id: "section", title: "A walk past the newest tree", height: tall(15) });
section.element.classList.add("wide");

/** @type {Uncertainty | undefined} */
let answer;
/** The earlier values of the trees setting, for Undo. @type {string[]} */
const earlier = [];

const trees = () => readTrees(lesson.settings.trees);

/** @param {number[][]} planted */
function replant(planted) {
  const text = writeTrees(planted);
  if (text !== lesson.settings.trees) earlier.push(lesson.settings.trees);
  lesson.set({ trees: text });
}

/** @param {number} x @param {number} y */
const plant = (x, y) => replant([...trees(), [x, y]]);

/** Draws the latest trees at once, over the latest answer. */
function drawMaps() {
  if (!answer) return;
  const [x, y] = [0, 1].map((axis) => trees().map((tree) => tree[axis]));
  const layout = { ...answer.layout, points: { x, y, total: x.length } };
  const { methods } = answer;
  const frames = SHOWN.map((method) => ({ ...methods[method], method, step: 0 }));
  for (const { quantity, method, map } of maps) {
    const scale = sharedScale(layout, quantity, frames, "");
    if (quantity === "mean") scale.range = extent([...scale.range, ...USUAL_INTENSITIES]) ?? scale.range;
    const { picture, words } = methodPicture(layout, quantity, frames[SHOWN.indexOf(method)]);
    map.show({ ...picture, ...scale });
    map.chart.say(words);
  }
}

/** @param {Uncertainty} shown */
function drawSection({ layout: { x, y, points }, methods }) {
  const north = points.y.at(-1) ?? SIDE / 2;
  const row = Math.min(y.cells - 1, Math.floor((north / SIDE) * y.cells));
  /** @param {string} method */
  const sds = (method) => methods[method].sd.slice(row * x.cells, (row + 1) * x.cells);
  /** @param {string} method */
  const along = (method) =>
    sds(method).map((sd, cell) => [((cell + 0.5) * SIDE) / x.cells, 100 * (sd / sds("hmc")[cell] - 1)]);
  section.draw((look) =>
    framed(look, "−50", {
      xAxis: { name: "East (m)", min: 0, max: SIDE },
      yAxis: { name: "sd against HMC’s (%)" },
      series: SHOWN.map((method) => ({ ...methodLine(look, method), data: along(method) })),
    }),
  );
  const [low, high] = extent(sds("hmc")) ?? [0, 0];
  section.say(
    `At ${fixed(north, 1)} m north, HMC’s sd runs from ${fixed(low)} to ${fixed(high)}. Below 0%, a method is too sure.`,
  );
}

/** @param {Uncertainty} fresh */
function show(fresh) {
  answer = fresh;
  const { methods, layout, rhat } = fresh;
  /** @param {string} method */
  const against = (method) => {
    const excess = methods[method].average_sd / methods.hmc.average_sd - 1;
    return `${percent(Math.abs(excess), 1)} ${excess < 0 ? "below" : "above"}`;
  };
  const full = layout.points.total >= MOST_TREES ? " The plot is full." : "";
  lesson.say(
    `With ${plural(layout.points.total, "tree")}, BBVI’s average sd is ${against("bbvi")} HMC’s, and CHIVI’s is ${against("chivi")} it.${full}`,
  );
  lesson.read(
    SHOWN.map((method) => ({
      id: `${method}-average`,
      label: `${METHODS[method].label}’s average sd`,
      value: fixed(methods[method].average_sd, 3),
      note:
        method === "hmc"
          ? `The yardstick. Its R̂ is ${fixed(rhat)}; near 1, its chains agree.`
          : `Off by ${fixed(methods[method].sd_error, 3)} in the average cell.`,
      method,
    })),
  );
  drawMaps();
  drawSection(fresh);
}

/** Lets the keyboard plant on a map. @param {Chart} chart */
function addCursor(chart) {
  let at = [SIDE / 2, SIDE / 2];
  const place = () =>
    cursor.moveTo(at, `Plant a tree ${at[0]} m east and ${at[1]} m north. The arrow keys move the spot.`);
  const cursor = new Pin(chart, (...move) => {
    at = at.map((value, axis) => clamp(value + 0.5 * move[axis], 0, SIDE));
    place();
  });
  cursor.element.classList.add("cursor");
  cursor.element.addEventListener("click", () => plant(at[0], at[1]));
  place();
}

for (const { map } of maps) {
  map.chart.plot.classList.add("pointable");
  onTap(map.chart, plant);
}
addCursor(maps[0].map.chart);

const lesson = new Lesson(show);
lesson.setting("trees", writeTrees([[12.3, 2.4], [10.6, 4.4], ...grove(4.5, 9.8, 14)]), (given) =>
  writeTrees(readTrees(given)),
);
const anywhere = () => 2 + (SIDE - 4) * Math.random();
const actions = {
  grove: button("Add a grove", () => replant([...trees(), ...grove(anywhere(), anywhere(), 12)])),
  undo: button("Undo", () => lesson.set({ trees: earlier.pop() ?? writeTrees(trees().slice(0, -1)) })),
  clear: button("Clear", () => replant([])),
};
for (const [id, action] of Object.entries(actions)) action.id = id;
lesson.add(fieldGroup({ name: "trees", label: "Trees" }, el("div", { class: "actions" }, Object.values(actions))));
lesson.choice({ name: "family", label: "Family of q", choices: FAMILIES, initial: "full" });
lesson.follow(drawMaps);
lesson.start(...maps.map(({ map }) => map), section);
