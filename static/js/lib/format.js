// Numbers, sizes and times as people read them. A value that is missing or not finite is a dash.

/** @typedef {number | null | undefined} Value */

/** @param {Value} value @returns {value is number} */
export function isFiniteNumber(value) {
  return Number.isFinite(value);
}

/** @param {string} text */
const withMinus = (text) => text.replace(/^-(?=[0.]*$)/, "").replaceAll("-", "−");

/** A fixed number of decimals. @param {Value} value @param {number} [decimals] */
export function fixed(value, decimals = 2) {
  if (!isFiniteNumber(value)) return "–";
  return withMinus(Math.abs(value) >= 1e12 ? value.toExponential(2) : value.toFixed(decimals));
}

/** About `digits` significant digits, without rounding the whole part. @param {Value} value @param {number} [digits] */
export function significant(value, digits = 3) {
  if (!isFiniteNumber(value)) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) {
    return withMinus(value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e"));
  }
  return withMinus(String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits))));
}

/** The decimals that show an interval of this width: two, or more if its ends would look equal. It is the rule of the result's sentence. @param {Value} width */
export function decimalsFor(width) {
  if (!isFiniteNumber(width) || width <= 0 || width >= 0.02) return 2;
  return Math.min(6, Math.ceil(-Math.log10(width)) + 1);
}

/** "−389.06 to −389.03", rounded outwards so that it still holds. @param {{lower: Value, upper: Value}} bounds @param {number} [decimals] */
export function interval(bounds, decimals) {
  const { lower, upper } = roundOutwards(bounds, decimals);
  if (!isFiniteNumber(bounds.lower)) return isFiniteNumber(bounds.upper) ? `at most ${upper}` : "–";
  return isFiniteNumber(bounds.upper) ? `${lower} to ${upper}` : `at least ${lower}`;
}

/** The two ends of an interval as text. @param {{lower: Value, upper: Value}} bounds @param {number} [decimals] */
export function roundOutwards({ lower, upper }, decimals = decimalsFor((upper ?? Number.NaN) - (lower ?? Number.NaN))) {
  const scale = 10 ** decimals;
  return {
    lower: fixed(Math.floor((lower ?? Number.NaN) * scale) / scale, decimals),
    upper: fixed(Math.ceil((upper ?? Number.NaN) * scale) / scale, decimals),
    decimals,
  };
}

/** An estimate and its interval, to the digits that the interval's width warrants. @param {Value} estimate @param {Value} lower @param {Value} upper */
export function estimateAndInterval(estimate, lower, upper) {
  const [low, high] = [lower ?? Number.NaN, upper ?? Number.NaN];
  // Two digits of the sd, which is about a quarter of a 95% interval.
  const decimals = Math.max(0, 1 - Math.floor(Math.log10((high - low) / 4)));
  // Fixed decimals would round the low end of a lopsided interval to one digit, or run to a row of zeros.
  const plain = decimals <= 6 && !(low > 0 && low < 10 / 10 ** decimals);
  /** @param {Value} value */
  const text = (value) => (plain ? fixed(value, decimals) : significant(value));
  return [text(estimate), `${text(lower)} to ${text(upper)}`];
}

/** A factor from its natural logarithm, rounded down so that "at least" holds: 7.3, 1,200, 10⁴³. @param {number} log */
export function factorAtLeast(log) {
  const power = Math.floor(log / Math.LN10);
  if (power >= 6) return `10${String(power).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])}`;
  const unit = 10 ** (power - 1);
  return (Math.floor(Math.exp(log) / unit) * unit).toLocaleString("en");
}

/** A coordinate, to about a hundredth of its axis. @param {number} value @param {{min: number, max: number}} axis */
export function coordinate(value, { min, max }) {
  return fixed(value, Math.min(12, Math.max(0, Math.ceil(2 - Math.log10(max - min)))));
}

/** @param {Value} value */
export function count(value) {
  return isFiniteNumber(value) ? Math.round(value).toLocaleString("en") : "–";
}

/** "1 row", "768 rows". @param {number} n @param {string} noun */
export function plural(n, noun) {
  return `${count(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/** @param {Value} share @param {number} [decimals] */
export function percent(share, decimals = 0) {
  return isFiniteNumber(share) ? `${fixed(100 * share, decimals)}%` : "–";
}

/** @param {number} size */
export function bytes(size) {
  if (size < 1000) return plural(size, "byte");
  return size < 1e6 ? `${significant(size / 1e3, 2)} kB` : `${significant(size / 1e6, 2)} MB`;
}

/** "5 minutes ago", or the date after a week. @param {string} time in RFC 3339 */
export function ago(time) {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 60) return `${plural(minutes, "minute")} ago`;
  if (minutes < 24 * 60) return `${plural(Math.floor(minutes / 60), "hour")} ago`;
  if (minutes < 7 * 24 * 60) return `${plural(Math.floor(minutes / (24 * 60)), "day")} ago`;
  return new Date(time).toLocaleDateString(undefined, { dateStyle: "medium" });
}

/** "a, b and c". @param {string[]} words */
export function listed(words) {
  return new Intl.ListFormat("en-GB").format(words);
}

/** Names cut to a length. Where they start alike, it is the start that goes. @param {string[]} names @param {number} longest */
export function toldApart(names, longest) {
  const split = names.map((name) => name.split(" "));
  const shared = (split[0] ?? []).findIndex((word, i) => split.some((other) => other[i] !== word || !other[i + 1]));
  const cutStart = shared > 0 && names.length > 1 && names.some(({ length }) => length > longest);
  return split
    .map((words) => (cutStart ? ["…", ...words.slice(shared)] : words).join(" "))
    .map((name) => (name.length > longest ? `${name.slice(0, longest - 1)}…` : name));
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
