/** How wide the grid's columns are, and so where each one starts. */

import { clamp } from "../clamp.js";

const USUAL_WIDTH = 72;
const NARROWEST = 52;
const WIDEST = 168;
const PADDING = 15;
// The widest text is among the few with the most characters.
const MEASURED = 4;

/**
 * Widths that fit the first columns' contents.
 * @param {string[][]} rows
 */
export function fittedWidths(rows) {
  const ruler = /** @type {CanvasRenderingContext2D} */ (
    document.createElement("canvas").getContext("2d")
  );
  // That of labels in grid.css, which are the widest.
  ruler.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;
  return (rows[0] ?? []).map((_, column) => {
    const texts = rows.map((cells) => cells[column] ?? "").sort((a, b) => b.length - a.length);
    const widest = Math.max(
      ...texts.slice(0, MEASURED).map((text) => ruler.measureText(text).width),
    );
    return Math.ceil(clamp(widest + PADDING, NARROWEST, WIDEST));
  });
}

export class Columns {
  /** @param {number[]} widths of the first columns; the rest have the usual width */
  constructor(widths) {
    this.edges = [0];
    for (const [column, width] of widths.entries()) this.edges.push(this.edges[column] + width);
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
