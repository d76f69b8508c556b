// Perceptual colour scales, as evenly spaced stops.
import { el } from "../lib/dom.js";
import { clamp } from "./scale.js";

/** @import { Range } from "./scale.js" */

export const COLORMAPS = {
  /** Magma, by Smith and van der Walt. */
  amount: ["#000004", "#1c1044", "#4f127b", "#812581", "#b5367a", "#e55064", "#fb8761", "#fec287", "#fcfdbf"],
  /** Viridis, by the same. */
  spread: ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"],
  /** From BBVI's blue through white to CHIVI's orange. */
  difference: ["#08457a", "#3683bb", "#9cc5e0", "#f6f5f2", "#f4b98c", "#d6702c", "#8a3300"],
  /** ColorBrewer's purple to green, which no method uses. */
  probability: ["#762a83", "#af8dc3", "#e7d4e8", "#f7f7f7", "#d9f0d3", "#7fbf7b", "#1b7837"],
};

/** @typedef {keyof typeof COLORMAPS} Colormap */

/** @type {Map<Colormap, Uint32Array>} */
const tables = new Map();

/** A scale's 256 pixels. @param {Colormap} name */
function tableOf(name) {
  const known = tables.get(name);
  if (known) return known;
  const stops = COLORMAPS[name].map((hex) => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16)));
  const channels = new Uint8ClampedArray(4 * 256);
  for (let level = 0; level < 256; level++) {
    const place = (level / 255) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    const mixed = stops[below].map((value, i) => value + (place - below) * (stops[below + 1][i] - value));
    channels.set([...mixed, 255], 4 * level);
  }
  const table = new Uint32Array(channels.buffer);
  tables.set(name, table);
  return table;
}

/**
 * Paints a grid of values, x fastest from the bottom left. A cell without a value stays clear.
 * @param {ArrayLike<number | null>} values
 * @param {number} columns
 * @param {number} rows
 * @param {{colormap: Colormap, range: Range, smooth?: boolean}} scale
 */
export function paintGrid(values, columns, rows, { colormap, range: [low, high], smooth }) {
  const table = tableOf(colormap);
  const image = new ImageData(columns, rows);
  const pixels = new Uint32Array(image.data.buffer);
  for (let cell = 0; cell < columns * rows; cell++) {
    const value = values[cell];
    if (value == null || Number.isNaN(value)) continue;
    const level = high > low ? clamp(Math.round((255 * (value - low)) / (high - low)), 0, 255) : 128;
    pixels[(rows - 1 - Math.floor(cell / columns)) * columns + (cell % columns)] = table[level];
  }
  const cells = el("canvas", { width: columns, height: rows });
  cells.getContext("2d")?.putImageData(image, 0, 0);
  if (smooth) return cells;
  // ECharts smooths what it stretches, so crisp cells are enlarged first.
  const canvas = el("canvas", { width: columns * Math.ceil(400 / columns), height: rows * Math.ceil(400 / rows) });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.imageSmoothingEnabled = false;
  pen.drawImage(cells, 0, 0, canvas.width, canvas.height);
  return canvas;
}
