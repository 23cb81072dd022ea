/** The one place where numbers are rounded: for the screen, plots and exports meant for reading. */

/** @import {Cell, Format, Table} from "./types.js" */

const SIGNIFICANT = 4;
/** A double holds no more decimal digits than this for certain. */
const RELIABLE_DIGITS = 15;
/** Outside this range a number takes an exponent. */
const FIXED_FROM = 1e-4;
const FIXED_BELOW = 1e15;
/** Below this a p-value nears underflow, so only the bound is known. */
const SMALLEST_P = 1e-300;

/**
 * Every cell of a table as text, by row. A table in the shape of the input is rounded as a whole,
 * any other column by column.
 * @param {Table} table
 * @returns {string[][]}
 */
export function formatTable(table) {
  const texts = table.rows.map(() => /** @type {string[]} */ ([]));
  for (const group of columnGroups(table)) {
    const cells = table.rows.flatMap((row) => group.map((j) => row.cells[j]));
    const filled = table.rows.flatMap((row) => group.map((j) => row.marks?.[j] === "filled"));
    formatColumn(cells, table.columns[group[0]].format, filled).forEach((text, k) => {
      texts[Math.floor(k / group.length)][group[k % group.length]] = text;
    });
  }
  return texts;
}

/**
 * Cells as text, with a shared number of decimals.
 * @param {Cell[]} cells
 * @param {Format} format
 * @param {boolean[]} [filled] which cells of an "exact" column are estimates, and so get rounded
 * @returns {string[]}
 */
export function formatColumn(cells, format, filled = []) {
  if (format === "text") return cells.map((cell) => String(cell ?? ""));
  const write = writer(cells, format, filled);
  return cells.map((cell, i) => {
    if (typeof cell === "number") return write(cell, i).replace(/^-/, "−");
    if (cell === "Infinity") return "∞";
    return cell === "-Infinity" ? "−∞" : (cell ?? "");
  });
}

/**
 * @param {Cell} cell
 * @param {Format} format
 */
export function formatCell(cell, format) {
  return formatColumn([cell], format)[0];
}

/**
 * The positions of the columns that are rounded together. Only the input's own columns have
 * their labels as ids.
 * @param {Table} table
 */
function columnGroups({ columns }) {
  /** @type {Map<string | number, number[]>} */
  const groups = new Map();
  columns.forEach(({ id, label, format }, j) => {
    const key = id === label ? format : j;
    if (!groups.get(key)?.push(j)) groups.set(key, [j]);
  });
  return groups.values();
}

/**
 * @param {Cell[]} cells
 * @param {Exclude<Format, "text">} format
 * @param {boolean[]} filled
 * @returns {(value: number, position: number) => string}
 */
function writer(cells, format, filled) {
  if (format === "p") return writeP;
  if (format === "percent") return writePercent;
  if (format === "exact") return exactWriter(cells, filled);
  const write = roundingWriter(numbersOf(cells));
  if (format === "number") return write;
  return (value) => (Number.isSafeInteger(value) ? String(value) : write(value));
}

/** @param {number} p */
function writeP(p) {
  if (p < SMALLEST_P) return `< ${SMALLEST_P}`;
  return p < FIXED_FROM ? exponential(p) : p.toFixed(Math.max(4, decimalsFor(p, SIGNIFICANT)));
}

/**
 * One decimal, or as many as keep a share from reading as none or all.
 * @param {number} fraction
 */
function writePercent(fraction) {
  const percent = 100 * fraction;
  const margin = Math.min(Math.abs(percent), Math.abs(100 - percent));
  if (margin < 1e-10) return `${Math.abs(percent).toFixed(1)}%`;
  return `${percent.toFixed(Math.max(1, decimalsFor(margin, 1)))}%`;
}

/**
 * Observations keep every digit; estimates among them get as many decimals, or four digits.
 * @param {Cell[]} cells
 * @param {boolean[]} filled
 * @returns {(value: number, position: number) => string}
 */
function exactWriter(cells, filled) {
  const observed = numbersOf(cells.filter((_, i) => !filled[i]));
  const typed = greatest(observed.map((value) => String(value).match(/\.(\d+)$/)?.[1].length ?? 0));
  const shared = typed > 8 ? 0 : typed;
  const largest = greatest(numbersOf(cells).map(Math.abs));
  return (value, position) => {
    if (filled[position]) {
      const estimate = isNoise(value, largest) ? 0 : value;
      if (needsExponent(estimate)) return exponential(estimate);
      return estimate.toFixed(Math.max(shared, decimalsFor(estimate, SIGNIFICANT)));
    }
    const text = String(value);
    if (shared === 0 || text.includes("e")) return text;
    const [whole, decimals = ""] = text.split(".");
    return `${whole}.${decimals.padEnd(shared, "0")}`;
  };
}

/**
 * A value too small for the shared decimals gets its own, so that it never reads as zero.
 * @param {number[]} values
 * @returns {(value: number) => string}
 */
function roundingWriter(values) {
  const largest = greatest(values.map(Math.abs));
  const real = values.map((value) => (isNoise(value, largest) ? 0 : value));
  const apart = decimalsToTellApart(real, largest);
  const shared = sharedDecimals(
    real.filter((value) => !needsExponent(value)),
    apart,
  );
  return (value) => {
    if (value === 0 || isNoise(value, largest)) return (0).toFixed(shared);
    if (needsExponent(value)) return exponential(value, apart + magnitude(value) + 1);
    const own = withoutTrailingZeros([value], decimalsFor(value, SIGNIFICANT));
    return value.toFixed(Math.max(shared, own));
  };
}

/**
 * @param {number[]} values
 * @param {number} apart the decimals that tell them apart
 */
function sharedDecimals(values, apart) {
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
function decimalsToTellApart(values, largest) {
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
function isNoise(value, largest) {
  return Math.abs(value) < Math.min(1e-13 * largest, 1e-8);
}

/** @param {number} value */
function needsExponent(value) {
  return value !== 0 && (Math.abs(value) < FIXED_FROM || Math.abs(value) >= FIXED_BELOW);
}

/** @param {number} value */
function exponential(value, digits = SIGNIFICANT) {
  const kept = Math.min(Math.max(digits, SIGNIFICANT), RELIABLE_DIGITS);
  return value.toExponential(kept - 1).replace("e+", "e");
}

/**
 * The decimals that show so many significant digits.
 * @param {number} value
 * @param {number} digits
 */
function decimalsFor(value, digits) {
  return value === 0 ? 0 : Math.max(0, digits - 1 - magnitude(value));
}

/** @param {number} value */
function magnitude(value) {
  return Math.floor(Math.log10(Math.abs(value)));
}

/** @param {Cell[]} cells */
function numbersOf(cells) {
  return cells.filter((cell) => typeof cell === "number");
}

/**
 * Spreading a long column into `Math.max` would overflow the stack.
 * @param {number[]} values none of them negative
 */
function greatest(values) {
  return values.reduce((a, b) => Math.max(a, b), 0);
}
