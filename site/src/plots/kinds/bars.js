import { clamp } from "../../clamp.js";
import { formatCell } from "../../format.js";
import { categoryAxis, fitLevel, listHeight } from "../category-axis.js";
import { boxSwatch, keyLegend } from "../legend.js";
import { boxes } from "../marks.js";
import { numberAxis } from "../number-axis.js";
import { paint, seriesStyle } from "../palette.js";
import { toNumber } from "../specs.js";

const THINNEST_BAR = 7;
const THICKEST_BAR = 64;
/** The share of a category's span that its bars fill. */
const FILL = 0.78;

/**
 * Bars stand upright where they and their labels fit side by side, and lie down otherwise.
 * @param {import("../specs.js").Bars} spec
 * @param {number} width
 * @returns {import("../draw.js").Design}
 */
export function bars({ categories, series, values, series_label, percent }, width) {
  const step = (width - 70) / categories.length;
  const turned = FILL * step < series.length * THINNEST_BAR || !fitLevel(categories, step);
  const span = turned ? FILL : Math.min(FILL, (series.length * THICKEST_BAR) / step);
  const thickness = span / series.length;
  const paints = series.map((_, j) => paint(seriesStyle(j).colour, seriesStyle(j).texture));
  const items = values.flatMap((row, i) =>
    row.flatMap((cell, j) => {
      const value = toNumber(cell);
      if (!Number.isFinite(value)) return [];
      const from = i + (1 - span) / 2 + (j + 0.03) * thickness;
      const to = from + 0.94 * thickness;
      const box = turned
        ? { x1: 0, x2: value, y1: from, y2: to }
        : { x1: from, x2: to, y1: 0, y2: value };
      return { ...box, fill: paints[j].fill, i, j, value };
    }),
  );
  const format = percent ? "percent" : "count";
  const labels = categoryAxis(categories);
  const whole = !percent && items.every(({ value }) => Number.isInteger(value));
  const numbers = numberAxis(values.flat(), { fromZero: true, percent, whole });
  const keys = series.map((label, j) => ({ label, swatch: boxSwatch(paints[j].fill) }));
  const rowHeight = clamp(series.length * 13, 22, 30 * THINNEST_BAR) / FILL;
  return {
    ...(turned
      ? { x: numbers, y: labels, turned, height: listHeight(categories, width, rowHeight) }
      : { x: labels, y: numbers }),
    marks: [
      boxes(
        items,
        ({ i, j, value }) => `${categories[i]}, ${series[j]}: ${formatCell(value, format)}`,
      ),
    ],
    legends: series.length > 1 ? [keyLegend(series_label, keys)] : [],
    definitions: paints.flatMap(({ definitions }) => definitions),
  };
}
