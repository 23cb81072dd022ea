/** Clickable cells for a table with `picks`: one stop for the Tab key, then the arrow keys. */

import { useContext, useState } from "preact/hooks";
import { ShowingContext } from "./context.js";

/** @import { Span } from "./tablePaging.jsx" */

/** @type {Record<string, [number, number] | undefined>} */
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/**
 * @param {number} position
 * @param {Span} span
 */
function within(position, { start, end }) {
  return Math.min(Math.max(position, start), end - 1);
}

/** @param {Event} event */
function cellOf({ target }) {
  return target instanceof HTMLElement ? target.dataset.pick : undefined;
}

/** @param {KeyboardEvent & {currentTarget: HTMLElement}} event */
function moveFocus(event) {
  const step = STEPS[event.key];
  const cell = cellOf(event);
  if (!step || !cell) return;
  event.preventDefault();
  const next = cell.split(",").map((position, axis) => Number(position) + step[axis]);
  /** @type {HTMLElement | null} */ (
    event.currentTarget.querySelector(`[data-pick="${next}"]`)
  )?.focus();
}

/**
 * @param {import("../types.js").Table} table
 * @param {Span} rows
 * @param {Span} columns
 */
export function usePicking(table, rows, columns) {
  const { onAction, values } = useContext(ShowingContext);
  const [lastFocused, setLastFocused] = useState("1,1");
  if (!table.picks || !onAction) return null;

  const value = values?.[table.picks];
  const picked = new Set(Array.isArray(value) ? value : []);
  const [row, column] = lastFocused.split(",").map((position) => Number(position) - 1);
  const tabStop = `${within(row, rows) + 1},${within(column, columns) + 1}`;
  return {
    // Changes whenever the cells must be drawn again.
    key: [tabStop, ...picked].join(" "),
    tableProps: {
      onKeyDown: moveFocus,
      /** @param {FocusEvent} event */
      onFocusIn: (event) => setLastFocused(cellOf(event) ?? lastFocused),
      /** @param {MouseEvent} event */
      onClick(event) {
        const cell = cellOf(event);
        if (!cell) return;
        const toggled = picked.has(cell)
          ? [...picked].filter((each) => each !== cell)
          : [...picked, cell];
        onAction({ label: "", analysis: null, options: { [table.picks]: toggled } });
      },
    },
    /**
     * @param {number} i
     * @param {number} j
     * @param {string} text
     */
    cellProps(i, j, text) {
      const cell = `${i + 1},${j + 1}`;
      return {
        "data-pick": cell,
        "aria-pressed": picked.has(cell),
        "aria-label": text ? undefined : "Blank",
        tabIndex: cell === tabStop ? 0 : -1,
      };
    },
  };
}
