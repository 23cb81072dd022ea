/** Legends drawn inside the SVG, so that they travel with a saved plot. */

import { dot } from "@observablehq/plot";
import { inPixels } from "./marks.js";
import { MUTED } from "./palette.js";
import { svg } from "./svg.js";
import { LINE_HEIGHT, STRONG, setText, textWidth, wrap } from "./text.js";
import { linearTicks } from "./ticks.js";

/** @import {Markish, SymbolType} from "@observablehq/plot" */

/** @typedef {(x: number, y: number) => Markish} Swatch draws a sample centred on a pixel */
/** @typedef {{label: string, swatch?: Swatch}} Key */
/** @typedef {(width: number, top: number) => {height: number, marks: Markish[]}} Legend */

const SWATCH_WIDTH = 24;
const ROW_HEIGHT = 19;
const KEY_GAP = 14;
/** More keys than this would crowd out the plot. */
const MOST_KEYS = 30;

/**
 * Keys that flow across the plot and wrap.
 * @param {string} heading
 * @param {Key[]} keys
 * @returns {Legend}
 */
export function keyLegend(heading, keys) {
  /** @type {Key[]} */
  const shown = keys.slice(0, MOST_KEYS);
  if (keys.length > MOST_KEYS) shown.push({ label: `and ${keys.length - MOST_KEYS} more` });
  if (heading) shown.unshift({ label: heading });
  return (width, top) => {
    let [x, y] = [0, top];
    const marks = shown.flatMap(({ label, swatch }, i) => {
      const indent = swatch ? SWATCH_WIDTH + 3 : 0;
      const block = wrap(label, width - indent, 1, heading && i === 0 ? STRONG : undefined);
      if (x > 0 && x + indent + block.width > width) [x, y] = [0, y + ROW_HEIGHT];
      const text = setText(block, x + indent, y, { "text-anchor": "start" });
      const sample = swatch?.(x + SWATCH_WIDTH / 2, y + LINE_HEIGHT / 2);
      x += indent + block.width + KEY_GAP;
      return [sample, inPixels(() => [text])];
    });
    return { height: y + ROW_HEIGHT - top, marks };
  };
}

/**
 * A strip of colours with its scale.
 * @param {string} heading
 * @param {[number, number]} range
 * @param {string[]} colours from the low end to the high
 * @returns {Legend}
 */
export function rampLegend(heading, [low, high], colours) {
  return (width, top) => {
    const name = wrap(heading, 0.35 * width, 1, STRONG);
    const left = name.width ? name.width + KEY_GAP : 0;
    const length = Math.min(260, width - left - 8);
    const step = length / colours.length;
    const strip = colours.map((fill, i) =>
      svg("rect", { x: left + i * step, y: top + 2, width: step + 0.5, height: 10, fill }),
    );
    const { values, labels } = linearTicks([low, high], 4);
    let edge = 0;
    const ticks = values.flatMap((value, i) => {
      const x = left + (length * (value - low)) / (high - low);
      const half = textWidth(labels[i]) / 2;
      if (x - half < edge || x + half > width) return [];
      edge = x + half + 6;
      const tick = svg("path", { d: `M${x},${top + 12}v3`, stroke: MUTED });
      return [tick, setText(wrap(labels[i], width), x, top + 16)];
    });
    const elements = [setText(name, 0, top, { "text-anchor": "start" }), ...strip, ...ticks];
    return { height: 16 + ROW_HEIGHT, marks: [inPixels(() => elements)] };
  };
}

/**
 * @param {string} d a path about the origin
 * @param {import("./svg.js").Attributes} attributes
 * @returns {Swatch}
 */
export function pathSwatch(d, attributes) {
  return (x, y) =>
    inPixels(() => [svg("path", { d, transform: `translate(${x},${y})`, ...attributes })]);
}

/** @param {string} fill */
export function boxSwatch(fill) {
  return pathSwatch("M-9,-6h18v12h-18Z", { fill });
}

/**
 * @param {{symbol?: SymbolType, r: number, fill: string, stroke?: string, fillOpacity?: number}} style
 * @returns {Swatch}
 */
export function dotSwatch(style) {
  return (x, y) =>
    dot([0], { x: { value: [x], scale: null }, y: { value: [y], scale: null }, ...style });
}
