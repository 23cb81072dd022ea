/** Measuring, wrapping and setting text, which SVG leaves to us. */

import { svg } from "./svg.js";

/** Arial and its stand-ins share their widths, so a saved plot fits on any machine. */
export const FONT_FAMILY = 'Arial, Helvetica, "Liberation Sans", sans-serif';
export const FONT_SIZE = 12;
export const LINE_HEIGHT = 14;

/** @typedef {{size: number, weight: "normal" | "bold"}} Font */
/** @typedef {{text: string, lines: string[], width: number, height: number, font: Font}} TextBlock */

/** @type {Font} */
const BODY = { size: FONT_SIZE, weight: "normal" };
/** @type {Font} */
export const STRONG = { size: FONT_SIZE, weight: "bold" };

/** No line of a plot holds more characters, which bounds the work on a huge label. */
const LONGEST_LINE = 250;

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/** @param {string} text */
export function textWidth(text, font = BODY) {
  ruler.font = `${font.weight} ${font.size}px ${FONT_FAMILY}`;
  return ruler.measureText(text).width;
}

/** @param {string[]} texts */
export function widest(texts, font = BODY) {
  return texts.reduce((width, text) => Math.max(width, textWidth(text, font)), 0);
}

/**
 * Breaks text at its spaces. What still does not fit loses its middle, since long labels often
 * differ only in how they end.
 * @param {string} text
 * @param {number} room in pixels
 * @returns {TextBlock}
 */
export function wrap(text, room, mostLines = 1, font = BODY) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    const joins = lines.length >= mostLines || (lines.length && textWidth(longer, font) <= room);
    if (joins) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  const fitted = lines.map((line) => shorten(line, room, font));
  const height = fitted.length * lineHeight(font);
  return { text, lines: fitted, width: widest(fitted, font), height, font };
}

/** @param {TextBlock} block */
export function isShortened({ text, lines }) {
  return lines.join("").replace(/\s/g, "") !== text.replace(/\s/g, "");
}

/**
 * A block of text whose top edge is at `y`. If it was shortened, its tooltip has the whole.
 * @param {TextBlock} block
 * @param {number} x
 * @param {number} y
 * @param {import("./svg.js").Attributes} [attributes]
 */
export function setText(block, x, y, attributes = {}) {
  const { text, lines, font } = block;
  const spans = lines.map((line, i) =>
    svg("tspan", { x, y: y + i * lineHeight(font) + 0.93 * font.size }, [
      i < lines.length - 1 ? `${line} ` : line,
    ]),
  );
  const style = font === BODY ? {} : { "font-size": font.size, "font-weight": font.weight };
  const tooltip = isShortened(block) ? [svg("title", {}, [text])] : [];
  return svg("text", { ...style, ...attributes }, [...spans, ...tooltip]);
}

/** @param {Font} font */
function lineHeight(font) {
  return (LINE_HEIGHT * font.size) / FONT_SIZE;
}

/**
 * @param {string} line
 * @param {number} room
 * @param {Font} font
 */
function shorten(line, room, font) {
  if (textWidth(line, font) <= room) return line;
  const characters = [...line];
  /** @param {number} kept */
  const cut = (kept) => {
    const tail = Math.floor(kept * 0.4);
    const end = characters.slice(characters.length - tail).join("");
    return `${characters.slice(0, kept - tail).join("")}…${end}`;
  };
  let [fits, tooMany] = [0, Math.min(characters.length, LONGEST_LINE)];
  while (tooMany - fits > 1) {
    const middle = (fits + tooMany) >> 1;
    if (textWidth(cut(middle), font) <= room) fits = middle;
    else tooMany = middle;
  }
  return cut(fits);
}
