/**
 * Keeps the memory of a Python that has just imported NumPy, SciPy and our package, so that the
 * next start can skip all that. It is taken before any request, so it holds no visitor's data.
 * A rehearsal (`rehearsal.js`) later replaces it with one that has run every analysis.
 */

import { cacheName } from "../offline/store.js";
import { openCache, siteRoot } from "./archives.js";

/**
 * `links` is the size of the table of function pointers, to which the memory refers.
 * @typedef {{memory: Uint8Array<ArrayBuffer>, links: number, isRehearsed?: boolean}} Snapshot
 */

// This script's name stands for the whole runtime, and Pyodide adapts itself to the browser.
const KEY = new URL(`?${encodeURIComponent(navigator.userAgent)}`, location.href).href;
const open = () => openCache(`${cacheName(siteRoot)} snapshot`);

/** @returns {Promise<Snapshot | undefined>} */
export async function loadSnapshot() {
  try {
    const stored = await (await open())?.match(KEY);
    if (!stored) return undefined;
    const memory = new Uint8Array(await stored.arrayBuffer());
    if (stored.headers.get("Checksum") !== checksum(memory)) return undefined;
    const links = Number(stored.headers.get("Links"));
    return { memory, links, isRehearsed: stored.headers.get("Rehearsed") === "true" };
  } catch {
    return undefined;
  }
}

/** Replaces the snapshot of any other version. @param {Snapshot} snapshot */
export async function saveSnapshot({ memory, links, isRehearsed = false }) {
  const headers = { Checksum: checksum(memory), Links: `${links}`, Rehearsed: `${isRehearsed}` };
  try {
    const cache = await open();
    for (const key of (await cache?.keys()) ?? []) if (key.url !== KEY) await cache?.delete(key);
    await cache?.put(KEY, new Response(memory, { headers }));
  } catch {
    // A full disk only costs a slower start.
  }
}

export async function discardSnapshot() {
  await (await open())?.delete(KEY).catch(() => {});
}

/** FNV-1a over whole words. Damaged memory could give wrong numbers. @param {Uint8Array} memory */
function checksum(memory) {
  const words = new Int32Array(memory.buffer, memory.byteOffset, memory.length / 4);
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < words.length; i++) hash = Math.imul(hash ^ words[i], 0x01000193);
  return String(hash);
}
