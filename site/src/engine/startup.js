/** From nothing to a running Python: downloads side by side, and then the best image there is. */

import runtime from "tablestats:runtime";
import { loadPyodide } from "pyodide";
import { ANALYSIS_PARTS, fetchFiles, fetchPart, partUrl } from "./archives.js";
import { restorePython, startPython } from "./python.js";
import { loadRehearsed, saveRehearsed } from "./rehearsed.js";

/** @typedef {import("./archives.js").Fetching} Fetching */
/** @typedef {import("./python.js").Python} Python */

const FIRST_PARTS = ["interpreter", "extensions", "image", "modules"];
const DOWNLOAD_SHARE = 0.9;

/**
 * @param {boolean} fresh whether to distrust what is stored, after a start that failed
 * @param {(progress: number, text: string) => void} onProgress
 * @returns {Promise<{python: Python, origin: import("./connection.js").Origin}>}
 */
export async function startUp(fresh, onProgress) {
  const fetching = { fresh, onBytes: downloadMeter(onProgress) };
  const parts = fetchParts(fetching);
  const rehearsed = fresh ? undefined : loadRehearsed();
  const shipped = () => fetchPart("image", fetching);
  const image = (async () => (await rehearsed) ?? shipped())();
  const modules = fetchFiles("modules", fetching);
  // Without these no way of starting can work, so their failure is not the image's.
  const fetched = Promise.all([...Object.values(parts), image, modules]);

  /** @returns {ReturnType<typeof startUp>} */
  async function start() {
    try {
      const python = await restorePython(parts, image);
      return { python, origin: (await rehearsed) ? "rehearsal" : "image" };
    } catch (error) {
      await fetched;
      console.warn("An image could not be restored.", error);
    }
    const python = (await rehearsed) && (await restorePython(parts, shipped()).catch(() => {}));
    if (python) return { python, origin: "image" };
    const files = new Map([...(await fetchFiles("fallback", fetching)), ...(await modules)]);
    return { python: await startPython(parts, files), origin: "scratch" };
  }
  const [started] = await Promise.all([start(), fetched]);
  started.python.install(await modules);
  return started;
}

/** Store an image in which every analysis has run. */
export async function rehearse() {
  const python = await restorePython(fetchParts({}), fetchPart("image"), { forImage: true });
  for (const part of ["modules", ...ANALYSIS_PARTS]) python.install(await fetchFiles(part));
  python.bridge.rehearse();
  await saveRehearsed(python.takeImage());
}

/** @param {Fetching} fetching @returns {import("./python.js").Parts} */
function fetchParts(fetching) {
  return {
    loadPyodide,
    lock: runtime.lock,
    addresses: runtime.addresses,
    interpreter: fetchPart("interpreter", fetching).then((bytes) => WebAssembly.compile(bytes)),
    glue: import(partUrl("glue").href),
    extensions: fetchFiles("extensions", fetching).then(compileExtensions),
  };
}

/** @param {(progress: number, text: string) => void} onProgress */
function downloadMeter(onProgress) {
  const total = FIRST_PARTS.reduce((sum, part) => sum + runtime.parts[part].size, 0);
  let received = 0;
  let shown = -1;
  return (/** @type {number} */ bytes) => {
    received = Math.min(total, received + bytes);
    const step = Math.floor((25 * received) / total);
    if (step === shown) return;
    shown = step;
    const amount = `${(received / 1e6).toFixed(1)} of ${(total / 1e6).toFixed(1)} MB`;
    onProgress((DOWNLOAD_SHARE * received) / total, `Downloading the statistics engine: ${amount}`);
  };
}

/** @param {import("./python.js").Files} files */
async function compileExtensions(files) {
  const modules = await Promise.all([...files.values()].map((bytes) => WebAssembly.compile(bytes)));
  return new Map([...files.keys()].map((path, i) => [path, modules[i]]));
}
