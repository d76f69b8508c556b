// Ranges and ticks.

/** @typedef {[number, number]} Range */

/** A Gaussian holds 95% within this many sds of its mean. */
export const Z95 = 1.96;

/** The least and greatest finite value, or null when there is none. @param {Iterable<number | null | undefined>} values @returns {Range | null} */
export function extent(values) {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (const value of values) {
    if (value == null || !Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return low <= high ? [low, high] : null;
}

/** A step of 1, 2 or 5 times a power of ten that cuts a span into about `parts`. @param {number} span @param {number} parts */
function roundStep(span, parts) {
  const power = 10 ** Math.floor(Math.log10(span / parts));
  return power * ([1, 2, 5].find((factor) => factor * power * 1.42 >= span / parts) ?? 10);
}

/** Round values inside a range. @param {Range} range @param {number} parts */
export function ticks([low, high], parts) {
  if (!(high > low)) return [low];
  const step = roundStep(high - low, parts);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(14)));
}

/** Widens a range by a share of its span on each side, and to `least` if it is narrower. @param {Range} range @param {number} share @param {number} least @returns {Range} */
export function padded([low, high], share, least) {
  const margin = Math.max((high - low) * share, (least - (high - low)) / 2);
  return [low - margin, high + margin];
}

/** Axis options for an exact range. An end gets a label only if it is a round value. @param {Range} range */
export function exactAxis([min, max]) {
  const round = ticks([min, max], 5);
  return { min, max, axisLabel: { showMinLabel: round.includes(min), showMaxLabel: round.includes(max) } };
}

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
