/**
 * The site's files in the browser's cache. The engine's worker and the service worker share it,
 * so whichever needs a file first downloads it for both.
 */

/** Sites on one host share an origin, so the name says whose cache this is. @param {URL} root */
export function cacheName(root) {
  return `tablestats ${root.pathname}`;
}

/** @param {URL} url */
export function isArchive(url) {
  return url.pathname.endsWith(".bin");
}

const STALL_MS = 45_000;

/**
 * Download a file, unpacking it on the way if it is one of our compressed archives. It fails if
 * the file is cut short or damaged, so what is stored from it is whole.
 * @param {URL} url
 * @param {RequestCache} cache
 * @param {(bytes: number) => void} [onBytes]
 * @returns {Promise<Response>} a new one, as one that was redirected cannot answer a navigation
 */
export async function download(url, cache, onBytes = () => {}) {
  if (isArchive(url)) return new Response(await fetchArchive(url, cache, onBytes));
  const { body, type } = await fetchBody(url, { cache });
  return new Response(body, { headers: { "Content-Type": type } });
}

/** @param {URL} url @param {RequestCache} cache @param {(bytes: number) => void} onBytes */
async function fetchArchive(url, cache, onBytes) {
  // A connection that is lost without a word would otherwise be waited on for ever.
  const stalled = new AbortController();
  const watch = () => setTimeout(() => stalled.abort(), STALL_MS);
  let timer = watch();
  const counter = new TransformStream({
    transform(chunk, controller) {
      clearTimeout(timer);
      timer = watch();
      onBytes(chunk.length);
      controller.enqueue(chunk);
    },
  });
  try {
    const { body } = await fetchBody(url, { cache, signal: stalled.signal });
    return await new Response(await unpack(body.pipeThrough(counter))).arrayBuffer();
  } finally {
    clearTimeout(timer);
  }
}

/** @param {URL} url @param {RequestInit} options */
async function fetchBody(url, options) {
  const { ok, status, headers, body } = await fetch(url, options);
  const type = headers.get("Content-Type") ?? "";
  // Sign-in portals, and hosts that lack the file, may answer with a page of their own.
  const isStandIn = type.startsWith("text/html") && /\.\w+$/.test(url.pathname);
  if (!ok || !body || isStandIn) {
    throw new Error(`${url.pathname} could not be downloaded (status ${status}).`);
  }
  return { body, type };
}

const GZIP_FIRST_BYTE = 0x1f;
const GZIP_SECOND_BYTE = 0x8b;

/**
 * A host that declares our gzip as the transfer's encoding has had the browser unpack it already.
 * @param {ReadableStream<Uint8Array<ArrayBuffer>>} body
 */
async function unpack(body) {
  const [start, whole] = body.tee();
  const reader = start.getReader();
  const { value: first } = await reader.read();
  reader.cancel().catch(() => {});
  const isGzip =
    first?.[0] === GZIP_FIRST_BYTE && (first.length < 2 || first[1] === GZIP_SECOND_BYTE);
  return isGzip ? whole.pipeThrough(new DecompressionStream("gzip")) : whole;
}
