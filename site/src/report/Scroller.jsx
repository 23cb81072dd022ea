import { useContext } from "preact/hooks";
import { ShowingContext } from "./context.js";

/**
 * A frame for something that may be wider than the page, which the keyboard can scroll.
 * @param {{label: string, class: string, children: import("preact").ComponentChildren}} props
 */
export function Scroller({ label, class: kind, children }) {
  const { still } = useContext(ShowingContext);
  const reachable = still
    ? {}
    : { role: /** @type {const} */ ("group"), "aria-label": label, tabIndex: 0 };
  return (
    <div class={`scroller ${kind}`} {...reachable}>
      {children}
    </div>
  );
}
