/** How Pyodide is set up to run our compiled library, in the worker and in the build alike. */

export const LIBRARY = "/lib/python3.14";

/** Stands in for Pyodide's standard library: ours is among the other modules. */
export const EMPTY_ZIP = Uint8Array.of(0x50, 0x4b, 5, 6, ...new Array(18).fill(0));

export const ENVIRONMENT = {
  PYTHONOPTIMIZE: "2", // NumPy must know that its docstrings are gone.
  PYTHONHASHSEED: "0", // The same link gives the same answer, even where a set's order shows.
  // Emscripten would fill these in from the visitor's language and the program's path, and their
  // lengths would move all that is allocated after them.
  LANG: "C.UTF-8",
  _: "python",
};

/** Frozen modules have their docstrings, and our copies do not. */
export const ARGUMENTS = ["-X", "frozen_modules=off"];
