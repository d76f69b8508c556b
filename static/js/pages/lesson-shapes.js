import { Chart, merge } from "../charts/chart.js";
import { line, methodLine } from "../charts/look.js";
import { SandwichChart } from "../charts/sandwich.js";
import { clamp, exactAxis } from "../charts/scale.js";
import { dots, framed, regions } from "../lessons/drawing.js";
import { FAMILIES, Lesson, nearest, steps } from "../lessons/lesson.js";
import { Pin } from "../lessons/pin.js";
import { Player } from "../lessons/player.js";
import { fixed, percent } from "../lib/format.js";
import { METHODS } from "../lib/methods.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { Ellipse, Shapes } from "../lessons/types.js" */

const [XS, YS] = [steps(-5, 5, 0.1), steps(-3.5, 3.5, 0.1)];
/** The frame reaches at least this far from the origin, across and up. */
const [REACH_X, REACH_Y] = [6.2, 4.3];
/** A circle of this many sds holds 95% of a Gaussian on the plane. */
const RADIUS = Math.sqrt(-2 * Math.log(0.05));
const BOTH = /** @type {const} */ (["bbvi", "chivi"]);

/** @param {number} width @param {number} rem */
const height = (width, rem) => Math.min(((width - 4 * rem) * REACH_Y) / REACH_X + 5 * rem, 24 * rem);
const plane = new Chart({ id: "plane", title: "Both q’s over the target", base: "fixed", height });
const sandwich = new SandwichChart({
  id: "sandwich",
  height: (width, rem) => (width > 30 * rem ? 19 * rem : clamp(width, 19 * rem, 23 * rem)),
});

/** @type {Shapes | undefined} */
let answer;

/** @param {Ellipse} q */
function outline({ mean, sd, correlation }) {
  const lag = Math.acos(correlation);
  return steps(0, 1, 1 / 80).map((turn) => [
    mean[0] + RADIUS * sd[0] * Math.cos(2 * Math.PI * turn),
    mean[1] + RADIUS * sd[1] * Math.cos(2 * Math.PI * turn - lag),
  ]);
}

/** @param {Shapes} shown @param {"bbvi" | "chivi"} method @returns {Ellipse} */
function current({ frames }, method) {
  /** @param {"mean" | "sd"} part */
  const both = (part) => [0, 1].map((axis) => player.between(frames, (frame) => frame[method][part][axis]));
  const correlation = player.between(frames, (frame) => frame[method].correlation);
  return { mean: both("mean"), sd: both("sd"), correlation };
}

/** @param {Look} look @param {Shapes} shown @returns {Option} */
function targetSeries(look, { contours }) {
  const style = { fill: `${look.color("band")}48`, stroke: look.color("band"), lineWidth: 0.4 * look.stroke };
  const loops = contours.flatMap((contour) => contour.loops);
  return { ...regions(loops, style), name: "Target", color: look.color("band") };
}

/** @param {Look} look @param {Shapes} shown */
function planeOption(look, shown) {
  const methods = BOTH.flatMap((method) => {
    const q = current(shown, method);
    const walked = shown.frames.slice(0, Math.floor(player.step) + 1).map((frame) => frame[method].mean);
    return [
      { ...methodLine(look, method, 1.4 * look.stroke), data: outline(q) },
      { ...line(`${look.color(method)}80`, 0.5 * look.stroke), data: [...walked, q.mean] },
      { ...dots(look, look.color(method), [q.mean]), symbol: METHODS[method].symbol },
    ];
  });
  const option = framed(look, "−2", { series: [targetSeries(look, shown), ...methods] });
  // A unit is as long up as across, whatever room the labels leave.
  const sides = [look.width - option.grid.left - look.rem, look.height - option.grid.top - 3.6 * look.fontSize];
  const perPixel = Math.max(REACH_X / sides[0], REACH_Y / sides[1]);
  const [across, up] = sides.map((side) => side * perPixel);
  return merge(option, {
    xAxis: { name: "z₁", ...exactAxis([-across, across]) },
    yAxis: { name: "z₂", ...exactAxis([-up, up]) },
  });
}

const player = new Player(() => {
  const shown = answer;
  if (!shown) return;
  plane.draw((look) => planeOption(look, shown));
  const until = player.ended ? undefined : player.step;
  sandwich.show({ points: shown.points, until, exact: shown.truth, exactLabel: "Truth" });
});
plane.element.querySelector(".chart-frame")?.after(player.element);

/** @param {Shapes} shown */
function inWords({ overlap: { bbvi, chivi } }) {
  const [narrow, wide] = [percent(bbvi.covers), percent(chivi.covers)];
  if (chivi.covers < 0.6) {
    return `Even CHIVI covers only ${wide} of the target. Its draws have not found the rest, so its CUBO is too low.`;
  }
  if (narrow === wide && bbvi.spills < 0.06) {
    return `This family can match the target, so both methods end on it: each ellipse holds ${wide}.`;
  }
  return `BBVI’s 95% ellipse ends up holding ${narrow} of the target. CHIVI’s holds ${wide}.`;
}

/** @param {Shapes} fresh */
function show(fresh) {
  answer = fresh;
  lesson.say(inWords(fresh));
  const meanings = /** @type {const} */ ([
    ["covers", "of the target is in its ellipse. Ideal: 95%."],
    ["spills", "of its q is off the shading. Ideal: 5%."],
  ]);
  lesson.read(
    meanings.flatMap(([measure, note]) =>
      BOTH.map((method) => ({
        id: `${method}-${measure}`,
        label: `${METHODS[method].label} ${measure}`,
        value: percent(fresh.overlap[method][measure]),
        note,
        method,
      })),
    ),
  );
  const last = fresh.frames[fresh.frames.length - 1];
  const [narrow, wide] = BOTH.map((method) => fixed(last[method].sd[0]));
  plane.say(
    `The shading holds 95% of the target, and each ellipse 95% of its q. The fitted sd of z₁ is ${narrow} for BBVI and ${wide} for CHIVI.`,
  );
  player.load(fresh.frames.length);
}

const start = () => [Number(lesson.settings.x), Number(lesson.settings.y)];
/** @param {number} x @param {number} y */
const startAt = (x, y) => lesson.set({ x: nearest(XS, x), y: nearest(YS, y) });
const pin = new Pin(plane, (across, up) => startAt(start()[0] + 0.5 * across, start()[1] + 0.5 * up));
pin.draggable(startAt);

const lesson = new Lesson(show);
lesson.choice({
  name: "target",
  label: "Target posterior",
  choices: [
    ["correlated", "Correlated"],
    ["banana", "Banana"],
    ["modes", "Two modes"],
  ],
});
lesson.choice({ name: "family", label: "Family of q", choices: FAMILIES });
lesson.number("x", 3.5, XS);
lesson.number("y", -2, YS);
lesson.follow(() => {
  const [x, y] = start();
  pin.moveTo([x, y], `The starting point, at ${fixed(x, 1)}, ${fixed(y, 1)}. The arrow keys move it.`);
});
lesson.start(plane, sandwich);
