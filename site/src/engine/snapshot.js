/**
 * Keeps the memory of a Python that has just imported NumPy, SciPy and our package, so that the
 * next start can skip all that. It is taken before any request, so it holds no visitor's data.
 */

import { cacheName } from "../offline/store.js";
import { openCache, siteRoot } from "./archives.js";

/**
 * `links` is the size of the table of function pointers, to which the memory refers.
 * @typedef {{memory: Uint8Array<ArrayBuffer>, links: number}} Snapshot
 */

// This script's name stands for the whole runtime, and Pyodide adapts itself to the browser.
const KEY = `${location.href}?${encodeURIComponent(navigator.userAgent)}`;
const open = () => openCache(`${cacheName(siteRoot)} snapshot`);

/** @returns {Promise<Snapshot | undefined>} */
export async function loadSnapshot() {
  try {
    const stored = await (await open())?.match(KEY);
    if (!stored) return undefined;
    const memory = new Uint8Array(await stored.arrayBuffer());
    if (stored.headers.get("Checksum") !== checksum(memory)) return undefined;
    return { memory, links: Number(stored.headers.get("Links")) };
  } catch {
    return undefined;
  }
}

/** Replaces the snapshot of any other version. @param {Snapshot} snapshot */
export async function saveSnapshot({ memory, links }) {
  const headers = { Checksum: checksum(memory), Links: String(links) };
  await discardSnapshots();
  await (await open())?.put(KEY, new Response(memory, { headers })).catch(() => {});
}

export async function discardSnapshots() {
  const cache = await open();
  for (const key of (await cache?.keys()) ?? []) await cache?.delete(key);
}

/** FNV-1a over whole words. Damaged memory could give wrong numbers. @param {Uint8Array} memory */
function checksum(memory) {
  const words = new Int32Array(memory.buffer, memory.byteOffset, memory.length / 4);
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < words.length; i++) hash = Math.imul(hash ^ words[i], 0x01000193);
  return String(hash);
}
