/**
 * The build's two jobs for the browser's own Python, run under Node.js:
 *
 *     python.js PYODIDE compile FOLDER library|own   turns each .py in FOLDER into a .pyc
 *     python.js PYODIDE trace FOLDER OUTPUT MODULE…  lists what these imports load from FOLDER
 */

import { readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import { EMPTY_ZIP, ENVIRONMENT } from "../src/engine/library.js";

const [home, job, folder, ...rest] = process.argv.slice(2);
/** @type {typeof import("pyodide")} */
const { loadPyodide } = await import(pathToFileURL(join(home, "pyodide.mjs")).href);

async function compile() {
  const env = {
    PYTHONHASHSEED: "0", // Keeps the bytes, and so the archives' names, the same on every build.
    PYTHONNODEBUGRANGES: "1", // Tracebacks keep their lines, but not their columns.
  };
  const pyodide = await loadPyodide({ indexURL: home, env });
  pyodide.mountNodeFS("/files", folder);
  pyodide.runPython(readFileSync(new URL("bytecode.py", import.meta.url), "utf8"));
  pyodide.globals.get("compile_folder")("/files", rest[0]);
}

async function trace() {
  const [output, ...modules] = rest;
  const stdLibURL = `${output}.zip`;
  writeFileSync(stdLibURL, EMPTY_ZIP);
  const pyodide = await loadPyodide({
    indexURL: home,
    stdLibURL,
    env: ENVIRONMENT,
    async fsInit(files, { sitePackages }) {
      const { NODEFS } = /** @type {any} */ (files).filesystems;
      files.mount(NODEFS, { root: folder }, posix.dirname(sitePackages));
    },
  });
  const loaded = pyodide.runPython(`
import importlib, json, sys
for name in ${JSON.stringify(modules)}:
    importlib.import_module(name)
json.dumps(sorted(sys.modules))
`);
  writeFileSync(output, loaded);
}

try {
  await (job === "compile" ? compile() : trace());
} catch (error) {
  // Node.js would print the whole minified line that threw.
  console.error(String(error));
  process.exitCode = 1;
}
