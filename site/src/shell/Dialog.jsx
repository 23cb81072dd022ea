import { useLayoutEffect, useRef } from "preact/hooks";

/**
 * A modal sheet, open for as long as it is drawn. The browser sees to focus and the Escape key.
 * @param {{title: string, onClose: () => void, children: import("preact").ComponentChildren}} props
 */
export function Dialog({ title, onClose, children }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      class="sheet-dialog"
      aria-labelledby="dialog-title"
      closedby="any"
      onClose={onClose}
    >
      <form method="dialog" class="dialog-heading">
        <h2 id="dialog-title">{title}</h2>
        <button type="submit" class="button small">
          Close
        </button>
      </form>
      {children}
    </dialog>
  );
}
