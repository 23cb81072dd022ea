/** Light or dark: as the system has it, unless the visitor has chosen the other. */

import { createStore } from "../state/store.js";

const KEY = "tablestats-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function remembered() {
  try {
    return localStorage.getItem(KEY);
  } catch {
    return null;
  }
}

/** @param {string | null} choice */
function remember(choice) {
  try {
    if (choice) localStorage.setItem(KEY, choice);
    else localStorage.removeItem(KEY);
  } catch {
    // With storage blocked, the choice lasts until the page is closed.
  }
}

export const theme = createStore({ dark: false });

/** @param {string | null} choice */
function apply(choice) {
  const dark = choice ? choice === "dark" : systemIsDark.matches;
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  theme.update({ dark });
}

export function toggleTheme() {
  const dark = !theme.get().dark;
  // Choosing what the system has goes back to following it.
  const choice = dark === systemIsDark.matches ? null : dark ? "dark" : "light";
  remember(choice);
  apply(choice);
}

apply(remembered());
systemIsDark.addEventListener("change", () => apply(remembered()));
