/** How wide the grid's columns are, and so where each one starts. */

const USUAL_WIDTH = 72;
const NARROWEST = 52;
const WIDEST = 168;
// A generous average for the grid's font, in pixels; labels are bold.
const CHARACTER_WIDTH = 7.4;
const PADDING = 15;

/**
 * Widths that fit the first columns' contents.
 * @param {string[][]} rows
 */
export function fittedWidths(rows) {
  return (rows[0] ?? []).map((_, column) => {
    const longest = Math.max(...rows.map((cells) => cells[column]?.length ?? 0));
    return Math.ceil(Math.max(NARROWEST, Math.min(longest * CHARACTER_WIDTH + PADDING, WIDEST)));
  });
}

export class Columns {
  /** @param {number[]} widths of the first columns; the rest have the usual width */
  constructor(widths) {
    this.edges = [0];
    for (const width of widths) this.edges.push(this.start(this.edges.length - 1) + width);
  }

  /**
   * @param {number} column
   * @returns {number}
   */
  start(column) {
    const known = Math.min(column, this.edges.length - 1);
    return this.edges[known] + (column - known) * USUAL_WIDTH;
  }

  /** @param {number} column */
  width(column) {
    return this.start(column + 1) - this.start(column);
  }

  /**
   * The column that holds a point.
   * @param {number} x
   */
  at(x) {
    const last = this.edges.length - 1;
    const beyond = x - this.start(last);
    if (beyond >= 0) return last + Math.floor(beyond / USUAL_WIDTH);
    return Math.max(this.edges.findIndex((edge) => edge > x) - 1, 0);
  }
}
