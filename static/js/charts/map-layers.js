// What is drawn within a map's axes: its cells cut to the region, a court, the points and a scale bar.
import { graphic } from "../../vendor/echarts.js";
import { COURT_LINES } from "./court.js";
import { tickLabel } from "./look.js";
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
  const radius = clamp(spacing / 12, 0.055 * look.rem, 0.17 * look.rem);
  if (!legend) {
    return [
      { type: "marks", shape: { centres, radius: 1.2 * radius }, style: { fill: look.color("ink"), opacity: 0.7 } },
    ];
  }
  const edge = clamp(radius / 3, 0.45, 0.8);
  const dots = centres.filter((_, i) => classes?.[i] !== 0);
  const crosses = { centres: centres.filter((_, i) => classes?.[i] === 0), radius, cross: true };
  return [
    { type: "marks", shape: crosses, style: { fill: null, stroke: DARK, lineWidth: 3 * edge, opacity: 0.6 } },
    { type: "marks", shape: crosses, style: { fill: null, stroke: LIGHT, lineWidth: 1.2 * edge, opacity: 0.85 } },
    {
      type: "marks",
      shape: { centres: dots, radius },
      style: { fill: LIGHT, stroke: DARK, lineWidth: edge, opacity: 0.85 },
    },
  ];
}

/** A round number of kilometres, in the bottom left corner of the view. @param {Look} look @param {ToPixel} toPixel @param {Box} box */
function scaleBar({ rem, fontSize, fontFamily, color }, toPixel, { left, top, width, height }) {
  const perKm = toPixel([1, 0])[0] - toPixel([0, 0])[0];
  const [, km] = ticks([0, width / perKm], 5);
  const [x, y, pad] = [left + 0.8 * rem, top + height - 0.8 * rem, 0.35 * rem];
  const text = km < 1 ? `${tickLabel(1000 * km)} m` : `${tickLabel(km)} km`;
  const length = km * perKm;
  const plate = {
    x: x - pad,
    y: y - fontSize - 2 * pad,
    width: Math.max(length, 0.6 * fontSize * text.length) + 2 * pad,
  };
  const bracket = [0, 0, length, length].map((along, i) => [x + along, y - (i % 3 === 0 ? pad : 0)]);
  return [
    {
      type: "rect",
      shape: { ...plate, height: fontSize + 3 * pad, r: 3 },
      style: { fill: color("surface"), opacity: 0.88 },
    },
    { type: "polyline", shape: { points: bracket }, style: { fill: null, stroke: color("ink"), lineWidth: 1.5 } },
    { type: "text", style: { text, x, y: y - fontSize - 1.3 * pad, fill: color("ink"), fontSize, fontFamily } },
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

/** From the bottom up. @param {Look} look @param {Picture} picture @param {Option} cells @param {ToPixel} toPixel @param {Box} box @returns {Option[]} */
export function mapLayers(look, picture, cells, toPixel, box) {
  const { layout, colormap, legend, hidePoints, sketch } = picture;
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
    layout.globe ? scaleBar(look, toPixel, box) : [],
  ].flat();
}
