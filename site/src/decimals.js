/** How many decimals a number needs, alone or among others. `format.js` applies these rules. */

export const SIGNIFICANT = 4;
/** A double holds no more decimal digits than this for certain. */
export const RELIABLE_DIGITS = 15;
/** Outside this range a number takes an exponent. */
const FIXED_FROM = 1e-4;
const FIXED_BELOW = 1e15;

/**
 * With the shared decimals, or more if four digits need them.
 * @param {number} value
 * @param {number} shared
 */
export function fixed(value, shared) {
  const wanted = decimalsFor(value, SIGNIFICANT);
  if (wanted <= shared) return value.toFixed(shared);
  return value.toFixed(Math.max(shared, withoutTrailingZeros([value], wanted)));
}

/**
 * @param {number[]} values
 * @param {number} apart the decimals that tell them apart
 */
export function sharedDecimals(values, apart) {
  const largest = greatest(values.map(Math.abs));
  const least = usualDecimals(largest);
  // Small values may add decimals to the column, but not so many as to swamp the large ones.
  const most = Math.max(least + 1, Math.min(5, decimalsFor(largest, 9)));
  const wanted = greatest(values.map(usualDecimals).filter((decimals) => decimals <= most));
  const decimals = Math.min(Math.max(wanted, apart), decimalsFor(largest, RELIABLE_DIGITS));
  return withoutTrailingZeros(values, decimals);
}

/**
 * As textbooks print them: 0.1648, 15.278, 1068.37, 10683.7.
 * @param {number} value
 */
function usualDecimals(value) {
  if (Math.abs(value) < 1) return decimalsFor(value, SIGNIFICANT);
  return Math.max(1, Math.min(3, decimalsFor(value, 6)));
}

/**
 * Values that share their leading digits need decimals enough to show three digits of their range.
 * @param {number[]} values
 * @param {number} largest
 */
export function decimalsToTellApart(values, largest) {
  const range = greatest(values.map((value) => Math.abs(value - values[0])));
  // An iterative fit leaves equal values this far apart.
  const equal = range <= 1e-9 * largest && range < 1e-4;
  if (equal || decimalsFor(range, 2) <= usualDecimals(largest)) return Number.NEGATIVE_INFINITY;
  return decimalsFor(range, 3);
}

/**
 * Fewer decimals where the values are exact with fewer: 12.5, not 12.500.
 * @param {number[]} values
 * @param {number} decimals
 */
function withoutTrailingZeros(values, decimals) {
  for (let fewer = 0; fewer < decimals; fewer++) {
    const exact = values.every((value) => {
      const slack = Math.min(1e-11 * Math.abs(value), 0.5 * 10 ** -decimals);
      return Math.abs(Number(value.toFixed(fewer)) - value) <= slack;
    });
    if (exact) return fewer;
  }
  return decimals;
}

/**
 * Whether a value is what rounding leaves of a zero, judged by its neighbours.
 * @param {number} value
 * @param {number} largest
 */
export function isNoise(value, largest) {
  return Math.abs(value) < Math.min(1e-13 * largest, 1e-8);
}

/** @param {number} value */
export function needsExponent(value) {
  return value !== 0 && (Math.abs(value) < FIXED_FROM || Math.abs(value) >= FIXED_BELOW);
}

/** @param {number} value */
export function exponential(value, digits = SIGNIFICANT) {
  const kept = Math.min(Math.max(digits, SIGNIFICANT), RELIABLE_DIGITS);
  return value.toExponential(kept - 1).replace("e+", "e");
}

/**
 * The decimals that show so many significant digits.
 * @param {number} value
 * @param {number} digits
 */
export function decimalsFor(value, digits) {
  return value === 0 ? 0 : Math.max(0, digits - 1 - magnitude(value));
}

/** @param {number} value */
export function magnitude(value) {
  return Math.floor(Math.log10(Math.abs(value)));
}

/**
 * Spreading a long column into `Math.max` would overflow the stack.
 * @param {number[]} values none of them negative
 */
export function greatest(values) {
  return values.reduce((a, b) => Math.max(a, b), 0);
}
