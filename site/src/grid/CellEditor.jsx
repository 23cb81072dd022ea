import { useLayoutEffect, useRef } from "preact/hooks";
import { ROWS_IN_VIEW } from "./geometry.js";

/** @type {Record<string, [rows: number, columns: number]>} */
const MOVES = {
  Enter: [1, 0],
  ArrowDown: [1, 0],
  ArrowUp: [-1, 0],
  PageDown: [ROWS_IN_VIEW, 0],
  PageUp: [-ROWS_IN_VIEW, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  Tab: [0, 1],
};

/**
 * The one text field of the grid. It lies over the current cell, so scrolling never takes the focus.
 * @param {object} props
 * @param {import("preact").RefObject<HTMLInputElement | null>} props.field
 * @param {string} props.label names the cell, and changes when the cell does
 * @param {string} props.text
 * @param {boolean} props.invalid
 * @param {Record<string, string>} props.position
 * @param {(values: string[][]) => void} props.onSet
 * @param {(rows: number, columns: number, key: string) => boolean} props.onMove false at an edge
 */
export function CellEditor({ field, label, text, invalid, position, onSet, onMove }) {
  const edited = useRef(false);

  // A new label is a new cell, even if its text is the same.
  useLayoutEffect(() => {
    if (!field.current || edited.current) return;
    field.current.value = text;
    if (document.activeElement === field.current) field.current.select();
  }, [field, text, label]);

  /** @param {HTMLInputElement} input */
  function commit(input) {
    if (edited.current && input.value !== text) onSet([[input.value]]);
    edited.current = false;
  }

  /** @param {KeyboardEvent & {currentTarget: HTMLInputElement}} event */
  function handleKey(event) {
    const input = event.currentTarget;
    if (event.key === "Escape") {
      edited.current = false;
      input.value = text;
      input.select();
    }
    const move = MOVES[event.key];
    if (!move || event.isComposing || movesCaret(event, input)) return;
    commit(input);
    const direction = event.shiftKey && ["Tab", "Enter"].includes(event.key) ? -1 : 1;
    if (onMove(move[0] * direction, move[1] * direction, event.key)) event.preventDefault();
  }

  /** @param {ClipboardEvent} event */
  function handlePaste(event) {
    const pasted = event.clipboardData?.getData("text/plain").replace(/\r?\n$/, "") ?? "";
    if (!/[\t\n]/.test(pasted)) return;
    event.preventDefault();
    edited.current = false;
    onSet(pasted.split(/\r?\n/).map((line) => line.split("\t")));
  }

  return (
    <input
      ref={field}
      class="grid-editor"
      type="text"
      aria-label={label}
      aria-invalid={invalid}
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      enterkeyhint="next"
      style={position}
      onInput={() => {
        edited.current = true;
      }}
      onFocus={(event) => event.currentTarget.select()}
      onBlur={(event) => commit(event.currentTarget)}
      onKeyDown={handleKey}
      onPaste={handlePaste}
    />
  );
}

/**
 * Left and Right move within the text until the caret reaches its end.
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} input
 */
function movesCaret({ key }, { selectionStart, selectionEnd, value }) {
  if (key === "ArrowLeft") return selectionStart !== 0;
  return key === "ArrowRight" && selectionEnd !== value.length;
}
