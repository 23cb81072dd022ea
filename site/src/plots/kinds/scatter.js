import { link, ruleY } from "@observablehq/plot";
import { cloud, inPixels, pointRadius } from "../marks.js";
import { numberAxis } from "../number-axis.js";
import { MUTED } from "../palette.js";
import { extent, toNumber } from "../specs.js";

const REFERENCE = { stroke: MUTED, strokeWidth: 1.25, strokeDasharray: "5 4" };
const FITTED = { stroke: "currentColor", strokeWidth: 2 };

/**
 * @param {import("../specs.js").Scatter} spec
 * @returns {import("../draw.js").Design}
 */
export function scatter({ x, y, reference, line_ends: ends }) {
  const points = inPixels((canvas) => [
    cloud(
      x.map((cell) => canvas.x(toNumber(cell))),
      y.map((cell) => canvas.y(toNumber(cell))),
      pointRadius(x.length),
    ),
  ]);
  const [across, up] = [extent(x), extent(y)];
  if (ends) {
    const [y1, y2] = [toNumber(ends[0]), toNumber(ends[1])];
    const line = link([0], { x1: across[0], y1, x2: across[1], y2, ...FITTED });
    return { x: numberAxis(across), y: numberAxis([...up, y1, y2]), marks: [points, line] };
  }
  if (reference === "identity") {
    const [low, high] = across;
    const line = link([0], { x1: low, y1: low, x2: high, y2: high, ...REFERENCE });
    return { x: numberAxis(across), y: numberAxis([...across, ...up]), marks: [line, points] };
  }
  if (reference === "zero") {
    return {
      x: numberAxis(across),
      y: numberAxis([0, ...up]),
      marks: [ruleY([0], REFERENCE), points],
    };
  }
  return { x: numberAxis(across), y: numberAxis(up), marks: [points] };
}
