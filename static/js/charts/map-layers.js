// What is drawn within a map's axes: its cells cut to the region, a court and the points. Under them is its scale bar.
import { graphic } from "../../vendor/echarts.js";
import { COURT_LINES } from "./court.js";
import { tickLabel } from "./look.js";
import { cellCentre } from "./map-axes.js";
import { clamp, ticks } from "./scale.js";

/** @import { Picture } from "./heatmap.js" */
/** @import { Look, Option } from "./look.js" */
/** @typedef {(point: number[]) => number[]} ToPixel */
/** @typedef {{left: number, top: number, width: number, height: number}} Box */

const [DARK, LIGHT] = ["#14171c", "#ffffff"];

// Thousands of points as one path, which draws far faster than a scatter series.
graphic.registerShape(
  "marks",
  graphic.extendShape({
    /** @param {any} path @param {any} shape */
    buildPath(path, { centres, radius, cross }) {
      for (const [x, y] of centres) {
        if (cross) {
          for (const side of [-radius, radius]) {
            path.moveTo(x - radius, y - side);
            path.lineTo(x + radius, y + side);
          }
        } else {
          path.moveTo(x + radius, y);
          path.arc(x, y, radius, 0, 2 * Math.PI);
        }
      }
    },
  }),
);

// A hole runs the other way round, so it stays unfilled.
graphic.registerShape(
  "rings",
  graphic.extendShape({
    /** @param {any} path @param {any} shape */
    buildPath(path, { rings }) {
      for (const [first, ...rest] of rings) {
        path.moveTo(...first);
        for (const corner of rest) path.lineTo(...corner);
        path.closePath();
      }
    },
  }),
);

/** Each mark is light with a dark edge, so that it shows at both ends of any colour scale. @param {Look} look @param {Picture} picture @param {ToPixel} toPixel @param {Box} box */
function points(look, { layout, legend }, toPixel, box) {
  const { x, y, class: classes } = layout.points;
  const centres = (x ?? []).map((value, i) => toPixel([value ?? Number.NaN, y[i] ?? Number.NaN]));
  // However many they are, the marks cover about the same small part of the map.
  const spacing = Math.sqrt((box.width * box.height) / centres.length);
  const radius = clamp(spacing / 10, 0.06 * look.rem, 0.16 * look.rem);
  if (!legend) {
    return [{ type: "marks", shape: { centres, radius: radius }, style: { fill: look.color("ink"), opacity: 0.7 } }];
  }
  const edge = clamp(radius / 2, 0.5, 0.9);
  const dots = centres.filter((_, i) => classes?.[i] !== 0);
  const crosses = { centres: centres.filter((_, i) => classes?.[i] === 0), radius, cross: true };
  return [
    { type: "marks", shape: crosses, style: { fill: null, stroke: DARK, lineWidth: 3 * edge, opacity: 0.6 } },
    { type: "marks", shape: crosses, style: { fill: null, stroke: LIGHT, lineWidth: 1.2 * edge, opacity: 0.85 } },
    { type: "marks", shape: { centres: dots, radius: radius + edge }, style: { fill: DARK, opacity: 0.75 } },
    { type: "marks", shape: { centres: dots, radius: 0.85 * radius }, style: { fill: LIGHT } },
  ];
}

/** A round number of kilometres, under the axes. @param {Look} look @param {Picture} picture @param {Box} box */
export function scaleBar({ rem, fontSize, fontFamily, color, zoom }, { layout }, { left, top, width, height }) {
  const inView = (layout.x.max - layout.x.min) * (zoom[1] - zoom[0]);
  const [, km] = ticks([0, inView], 5);
  const [length, y] = [(width * km) / inView, top + height + 2.4 * rem];
  const text = km < 1 ? `${tickLabel(1000 * km)} m` : `${tickLabel(km)} km`;
  const bracket = [0, 0, length, length].map((along, i) => [left + along, y - (i % 3 === 0 ? 0.35 * rem : 0)]);
  const place = { x: left + length + 0.4 * rem, y: y + 2, verticalAlign: "bottom" };
  return [
    { type: "polyline", shape: { points: bracket }, style: { fill: null, stroke: color("ink"), lineWidth: 1.5 } },
    { type: "text", style: { text, ...place, fill: color("ink"), fontSize, fontFamily } },
  ];
}

/** @param {Look} look @param {number[][]} corners in pixels */
function sketchParts(look, corners) {
  const link = look.color("link");
  return [
    { type: "polygon", shape: { points: corners }, style: { fill: link, opacity: 0.15 } },
    { type: "polyline", shape: { points: corners }, style: { fill: null, stroke: link, lineWidth: look.stroke } },
    { type: "marks", shape: { centres: corners, radius: 0.25 * look.rem }, style: { fill: link } },
  ];
}

/** @param {Look} look @param {number[][]} centres */
const stipple = ({ rem }, centres) => ({
  type: "marks",
  shape: { centres, radius: 0.1 * rem },
  style: { fill: DARK, stroke: LIGHT, lineWidth: 0.6 },
});

/** From the bottom up. @param {Look} look @param {Picture} picture @param {Option} cells @param {ToPixel} toPixel @param {Box} box @returns {Option[]} */
export function mapLayers(look, picture, cells, toPixel, box) {
  const { layout, colormap, legend, hidePoints, sketch, marked } = picture;
  const onDark = colormap === "amount" || colormap === "spread";
  const stroke = legend ? (onDark ? LIGHT : DARK) : look.color("edge");
  const court = (layout.court ? COURT_LINES : []).map((line) => ({
    type: "polyline",
    shape: { points: line.map(toPixel) },
    style: { fill: null, stroke, opacity: 0.75, lineWidth: 0.6 * look.stroke },
  }));
  const region = layout.region && { type: "rings", shape: { rings: layout.region.map((ring) => ring.map(toPixel)) } };
  const fill = legend ? null : look.color("sunken");
  return [
    region ? { ...cells, clipPath: region } : cells,
    region ? { ...region, style: { fill, stroke: look.color("edge"), lineWidth: 1 } } : [],
    court,
    hidePoints ? [] : points(look, picture, toPixel, box),
    sketch ? sketchParts(look, sketch.map(toPixel)) : [],
    marked
      ? stipple(
          look,
          marked.map((cell) => toPixel(cellCentre(layout, cell))),
        )
      : [],
  ].flat();
}
