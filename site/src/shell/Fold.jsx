/**
 * A heading that unfolds. Without `open` the browser keeps track of it.
 * @param {object} props
 * @param {import("preact").ComponentChildren} props.title
 * @param {import("preact").ComponentChildren} props.children
 * @param {string} [props.hint] a line that shows even when folded
 * @param {string} [props.class]
 * @param {boolean} [props.open]
 * @param {(open: boolean) => void} [props.onToggle]
 */
export function Fold({ title, hint, class: kind = "", open, onToggle, children }) {
  return (
    <details
      class={`fold ${kind}`}
      open={open}
      onToggle={(event) => onToggle?.(event.currentTarget.open)}
    >
      <summary>
        {title} {hint && <span class="hint">{hint}</span>}
      </summary>
      <div class="fold-body">{children}</div>
    </details>
  );
}
