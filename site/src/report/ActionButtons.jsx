import { useContext } from "preact/hooks";
import { ShowingContext } from "./context.js";

/** @param {{actions: import("../types.js").Action[]}} props */
export function ActionButtons({ actions }) {
  const { onAction } = useContext(ShowingContext);
  if (!onAction || actions.length === 0) return null;
  return (
    <span class="actions">
      {actions.map((action) => (
        <button
          key={action.label}
          type="button"
          class="button small"
          onClick={() => onAction(action)}
        >
          {action.label}
        </button>
      ))}
    </span>
  );
}
