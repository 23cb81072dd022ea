/**
 * The site's files in the browser's cache. The engine's worker and the service worker share it,
 * so whichever needs a file first downloads it for both.
 */

import { XzReadableStream } from "xz-decompress";

/** Sites on one host share an origin, so the name says whose cache this is. @param {URL} root */
export function cacheName(root) {
  return `tablestats ${root.pathname}`;
}

/** @type {Promise<unknown>} */
let lastArchive = Promise.resolve();

/**
 * Download a file, unpacking it on the way if it is one of our compressed archives. It fails if
 * the file is cut short or damaged, so what is stored from it is whole.
 * @param {URL} url
 * @param {RequestCache} cache
 * @param {(bytes: number) => void} [onBytes]
 * @returns {Promise<Response>} a new one, as one that was redirected cannot answer a navigation
 */
export async function download(url, cache, onBytes) {
  if (!url.pathname.endsWith(".bin")) {
    const { body, type } = await fetchBody(url, cache);
    return new Response(body, { headers: { "Content-Type": type } });
  }
  // The decoder takes one archive at a time. Fetched in turn, each is unpacked while it arrives.
  const archive = lastArchive.then(async () => unpack((await fetchBody(url, cache)).body, onBytes));
  lastArchive = archive.catch(() => {});
  return new Response(await archive);
}

/** @param {URL} url @param {RequestCache} cache */
async function fetchBody(url, cache) {
  const { ok, status, headers, body } = await fetch(url, { cache });
  const type = headers.get("Content-Type") ?? "";
  // Sign-in portals, and hosts that lack the file, may answer with a page of their own.
  const isStandIn = type.startsWith("text/html") && /\.\w+$/.test(url.pathname);
  if (!ok || !body || isStandIn) {
    throw new Error(`${url.pathname} could not be downloaded (status ${status}).`);
  }
  return { body, type };
}

/** @param {ReadableStream<Uint8Array>} body @param {(bytes: number) => void} [onBytes] */
function unpack(body, onBytes) {
  const counter = new TransformStream({
    transform(chunk, controller) {
      onBytes?.(chunk.length);
      controller.enqueue(chunk);
    },
  });
  return new Response(new XzReadableStream(body.pipeThrough(counter))).arrayBuffer();
}
