import { link, ruleY } from "@observablehq/plot";
import { cloud, inPixels, pointRadius } from "../marks.js";
import { numberAxis } from "../number-axis.js";
import { MUTED } from "../palette.js";
import { extent, toNumber } from "../specs.js";

const REFERENCE = { stroke: MUTED, strokeWidth: 1.25, strokeDasharray: "5 4" };

/**
 * @param {import("../specs.js").Scatter} spec
 * @returns {import("../draw.js").Design}
 */
export function scatter({ x, y, reference }) {
  const points = inPixels((canvas) => [
    cloud(
      x.map((cell) => canvas.x(toNumber(cell))),
      y.map((cell) => canvas.y(toNumber(cell))),
      pointRadius(x.length),
    ),
  ]);
  const [across, up] = [extent(x), extent(y)];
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
