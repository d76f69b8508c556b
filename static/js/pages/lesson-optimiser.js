import { Chart } from "../charts/chart.js";
import { clamp } from "../charts/scale.js";
import { tall } from "../lessons/drawing.js";
import { bellsOption, boundsOption, peakOf, widthsOption } from "../lessons/guess-charts.js";
import { Lesson, nearest, steps } from "../lessons/lesson.js";
import { Pin } from "../lessons/pin.js";
import { Player } from "../lessons/player.js";
import { button } from "../lib/dom.js";
import { fixed } from "../lib/format.js";

/** @import { Guess, Optimiser, Pair } from "../lessons/types.js" */
/** @import { Num } from "../lib/types.js" */

const MEANS = steps(-2, 3, 0.02);
const SDS = steps(0.4, 2.5, 0.02);
/** A bound within this many nats of the best that any Gaussian gives counts as perfect. */
const PERFECT = 0.007;
const MOVES_SHOWN = 150;

const bells = new Chart({ id: "bells", title: "Your q and the posterior", base: "fixed", height: tall(21) });
const trail = new Chart({ id: "trail", title: "The sandwich so far", height: tall(21) });
const widths = new Chart({ id: "widths", title: "Bounds by width", height: tall(15) });
widths.element.classList.add("wide");

/** @type {Optimiser | undefined} */
let answer;
/** @type {Guess[]} */
const moves = [];

const yours = () => ({ mean: Number(lesson.settings.mean), sd: Number(lesson.settings.sd) });
/** @param {number} mean @param {number} sd */
const moveTo = (mean, sd) => lesson.set({ mean: nearest(MEANS, mean), sd: nearest(SDS, sd), race: "no" });
/** @param {Num} value */
const bound = (value) => (value === null ? "∞" : fixed(value, 3));
/** @param {{mean: number, sd: number}} q */
const described = ({ mean, sd }) => `mean ${fixed(mean)} and sd ${fixed(sd)}`;

function drawBells() {
  const [shown, race] = [answer, answer?.race];
  if (!shown) return;
  /** @param {"bbvi" | "chivi"} method @param {Pair<Guess>[]} frames */
  const now = (method, frames) => ({
    mean: player.between(frames, (frame) => frame[method].mean),
    sd: player.between(frames, (frame) => frame[method].sd),
  });
  const racers = race && { bbvi: now("bbvi", race), chivi: now("chivi", race) };
  bells.draw((look) => bellsOption(look, shown, yours(), racers));
  bells.say(
    racers
      ? `BBVI’s q has ${described(racers.bbvi)}. CHIVI’s has ${described(racers.chivi)}. It only has random draws to go by: can you beat it?`
      : `Your q has ${described(yours())}. Drag its peak sideways to move it, and up to narrow it.`,
  );
}

/** @param {Optimiser} shown @param {{elbo: number, cubo: Num}[]} history @param {string} unit @param {number} first the number of the earliest */
function drawTrail({ truth }, history, unit, first) {
  const rows = history.map(({ elbo, cubo }, i) => ({ x: first + i, elbo, cubo }));
  const last = rows[rows.length - 1];
  const xAxis = { name: unit, min: first, max: Math.max(10, last.x + 1), minInterval: 1 };
  const axisLabel = { showMaxLabel: false, showMinLabel: first === 0 };
  trail.draw((look) => boundsOption(look, truth, rows, last, { ...xAxis, axisLabel }));
  trail.say(`The truth, ${bound(truth)}, is between ${bound(last.elbo)} and ${bound(last.cubo)}.`);
}

