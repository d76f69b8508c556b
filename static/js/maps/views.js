// What the main map can show. Each view turns the groups' posteriors into pictures on one scale.
import { cellText } from "../charts/map-axes.js";
import { extent, Z95 } from "../charts/scale.js";
import { significant } from "../lib/format.js";
import { mappedValues, methodPicture, sharedScale } from "../run/map-pictures.js";
import { chanceAbove, logAverage, shareOfArea } from "./groups.js";

/** @import { Picture } from "../charts/heatmap.js" */
/** @import { MapLayout, Num, Posterior } from "../lib/types.js" */
/** @typedef {{picture: Picture, words: string}} Drawing */

/**
 * @typedef {object} View
 * @property {string} label
 * @property {string} about
 * @property {(layout: MapLayout, frame: Posterior, scaledBy: Posterior[]) => Drawing} draw one group's map
 * @property {(layout: MapLayout, ratio: Posterior, scaledBy: Posterior, names: string[]) => Drawing} [compare] the map of two groups' ratio
 */

/** A probability past this counts as clear: the 95% interval is then all on one side. */
const CLEAR = 0.975;
/** A ratio's colours reach at least the first of these, so that no difference looks like none, and at most the second. */
const [LEAST_RATIO, MOST_RATIO] = [2, 30];

/** @param {number} share */
const percent = (share) => (share > 0 && share < 0.005 ? "under 1%" : `${Math.round(100 * share)}%`);

/** The shares of the area where something is clearly so, and clearly not. @param {MapLayout} layout @param {Num[]} chances */
const clearShares = (layout, chances) =>
  [(/** @type {number} */ p) => p > CLEAR, (/** @type {number} */ p) => p < 1 - CLEAR].map((test) =>
    percent(shareOfArea(layout, chances, test)),
  );

/** @param {Posterior} frame holds log ratios @param {string} name @returns {Picture["describe"]} */
function ratioRows({ mean, sd }, name) {
  return (cell) => {
    const [low, middle, high] = [-Z95, 0, Z95].map((z) =>
      significant(Math.exp((mean[cell] ?? Number.NaN) + z * (sd[cell] ?? Number.NaN)), 2),
    );
    return [
      [name, middle],
      ["95% interval", `${low} to ${high}`],
    ];
  };
}

/** Log ratios, on a scale with 1 in the middle. @param {MapLayout} layout @param {Posterior} frame @param {Posterior[]} scaledBy @param {string} legend @returns {Picture} */
function ratioPicture(layout, frame, scaledBy, legend) {
  const ends = extent(scaledBy.flatMap(({ mean }) => mean)) ?? [];
  const reach = Math.min(Math.max(Math.log(LEAST_RATIO), ...ends.map(Math.abs)), Math.log(MOST_RATIO));
  const describe = ratioRows(frame, "Ratio");
  return {
    layout,
    values: frame.mean,
    colormap: "probability",
    range: [-reach, reach],
    logarithmic: true,
    legend,
    describe,
  };
}

/** @param {MapLayout} layout @param {Num[]} values @param {string} legend @param {Picture["describe"]} more @returns {Picture} */
function chancePicture(layout, values, legend, more) {
  /** @type {Picture["describe"]} */
  const describe = (cell) => [["Probability", significant(values[cell], 2)], ...more(cell)];
  return { layout, values, colormap: "probability", range: [0, 1], legend, describe };
}

/** @param {Posterior} ratio */
const clearCells = (ratio) =>
  chanceAbove(ratio, 0).flatMap((chance, cell) =>
    chance !== null && Math.max(chance, 1 - chance) > CLEAR ? cell : [],
  );

/** @param {MapLayout} layout @param {Posterior} ratio @param {string[]} names */
function whoLeads(layout, ratio, [first, second]) {
  const [above, below] = clearShares(layout, chanceAbove(ratio, 0));
  return `For their totals, ${first} clearly leads in ${above} of the area, and ${second} in ${below}.`;
}

/** @param {"mean" | "sd"} quantity @returns {View["draw"]} */
const drawQuantity = (quantity) => (layout, frame, scaledBy) => {
  const { picture, words } = methodPicture(layout, quantity, frame);
  return { picture: { ...picture, ...sharedScale(layout, quantity, scaledBy, "") }, words };
};

/** @type {Record<string, View>} */
export const VIEWS = {
  intensity: {
    label: "Intensity",
    about: "Intensity is the expected number of points in a unit of area.",
    draw: drawQuantity("mean"),
    compare: (layout, ratio, scaledBy, names) => ({
      picture: { ...ratioPicture(layout, ratio, [scaledBy], "Ratio of their shares"), marked: clearCells(ratio) },
      words: `Green is ${names[0]}, and purple ${names[1]}. Colour without a dot may well be chance. ${whoLeads(layout, ratio, names)}`,
    }),
  },
  uncertainty: {
    label: "Uncertainty",
    about: "Uncertainty is the sd of the log intensity: at 0.35, the truth may be half or twice what is mapped.",
    draw: drawQuantity("sd"),
    compare: (layout, ratio, scaledBy) => ({
      picture: {
        ...sharedScale(layout, "sd", [scaledBy], ""),
        ...{ layout, values: ratio.sd, legend: "sd of the log ratio", describe: ratioRows(ratio, "Ratio") },
      },
      words: methodPicture(layout, "sd", ratio).words,
    }),
  },
  above: {
    label: "Above average",
    about: "The probability that the intensity is above its average over the whole region.",
    draw(layout, frame) {
      const chances = chanceAbove(frame, logAverage(layout));
      const [above, below] = clearShares(layout, chances);
      const average = significant(Math.exp(logAverage(layout)), 2);
      const { describe } = methodPicture(layout, "mean", frame).picture;
      return {
        picture: chancePicture(layout, chances, "Probability of being above average", describe),
        words: `The average is ${average} ${mappedValues(layout).perArea}. ${above} of the area is clearly above it, and ${below} clearly below.`,
      };
    },
    compare: (layout, ratio, _, names) => ({
      picture: chancePicture(
        layout,
        chanceAbove(ratio, 0),
        "Probability that the first leads",
        ratioRows(ratio, "Ratio"),
      ),
      words: whoLeads(layout, ratio, names),
    }),
  },
  unexplained: {
    label: "Unexplained",
    about: "The intensity as a multiple of what the covariates alone would give.",
    draw(layout, frame, scaledBy) {
      const [low, high] = extent(frame.mean) ?? [0, 0];
      const times = (/** @type {number} */ log) => significant(Math.exp(log), 2);
      return {
        picture: ratioPicture(layout, frame, scaledBy, "Times what the covariates give"),
        words: `From ${times(low)} to ${times(high)} times, highest near ${cellText(layout, frame.mean.indexOf(high))}.`,
      };
    },
  },
};
