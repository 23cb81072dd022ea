/**
 * Takes out of the runtime what nothing can reach: `slim.js NODE_MODULES LIBRARY OUTPUT`.
 *
 * Every start walks each exported name several times, and only one in eight is ever used. OUTPUT
 * gets `interpreter.wasm`, `glue.js`, and each `.so` file of LIBRARY under its own path.
 */

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { slimGlue } from "./glue.js";
import { withExports, withoutFunctions } from "./wasm.js";

// What the dynamic linker and Python look up by name.
const ENTRY_POINTS = /^(__main_argc_argv|open|__wasm_\w+)$/;
const MODULE_ENTRY_POINT = /^PyInit_/;
// LZMA, SQLite and Zstandard: a quarter of the code, for modules that `bundle/trimming.py` leaves out.
const UNUSED_LIBRARIES = /** @type {const} */ (["lzma_version_number", "hiwire_intern"]);

const [packages, library, output] = process.argv.slice(2);
const ofPyodide = (/** @type {string} */ name) => readFileSync(join(packages, "pyodide", name));

/** @param {string} path @param {Buffer | string} content */
function write(path, content) {
  mkdirSync(dirname(join(output, path)), { recursive: true });
  writeFileSync(join(output, path), content);
}

const interpreter = withoutFunctions(ofPyodide("pyodide.asm.wasm"), ...UNUSED_LIBRARIES);
const extensions = new Map(
  readdirSync(library, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".so"))
    .map((path) => [path, readFileSync(join(library, path))]),
);
const imported = new Set(
  [interpreter, ...extensions.values()].flatMap((binary) =>
    WebAssembly.Module.imports(new WebAssembly.Module(binary)).map(({ name }) => name),
  ),
);
const isLinked = (/** @type {string} */ name) => imported.has(name) || ENTRY_POINTS.test(name);

const engine = ["python.js", "image.js", "linking.js"].map((name) =>
  readFileSync(new URL(`../src/engine/${name}`, import.meta.url)),
);
const glue = slimGlue(
  createRequire(import.meta.url)(join(packages, "esbuild")),
  String(ofPyodide("pyodide.asm.mjs")),
  imported,
  [ofPyodide("pyodide.mjs"), ...engine].join("\n"),
);
write("glue.js", glue.script);
write(
  "interpreter.wasm",
  withExports(interpreter, (name) => isLinked(name) || glue.exports.has(name)),
);
for (const [path, binary] of extensions) {
  write(
    path,
    withExports(binary, (name) => isLinked(name) || MODULE_ENTRY_POINT.test(name)),
  );
}
