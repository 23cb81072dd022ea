/** A table too large to draw at once is shown a page at a time. Copies and exports hold all of it. */

import { useState } from "preact/hooks";

const WHOLE_TABLE_CELLS = 7_500;
const PAGE_CELLS = 2_000;
const PAGE_COLUMNS = 40;

/** @typedef {{start: number, end: number, total: number, size: number, turnTo: (start: number) => void}} Span */

/**
 * @param {number} total
 * @param {number} size
 * @returns {Span}
 */
function useSpan(total, size) {
  const [wanted, turnTo] = useState(0);
  const start = wanted < total ? wanted - (wanted % size) : 0;
  return { start, end: Math.min(start + size, total), total, size, turnTo };
}

/**
 * The rows and the columns to draw.
 * @param {import("../types.js").Table} table
 * @param {boolean} whole
 */
export function usePaging({ rows, columns }, whole) {
  const fits = whole || rows.length * columns.length <= WHOLE_TABLE_CELLS;
  const width = Math.max(1, fits ? columns.length : Math.min(columns.length, PAGE_COLUMNS));
  const height = fits ? rows.length : 50 * Math.floor(PAGE_CELLS / width / 50);
  return [useSpan(rows.length, height), useSpan(columns.length, width)];
}

/** @param {{noun: string, span: Span}} props */
export function Pager({ noun, span: { start, total, size, turnTo } }) {
  if (total <= size) return null;
  const starts = Array.from({ length: Math.ceil(total / size) }, (_, page) => page * size);
  return (
    <label class="pager">
      Showing {noun}{" "}
      <select value={start} onChange={(event) => turnTo(Number(event.currentTarget.value))}>
        {starts.map((first) => (
          <option key={first} value={first}>
            {first + 1}–{Math.min(first + size, total)}
          </option>
        ))}
      </select>{" "}
      of {total.toLocaleString("en")}
    </label>
  );
}
