import { useState } from "preact/hooks";
import { useStore } from "../state/store.js";
import { Dialog } from "./Dialog.jsx";
import { Examples } from "./Examples.jsx";
import { Guide } from "./Guide.jsx";
import { theme, toggleTheme } from "./theme.js";

const PAGES = [
  { label: "Examples", title: "Examples", Content: Examples },
  { label: "Which test?", title: "Which test answers which question", Content: Guide },
];

export function MastheadTools() {
  const [page, setPage] = useState(/** @type {(typeof PAGES)[number] | null} */ (null));
  const { dark } = useStore(theme);
  const themeLabel = `Switch to the ${dark ? "light" : "dark"} theme`;
  return (
    <>
      {PAGES.map((each) => (
        <button
          key={each.label}
          type="button"
          class="button quiet"
          aria-haspopup="dialog"
          onClick={() => setPage(each)}
        >
          {each.label}
        </button>
      ))}
      <button
        type="button"
        class="button quiet icon"
        aria-label={themeLabel}
        title={themeLabel}
        onClick={toggleTheme}
      >
        <svg viewBox="0 0 20 20" aria-hidden="true">
          <circle cx="10" cy="10" r="8" fill="none" stroke="currentColor" stroke-width="1.6" />
          <path d="M10 2a8 8 0 0 1 0 16z" fill="currentColor" />
        </svg>
      </button>
      {page && (
        <Dialog title={page.title} onClose={() => setPage(null)}>
          <page.Content />
        </Dialog>
      )}
    </>
  );
}
