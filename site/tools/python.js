/**
 * The build's two jobs for the browser's own Python, run under Node.js:
 *
 *     python.js PYODIDE compile FOLDER OPTIMISE      turns each .py in FOLDER into a .pyc
 *     python.js PYODIDE trace FOLDER OUTPUT MODULE…  lists what these imports load from FOLDER
 */

import { writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import { EMPTY_ZIP, ENVIRONMENT } from "../src/engine/library.js";

const [home, job, folder, ...rest] = process.argv.slice(2);
/** @type {typeof import("pyodide")} */
const { loadPyodide } = await import(pathToFileURL(join(home, "pyodide.mjs")).href);

async function compile() {
  // A fixed seed keeps the bytes, and so the archives' names, the same from build to build.
  const pyodide = await loadPyodide({ indexURL: home, env: { PYTHONHASHSEED: "0" } });
  pyodide.mountNodeFS("/files", folder);
  pyodide.runPython(`
import os, pathlib, py_compile
os.chdir("/files")
for source in sorted(pathlib.Path().rglob("*.py")):
    py_compile.compile(
        str(source), f"{source}c", doraise=True, optimize=${Number(rest[0])},
        invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
    )
    source.unlink()
`);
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
