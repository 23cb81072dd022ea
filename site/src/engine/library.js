/** How Pyodide is set up to run our compiled library, in the worker and in the build alike. */

/** Stands in for Pyodide's standard library: ours is among the other modules. */
export const EMPTY_ZIP = Uint8Array.of(0x50, 0x4b, 5, 6, ...new Array(18).fill(0));

export const ENVIRONMENT = {
  PYTHONOPTIMIZE: "2", // NumPy must know that its docstrings are gone.
  PYTHONHASHSEED: "0", // The same link gives the same answer, even where a set's order shows.
};
