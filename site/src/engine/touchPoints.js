/**
 * Pyodide avoids code that crashes iPadOS. An iPad calls itself a Mac, so Pyodide tells the two apart
 * by `navigator.maxTouchPoints`, which a worker lacks. The page passes it in the worker's name, the
 * one thing that a worker knows before its imports run.
 */

export function workerName() {
  return `tablestats, touch points: ${navigator.maxTouchPoints}`;
}

/** @param {string} name */
export function touchPointsIn(name) {
  return Number(name.split(": ")[1]) || 0;
}