/** @param {Optimiser} shown @param {Pair<Guess>} from the q behind each bound @param {[string, string]} owners */
function readBounds({ truth, best }, { bbvi, chivi }, owners) {
  /** @param {Num} value @param {Num} limit @returns {{value: string, note: string, tone?: "good" | "bad"}} */
  const score = (value, limit) => {
    if (value === null) return { value: "∞", note: "q’s tails are too thin.", tone: "bad" };
    return Math.abs(value - (limit ?? 0)) < PERFECT
      ? { value: bound(value), note: "✓ As good as a Gaussian gets.", tone: "good" }
      : { value: bound(value), note: `The best Gaussian gets ${bound(limit)}.` };
  };
  const gap = chivi.cubo === null ? null : chivi.cubo - bbvi.elbo;
  lesson.read([
    { id: "cubo", label: `${owners[1]} CUBO`, method: "chivi", ...score(chivi.cubo, best.chivi.cubo) },
    { id: "truth", label: "True log evidence", value: bound(truth), note: "No q changes it." },
    { id: "elbo", label: `${owners[0]} ELBO`, method: "bbvi", ...score(bbvi.elbo, best.bbvi.elbo) },
    { id: "gap", label: "Gap", value: bound(gap), note: "CUBO − ELBO, in nats." },
  ]);
}

/** @param {Optimiser} shown @param {Pair<Guess>[]} race */
function showRace(shown, race) {
  const sofar = race.slice(0, Math.floor(player.step) + 1);
  const { bbvi, chivi } = sofar[sofar.length - 1];
  const history = sofar.map((frame) => ({ elbo: frame.bbvi.elbo, cubo: frame.chivi.cubo }));
  drawTrail(shown, history, "Steps of BBVI and CHIVI", 0);
  readBounds(shown, { bbvi, chivi }, ["BBVI’s", "CHIVI’s"]);
  lesson.say(
    player.ended
      ? `With a q each, BBVI and CHIVI trap the log evidence between ${bound(bbvi.elbo)} and ${bound(chivi.cubo)}.`
      : "BBVI and CHIVI set off from your q, steering by random draws alone.",
  );
}

/** @param {Optimiser} shown */
function showGuess(shown) {
  const { guess, truth } = shown;
  const recent = moves.slice(-MOVES_SHOWN);
  drawTrail(shown, recent, "Your moves", moves.length - recent.length);
  readBounds(shown, { bbvi: guess, chivi: guess }, ["Your", "Your"]);
  const above = guess.cubo === null ? "infinite" : `${fixed(guess.cubo - truth)} above it`;
  lesson.say(`Your ELBO is ${fixed(truth - guess.elbo)} nats below the truth, and your CUBO is ${above}.`);
}

const player = new Player(() => {
  if (!answer) return;
  drawBells();
  if (answer.race) showRace(answer, answer.race);
  else showGuess(answer);
});
player.element.hidden = true;
bells.element.append(player.element);

/** @param {Optimiser} fresh */
function show(fresh) {
  answer = fresh;
  moves.push(fresh.guess);
  widths.draw((look) => widthsOption(look, fresh));
  widths.say(
    `With your mean, ${fixed(fresh.guess.mean)}. The CUBO is infinite below an sd of ${fixed(fresh.wall, 3)}.`,
  );
  player.element.hidden = !fresh.race;
  player.load(fresh.race?.length ?? 1);
}

const pin = new Pin(bells, (across, up) => moveTo(yours().mean + 0.06 * across, yours().sd - 0.04 * up));
pin.draggable((z, height) => moveTo(z, peakOf(clamp(height, 0.01, 2))));

const lesson = new Lesson(show);
const also = { race: "no" };
lesson.slider({ name: "mean", label: "Mean of q", values: MEANS, initial: -0.5, format: fixed, also });
lesson.slider({ name: "sd", label: "Width of q (sd)", values: SDS, initial: 1.5, format: fixed, also });
lesson.setting("race", "no", (given) => (given === "yes" ? given : undefined));
const race = () => (answer?.race ? player.load(answer.race.length) : lesson.set({ race: "yes" }));
lesson.add(Object.assign(button("Let BBVI and CHIVI do it", race, "primary"), { id: "race" }));
lesson.follow(() => {
  pin.moveTo([yours().mean, peakOf(yours().sd)], `Your q, with ${described(yours())}. The arrow keys move it.`);
  drawBells();
});
lesson.start(bells, trail, widths);
