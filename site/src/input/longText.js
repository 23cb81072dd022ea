/**
 * A textarea lays out every line that it holds, which freezes the page on a large table. So the box
 * gets only the head of one, and a last line that stands for the rest.
 */

const MAX_CHARACTERS = 300_000;
const MAX_LINES = 5_000;
const HEAD_CHARACTERS = 30_000;
const HEAD_LINES = 200;

/**
 * Where the text's `count`th line break is, or its length if it has fewer.
 * @param {string} text
 * @param {number} count
 */
function endOfLine(text, count) {
  let end = -1;
  for (let line = 0; line < count; line += 1) {
    end = text.indexOf("\n", end + 1);
    if (end < 0) return text.length;
  }
  return end;
}

/** @param {string} text */
function countLineBreaks(text) {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count += 1;
  return count;
}

/** @param {string} text */
export function isTooLongToShow(text) {
  return text.length > MAX_CHARACTERS || endOfLine(text, MAX_LINES) < text.length;
}

/** @typedef {{head: string, marker: string, rest: string}} Shortened */

/**
 * @param {string} text
 * @returns {Shortened} with no marker if the whole text can be shown
 */
export function shorten(text) {
  if (!isTooLongToShow(text)) return { head: text, marker: "", rest: "" };
  const lastWholeLine = text.lastIndexOf("\n", HEAD_CHARACTERS);
  const cut = Math.min(
    endOfLine(text, HEAD_LINES),
    lastWholeLine > 0 ? lastWholeLine : HEAD_CHARACTERS,
  );
  const rest = text.slice(cut);
  const lines = countLineBreaks(rest.trimEnd());
  const amount = lines > 1 ? `${lines.toLocaleString("en")} more lines` : "more text";
  return { head: text.slice(0, cut).replace(/\r$/, ""), marker: `\n⟦… and ${amount}⟧`, rest };
}

/**
 * The whole text that `shown` stands for, or `null` if an edit has broken into the marker.
 * @param {string} shown
 * @param {Shortened} shortened
 */
export function lengthen(shown, { marker, rest }) {
  if (!marker) return shown;
  const at = shown.lastIndexOf(marker);
  if (at >= 0) return shown.slice(0, at) + rest + shown.slice(at + marker.length);
  return /⟦…|(lines|text)⟧/.test(shown) ? null : shown;
}
