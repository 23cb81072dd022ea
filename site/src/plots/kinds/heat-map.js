import { scale } from "@observablehq/plot";
import { clamp } from "../../clamp.js";
import { formatBriefly, formatCell, formatColumn } from "../../format.js";
import { categoryAxis } from "../category-axis.js";
import { keyLegend, pathSwatch, rampLegend } from "../legend.js";
import { boxes, inPixels } from "../marks.js";
import { extent } from "../specs.js";
import { pixel, svg } from "../svg.js";
import { LINE_HEIGHT, setText, widest, wrap } from "../text.js";

/** @import {HeatMap} from "../specs.js" */
/** @import {Box, Canvas} from "../marks.js" */
/** @typedef {Box & {value: number, filled: boolean, dark: boolean}} Patch */

const SHADE_COUNT = 64;
const WIDEST_VALUE = 110;
/** A longer side is averaged in blocks, since its cells would be too fine to see. */
const MOST_PATCHES_A_SIDE = 250;
/** Viridis keeps its order in grey and under colour blindness. */
const VIRIDIS = scale({
  color: { type: "linear", scheme: "viridis", domain: [0, SHADE_COUNT - 1] },
});
const SHADES = Array.from({ length: SHADE_COUNT }, (_, k) => String(VIRIDIS.apply(k)));

/**
 * @param {HeatMap} spec
 * @returns {import("../draw.js").Design}
 */
export function heatMap(spec) {
  const { rows, columns, value_label } = spec;
  const [low, high] = extent(spec.values.flatMap(extent));
  const varies = high - low > 1e-14 * Math.max(-low, high);
  const patches = blocks(spec).map((block) => {
    const share = varies ? (block.value - low) / (high - low) : 0.5;
    const shade = clamp(Math.floor(share * SHADE_COUNT), 0, SHADE_COUNT - 1);
    return Object.assign(block, { fill: SHADES[shade], dark: share < 0.45 });
  });
  /** @param {Patch} patch */
  const tooltip = ({ x1, y1, value, filled }) =>
    `${rows[y1]}, ${columns[x1]}: ${formatCell(value, "number")}${filled ? " (filled)" : ""}`;
  const swatch = pathSwatch(corner(-6, -6, 12), { fill: "#ffffff", stroke: "#000000" });
  return {
    x: categoryAxis(columns),
    y: categoryAxis(rows),
    height: clamp(rows.length * 34, 68, clamp(rows.length * LINE_HEIGHT, 480, 720)),
    marks: [
      boxes(patches, tooltip),
      inPixels((canvas) => [...filledMarks(patches, canvas), ...cellTexts(patches, canvas)]),
    ],
    legends: [
      ...(varies ? [rampLegend(value_label, [low, high], SHADES)] : []),
      ...(patches.some(({ filled }) => filled)
        ? [keyLegend("", [{ label: "Filled cell", swatch }])]
        : []),
    ],
  };
}

/**
 * The cells that have a value; in a very large table, the means of blocks of them.
 * @param {HeatMap} spec
 */
function blocks(spec) {
  const { rows, columns } = spec;
  const [down, across] = [rows, columns].map(({ length }) =>
    Math.ceil(length / MOST_PATCHES_A_SIDE),
  );
  const found = [];
  for (let y1 = 0; y1 < rows.length; y1 += down) {
    for (let x1 = 0; x1 < columns.length; x1 += across) {
      const [x2, y2] = [Math.min(x1 + across, columns.length), Math.min(y1 + down, rows.length)];
      const block = summarise(spec, { x1, x2, y1, y2 });
      if (Number.isFinite(block.value)) found.push(block);
    }
  }
  return found;
}

/**
 * @param {HeatMap} spec
 * @param {Omit<Box, "fill">} block
 */
function summarise({ values, filled }, { x1, x2, y1, y2 }) {
  let [sum, count, anyFilled] = [0, 0, false];
  for (let i = y1; i < y2; i++) {
    for (let j = x1; j < x2; j++) {
      const value = values[i][j];
      if (typeof value !== "number") continue;
      sum += value;
      count++;
      anyFilled ||= filled[i][j];
    }
  }
  return { x1, x2, y1, y2, value: sum / count, filled: anyFilled };
}

/**
 * A white corner, edged in black so that it shows on every shade.
 * @param {Patch[]} patches
 * @param {Canvas} canvas
 */
function filledMarks(patches, { x, y }) {
  if (!patches.length) return [];
  const size = Math.min(12, ...cellSize(patches[0], { x, y }));
  const d = patches
    .map(({ x1, y1, filled }) => (filled ? corner(x(x1), y(y1), size) : ""))
    .join("");
  const edge = { stroke: "#000000", "stroke-width": size < 6 ? 0.25 : 0.75 };
  return [svg("path", { class: "filled", d, fill: "#ffffff", ...edge })];
}

/**
 * The values themselves, if every one fits its cell.
 * @param {Patch[]} patches
 * @param {Canvas} canvas
 */
function cellTexts(patches, { x, y }) {
  if (!patches.length) return [];
  const [room, depth] = cellSize(patches[0], { x, y });
  if (room < 20 || depth < LINE_HEIGHT) return [];
  const values = patches.map(({ value }) => value);
  const [low, high] = extent(values);
  const marked = patches.map(({ filled }) => filled);
  const texts = [formatColumn(values, "exact", marked), formatBriefly(values, high - low)].find(
    (form) => widest(form) <= Math.min(room - 6, WIDEST_VALUE),
  );
  if (!texts) return [];
  return patches.map(({ x1, y1, dark, filled }, k) =>
    setText(wrap(texts[k], room), x(x1 + 0.5), y(y1 + 0.5) - LINE_HEIGHT / 2, {
      fill: dark ? "#ffffff" : "#000000",
      "font-style": filled ? "italic" : undefined,
      "pointer-events": "none",
    }),
  );
}

/** @type {(box: Box, scales: Pick<Canvas, "x" | "y">) => number[]} */
function cellSize({ x1, x2, y1, y2 }, { x, y }) {
  return [x(x2) - x(x1), y(y2) - y(y1)];
}

/** @type {(left: number, top: number, size: number) => string} */
function corner(left, top, size) {
  return `M${pixel(left)},${pixel(top)}h${pixel(size)}l${pixel(-size)},${pixel(size)}Z`;
}
