// The trees of the last lesson, as the address holds them: "1.5-2_7-8.1" is (1.5, 2) and (7, 8.1).
import { clamp } from "../charts/scale.js";

/** The plot's side, in metres. */
export const SIDE = 15;
export const MOST_TREES = 200;

/** Reads what it can, and leaves out the rest. @param {string} text */
export function readTrees(text) {
  return text
    .split("_")
    .filter((tree) => /^[\d.]+-[\d.]+$/.test(tree))
    .map((tree) => tree.split("-").map(Number))
    .filter((tree) => tree.every((value) => value <= SIDE));
}

/** @param {number[][]} trees */
export function writeTrees(trees) {
  /** @param {number} value */
  const tidy = (value) => Number(clamp(value, 0, SIDE).toFixed(1));
  return trees
    .slice(0, MOST_TREES)
    .map((tree) => tree.map(tidy).join("-"))
    .join("_");
}

/** Trees in a sunflower's spiral, which looks natural and needs no random numbers. @param {number} x @param {number} y @param {number} size */
export function grove(x, y, size) {
  const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
  return Array.from({ length: size }, (_, i) => {
    const radius = 0.45 * (i + 0.5) ** 0.6;
    return [x + radius * Math.cos(i * GOLDEN_ANGLE), y + radius * Math.sin(i * GOLDEN_ANGLE)];
  });
}
