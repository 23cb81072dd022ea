/** The titles that the visitor gave to plots. They outlive a plot's view, until the page is left. */

/** @import {Plot} from "../types.js" */
/** @typedef {Partial<Pick<Plot, "title" | "x_label" | "y_label">>} Wording */

/** @type {Map<string, Wording>} */
const edits = new Map();

/**
 * A new run brings new objects, so a plot is known by its own wording.
 * @param {Plot} plot
 */
function key({ kind, title, x_label, y_label }) {
  return JSON.stringify([kind, title, x_label, y_label]);
}

/**
 * @param {Plot} plot
 * @returns {Plot}
 */
export function reworded(plot) {
  return { ...plot, ...edits.get(key(plot)) };
}

/**
 * @param {Plot} plot
 * @param {Wording | null} change `null` restores the plot's own wording
 */
export function reword(plot, change) {
  if (change) edits.set(key(plot), { ...edits.get(key(plot)), ...change });
  else edits.delete(key(plot));
}
