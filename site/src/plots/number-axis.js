import { axisX, axisY, frame, gridX, gridY } from "@observablehq/plot";
import { GRID, MUTED } from "./palette.js";
import { extent } from "./specs.js";
import { LINE_HEIGHT, widest } from "./text.js";
import { linearTicks, logTicks } from "./ticks.js";

/** @import {AxisPlan} from "./draw.js" */
/** @import {Cell} from "../types.js" */

const TICK_SIZE = 4;
const TICK_PADDING = 4;
const TICK_STYLE = { label: null, tickSize: TICK_SIZE, tickPadding: TICK_PADDING, stroke: MUTED };
const GRID_STYLE = { stroke: GRID, strokeOpacity: 1 };

/**
 * @typedef {object} NumberAxisOptions
 * @property {number} [padding] the share of the range left free at each end
 * @property {boolean} [fromZero] includes zero, with no padding beyond it
 * @property {boolean} [whole] keeps the ticks to whole numbers
 * @property {boolean} [log]
 * @property {boolean} [percent] the values are fractions
 * @property {boolean} [grid]
 */

/**
 * An axis that spans the finite values.
 * @param {Cell[]} values
 * @param {NumberAxisOptions} [options]
 * @returns {AxisPlan}
 */
export function numberAxis(values, options = {}) {
  const { log = false, percent = false, whole = false, grid = true } = options;
  const domain = log ? logDomain(values, options) : linearDomain(values, options);
  /** @param {number} count */
  const ticksFor = (count) => (log ? logTicks(domain, count) : linearTicks(domain, count, percent));
  return (side, length) => {
    const upright = side === "left";
    let count = Math.max(3, Math.round(length / (upright ? 44 : 75)));
    if (whole) count = Math.min(count, domain[1] - domain[0]);
    let ticks = ticksFor(count);
    while (!upright && count > 1 && ticks.labels.length * (widest(ticks.labels) + 14) > length) {
      ticks = ticksFor(--count);
    }
    const { values: places, labels } = ticks;
    const style = { ...TICK_STYLE, text: labels };
    const axis = upright ? axisY(places, style) : axisX(places, style);
    const lines = upright ? gridY(places, GRID_STYLE) : gridX(places, GRID_STYLE);
    return {
      domain,
      log,
      size: TICK_SIZE + TICK_PADDING + (upright ? widest(labels) : LINE_HEIGHT),
      overhang: widest(labels.slice(-1)) / 2,
      onTop: upright ? undefined : axisX(places, { ...style, anchor: "top" }),
      marks: [grid ? lines : null, axis, frame({ anchor: side, stroke: MUTED })],
    };
  };
}

/**
 * @param {Cell[]} values
 * @param {NumberAxisOptions} options
 * @returns {[number, number]}
 */
function linearDomain(values, { padding = 0.05, fromZero = false }) {
  const [least, greatest] = extent(values);
  if (Number.isNaN(least)) return [0, 1];
  const [low, high] = fromZero ? [Math.min(least, 0), Math.max(greatest, 0)] : [least, greatest];
  const size = Math.max(-low, high);
  // Values that are equal, or differ only in their last bits, sit in the middle of a plain axis.
  const margin = high - low > 1e-14 * size ? padding * (high - low) : 0.1 * size || 1;
  return [fromZero && low === 0 ? 0 : low - margin, high + margin];
}

/**
 * @param {Cell[]} values
 * @param {NumberAxisOptions} options
 * @returns {[number, number]}
 */
function logDomain(values, options) {
  const logs = values.map((value) => Math.log(Number(value)));
  const [low, high] = linearDomain(logs, options);
  return [Math.max(Math.exp(low), 1e-300), Math.min(Math.exp(high), 1e300)];
}
