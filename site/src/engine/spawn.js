/** Makes a worker. Its name tells it what it must know before its imports run or a message comes. */

import workerPath from "tablestats:worker";

/**
 * @typedef {object} Birth
 * @property {number} touchPoints Pyodide avoids code that crashes iPadOS. An iPad calls itself a
 *   Mac, so Pyodide tells the two apart by `navigator.maxTouchPoints`, which a worker lacks.
 * @property {"answer" | "answer afresh" | "rehearse"} task `afresh` distrusts what is stored
 */

export function canRunEngine() {
  return "WebAssembly" in window && "Worker" in window && "DecompressionStream" in window;
}

/** @param {Birth["task"]} task */
export function spawn(task) {
  const name = JSON.stringify({ touchPoints: navigator.maxTouchPoints, task });
  return new Worker(workerPath, { type: "module", name });
}
