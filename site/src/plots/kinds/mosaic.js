import { dot } from "@observablehq/plot";
import { clamp } from "../../clamp.js";
import { formatCell } from "../../format.js";
import { categoryAxis } from "../category-axis.js";
import { boxSwatch, dotSwatch, keyLegend } from "../legend.js";
import { boxes, inPixels } from "../marks.js";
import { INK, PAPER, paint } from "../palette.js";
import { toNumber } from "../specs.js";
import { LINE_HEIGHT, setText, textWidth, wrap } from "../text.js";

/** @import {Box, Canvas} from "../marks.js" */
/** @typedef {Box & {i: number, j: number, count: number, ink: string}} Tile */

/** A larger table may hold so many zeros that their marks would hide its tiles. */
const MOST_TILES_WITH_ZEROS = 150;

/** Shortfalls are hatched as well, so that the sign shows in grey. */
const SHADES = [
  { label: "below −4", colour: "var(--plot-far-below, #b84a00)", texture: 1, ink: PAPER },
  { label: "−4 to −2", colour: "var(--plot-below, #f2b183)", texture: 1, ink: INK },
  { label: "−2 to 2", colour: "var(--plot-neutral, #e0e2e5)", texture: 0, ink: INK },
  { label: "2 to 4", colour: "var(--plot-above, #8fc3e8)", texture: 0, ink: INK },
  { label: "above 4", colour: "var(--plot-far-above, #0a66a3)", texture: 0, ink: PAPER },
];

/**
 * @param {import("../specs.js").Mosaic} spec
 * @param {number} width
 * @returns {import("../draw.js").Design}
 */
export function mosaic({ rows, columns, counts, residuals }, width) {
  const height = clamp(rows.length * 48, clamp(0.42 * width, 220, 290), 720);
  const amounts = counts.map((row) => row.map((cell) => toNumber(cell) || 0));
  const paints = SHADES.map(({ colour, texture }) => paint(colour, texture));
  const bands = divide(amounts.map(sum), height);
  const splits = amounts.map((row) => divide(row, 0.8 * width));
  const tiles = amounts.flatMap((row, i) =>
    row.map((count, j) => {
      const shade = shadeOf(toNumber(residuals[i][j]));
      const [[x1, x2], [y1, y2]] = [splits[i][j], bands[i]];
      const look = { fill: paints[shade].fill, ink: SHADES[shade].ink };
      return { x1, x2, y1, y2, i, j, count, ...look };
    }),
  );
  /** @param {Tile} tile */
  const tooltip = ({ i, j, count }) => {
    const residual = formatCell(residuals[i][j], "number") || "undefined";
    return `${rows[i]}, ${columns[j]}: ${formatCell(count, "count")} (residual ${residual})`;
  };
  const keys = SHADES.map(({ label }, k) => ({ label, swatch: boxSwatch(paints[k].fill) }));
  const ringed = tiles.length <= MOST_TILES_WITH_ZEROS && tiles.some(({ count }) => count === 0);
  if (ringed)
    keys.push({ label: "Empty cell", swatch: dotSwatch({ r: 3.5, fill: PAPER, stroke: INK }) });
  return {
    x: categoryAxis(columns, splits[splits.length - 1].map(middle)),
    y: categoryAxis(rows, bands.map(middle)),
    height,
    marks: [
      boxes(
        tiles.filter(({ count }) => count > 0),
        tooltip,
      ),
      ringed ? zeros(tiles, tooltip) : null,
      inPixels((canvas) => tiles.flatMap((tile) => tileText(tile, columns[tile.j], canvas))),
    ],
    legends: [keyLegend("Residual", keys)],
    definitions: paints.flatMap(({ definitions }) => definitions),
  };
}

/**
 * An empty cell has no area, yet its residual may be the largest of all, so it gets a ring.
 * @param {Tile[]} tiles
 * @param {(tile: Tile) => string} title
 */
function zeros(tiles, title) {
  const empty = tiles.filter(({ count, y1, y2 }) => count === 0 && y2 > y1);
  const fill = { value: "fill", scale: null };
  return dot(empty, {
    x: "x1",
    y: ({ y1, y2 }) => middle([y1, y2]),
    r: 3.5,
    fill,
    stroke: INK,
    strokeWidth: 1,
    title,
  });
}

/** @param {number} residual */
function shadeOf(residual) {
  const strength = [2, 4].filter((limit) => Math.abs(residual) > limit).length;
  return 2 + (residual < 0 ? -strength : strength);
}

/**
 * Cuts an axis of categories into spans in proportion to the amounts, with gaps between them.
 * @param {number[]} amounts
 * @param {number} pixels roughly how long the axis is
 * @returns {[number, number][]}
 */
function divide(amounts, pixels) {
  const count = amounts.length;
  const gap = Math.min((4 * count) / pixels, 0.15);
  const unit = (count - gap * (count - 1)) / (sum(amounts) || 1);
  let start = 0;
  return amounts.map((amount) => {
    const from = start;
    start += amount * unit + gap;
    return [from, start - gap];
  });
}

/**
 * The count, with the name of its column where both fit: tiles do not line up with the axis.
 * @param {Tile} tile
 * @param {string} column
 * @param {Canvas} canvas
 */
function tileText({ x1, x2, y1, y2, count, ink }, column, { x, y }) {
  const [room, depth] = [x(x2) - x(x1) - 6, y(y2) - y(y1)];
  if (depth < LINE_HEIGHT || room < 6) return [];
  const amount = formatCell(count, "count");
  if (textWidth(amount) > room) return [];
  const stacked = depth >= 2 * LINE_HEIGHT + 2 && room >= Math.min(90, textWidth(column));
  const inline = `${column}: ${amount}`;
  const lines = stacked ? [column, amount] : [textWidth(inline) <= room ? inline : amount];
  const top = y((y1 + y2) / 2) - (lines.length * LINE_HEIGHT) / 2;
  return lines.map((line, k) =>
    setText(wrap(line, room), x((x1 + x2) / 2), top + k * LINE_HEIGHT, {
      fill: ink,
      "pointer-events": "none",
    }),
  );
}

/** @param {number[]} values */
function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** @param {[number, number]} span */
function middle([from, to]) {
  return (from + to) / 2;
}
