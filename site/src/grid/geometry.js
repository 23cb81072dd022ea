/** Which part of a table is in view. Only that part is in the DOM, whatever the table's size. */

import { clamp } from "../clamp.js";

export const ROW_HEIGHT = 28;
export const ROWS_IN_VIEW = 7;
/** Browsers cap an element's height; past this, a pixel of scrolling stands for more of the table. */
const TALLEST_SCROLL = 4_000_000;

/** @param {number} rows */
export function scrollPerRow(rows) {
  return Math.min(ROW_HEIGHT, TALLEST_SCROLL / Math.max(rows, 1));
}

/** @param {number} rows */
export function gutterWidth(rows) {
  return 16 + 8 * String(rows).length;
}

/**
 * @param {number} start
 * @param {number} stop
 */
export function range(start, stop) {
  return Array.from({ length: Math.max(stop - start, 0) }, (_, i) => start + i);
}

/**
 * Scrolls as little as brings a cell into view.
 * @param {HTMLElement} scroller
 * @param {import("../types.js").Place} place
 * @param {number} rows
 * @param {import("./columns.js").Columns} spacing
 */
export function reveal(scroller, place, rows, spacing) {
  const step = scrollPerRow(rows);
  const first = Math.round(scroller.scrollTop / step);
  const wanted = clamp(first, place.row - ROWS_IN_VIEW + 1, place.row);
  if (wanted !== first) scroller.scrollTop = wanted * step;
  const left = spacing.start(place.column);
  const room = scroller.clientWidth - gutterWidth(rows) - spacing.width(place.column);
  scroller.scrollLeft = clamp(scroller.scrollLeft, left - room, left);
}
