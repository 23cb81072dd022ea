export function focusResults() {
  document.getElementById("results")?.focus();
}

/** After a click that replaces the whole report, and with it the button that was clicked. */
export function startFromTop() {
  document.getElementById("results")?.focus({ preventScroll: true });
  scrollTo(0, 0);
}
