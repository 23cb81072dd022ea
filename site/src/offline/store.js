/**
 * The site's files in the browser's cache. The engine's worker and the service worker share it,
 * so whichever needs a file first downloads it for both.
 */

/** Sites on one host share an origin, so the name says whose cache this is. @param {URL} root */
export function cacheName(root) {
  return `tablestats ${root.pathname}`;
}

/**
 * Download a file, unpacking it on the way if it is one of our compressed archives. The body fails
 * if the file is cut short or damaged, so what is stored from it is whole.
 * @param {URL} url
 * @param {RequestCache} cache
 * @param {(bytes: number) => void} [onBytes]
 */
export async function download(url, cache, onBytes) {
  const response = await fetch(url, { cache });
  const type = response.headers.get("Content-Type") ?? "";
  // Sign-in portals, and hosts that lack the file, may answer with a page of their own.
  const isStandIn = type.startsWith("text/html") && /\.\w+$/.test(url.pathname);
  if (!response.ok || !response.body || isStandIn) {
    throw new Error(`${url.pathname} could not be downloaded (status ${response.status}).`);
  }
  const body = url.pathname.endsWith(".bin") ? await unpack(response.body, onBytes) : response.body;
  // A new response, because one that was redirected cannot answer a navigation.
  return new Response(body, { headers: { "Content-Type": type } });
}

const GZIP_FIRST_BYTE = 0x1f;
const GZIP_SECOND_BYTE = 0x8b;

/**
 * A host that declares our gzip as the transfer's encoding has had the browser unpack it already.
 * @param {ReadableStream<Uint8Array<ArrayBuffer>>} body
 * @param {(bytes: number) => void} [onBytes]
 */
async function unpack(body, onBytes) {
  const [start, whole] = body.tee();
  const reader = start.getReader();
  const { value: first } = await reader.read();
  reader.cancel().catch(() => {});
  const counted = whole.pipeThrough(
    new TransformStream({
      transform(chunk, controller) {
        onBytes?.(chunk.length);
        controller.enqueue(chunk);
      },
    }),
  );
  const isGzip =
    first?.[0] === GZIP_FIRST_BYTE && (first.length < 2 || first[1] === GZIP_SECOND_BYTE);
  return isGzip ? counted.pipeThrough(new DecompressionStream("gzip")) : counted;
}
