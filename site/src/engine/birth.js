/** What the page has told this worker through its name. */

/** @type {import("./spawn.js").Birth} */
export const birth = JSON.parse(self.name);

if (!("maxTouchPoints" in navigator)) {
  Object.defineProperty(navigator, "maxTouchPoints", { value: birth.touchPoints });
}
