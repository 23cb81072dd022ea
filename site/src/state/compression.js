// The streams work on the main thread, so they are fed in slices with pauses between. Deflate can
// unpack to a thousand times its size, which is why its slices are the smaller.
const PACKING_SLICE = 256 * 1024;
const UNPACKING_SLICE = 16 * 1024;

/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

/**
 * @param {Bytes} bytes
 * @param {number} limit
 * @returns {Promise<Bytes | null>} `null` as soon as the result passes `limit` bytes
 */
export function deflate(bytes, limit) {
  return collect(slices(bytes, PACKING_SLICE).pipeThrough(new CompressionStream("deflate")), limit);
}

/**
 * @param {Bytes} bytes
 * @param {number} limit
 * @returns {Promise<Bytes | null>} `null` as soon as the result passes `limit` bytes
 */
export function inflate(bytes, limit) {
  const unpacker = new DecompressionStream("deflate");
  return collect(slices(bytes, UNPACKING_SLICE).pipeThrough(unpacker), limit);
}

/**
 * @param {Bytes} bytes
 * @param {number} size
 * @returns {ReadableStream<BufferSource>}
 */
function slices(bytes, size) {
  let start = 0;
  return new ReadableStream({
    async pull(controller) {
      if (start > 0) await new Promise((resume) => setTimeout(resume));
      controller.enqueue(bytes.subarray(start, start + size));
      start += size;
      if (start >= bytes.length) controller.close();
    },
  });
}

/**
 * @param {ReadableStream<Uint8Array>} stream
 * @param {number} limit
 */
async function collect(stream, limit) {
  const reader = stream.getReader();
  const chunks = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push({ bytes: next.value, offset: length });
    length += next.value.length;
    if (length > limit) {
      await reader.cancel();
      return null;
    }
  }
  const joined = new Uint8Array(length);
  for (const { bytes, offset } of chunks) joined.set(bytes, offset);
  return joined;
}
